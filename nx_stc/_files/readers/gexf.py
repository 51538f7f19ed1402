"""GEXF, Gephi's format. A graph that changes over time is read with all that it ever holds."""

from dataclasses import replace
from xml.etree.ElementTree import Element

from nx_stc._files.listing import Links, Listing
from nx_stc._files.readers import markup
from nx_stc._files.readers.markup import children, tag_of, typed
from nx_stc._files.request import Request
from nx_stc._files.text import Text


def read_gexf(text: Text, request: Request) -> Listing:
    root = markup.parse_xml(text, "GEXF")
    graph = text.pick(children(root, "graph"), request.index)
    if graph.get("mode") == "dynamic":
        text.note(None, "the graph changes over time; every node and link that it ever has counts")
    links, labels = Links(), {}
    attributes = _Attributes(text, graph, "node", [])
    for node in (element for element in graph.iter() if tag_of(element) == "node"):
        v = links.add_node(markup.node_id(text, node), attributes.of(node))
        if label := node.get("label"):
            labels[v] = label
    declared, attributes = len(links.index), _Attributes(text, graph, "edge", request.used)
    edges = [element for element in graph.iter() if tag_of(element) == "edge"]
    is_asked_for = "weight" in request.used and not attributes.names & {"Weight", "WEIGHT"}
    if is_asked_for or any("weight" in edge.attrib for edge in edges):
        attributes.defaults.setdefault("weight", 1.0)
    for edge in edges:
        data = attributes.of(edge)
        for name, kind in ("weight", "double"), ("label", "string"), ("kind", "string"):
            if name in edge.attrib:
                data[name] = typed(edge.attrib[name], kind)
        is_directed = edge.get("type", graph.get("defaultedgetype")) == "directed"
        links.add(*markup.edge_ends(text, links, edge), data, has_mirror=is_directed)
    markup.note_undeclared(text, links, declared)
    return replace(links.listing(text, request.used), kind="kind").with_labels(text, labels)


class _Attributes:
    """Those declared for nodes, or for edges."""

    def __init__(self, text: Text, graph: Element, domain: str, used: list[str]) -> None:
        self._declared: dict[str | None, tuple[str, str]] = {}
        self.defaults: dict[str, object] = {}
        groups = (group for group in children(graph, "attributes") if group.get("class") == domain)
        for attribute in (element for group in groups for element in group):
            key, kind = attribute.get("id", ""), attribute.get("type", "string").lower()
            name = "weight" if key == "weight" else attribute.get("title", key)
            self._declared[key] = name, kind
            for default in children(attribute, "default"):
                self.defaults[name] = typed(default.text or "", kind)
        self.defaults = markup.few_defaults(text, self.defaults, used)
        self.names = {name for name, _ in self._declared.values()}

    def of(self, owner: Element) -> dict[str, object]:
        """An attribute with several values, for several times, is None."""
        data: dict[str, object] = {}
        for part in owner:
            if tag_of(part) == "position":
                data |= {axis: typed(part.get(axis, ""), "double") for axis in "xy"}
            for entry in part if tag_of(part) == "attvalues" else ():
                key = entry.get("for", entry.get("id", ""))
                name, kind = self._declared.get(key, (key, "string"))
                value = typed(entry.get("value", ""), kind)
                data[name] = value if data.get(name, value) == value else None
        return self.defaults | data
