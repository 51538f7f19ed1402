"""GraphML. The nodes and edges of nested graphs belong to the one around them."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from nx_stc._files.listing import Links, Listing
from nx_stc._files.readers import markup
from nx_stc._files.readers.markup import children, tag_of, typed
from nx_stc._files.request import Request
from nx_stc._files.text import Text

#: The name and the type of each attribute, by the id of its key.
Keys = dict[str | None, tuple[str, str]]


def read_graphml(text: Text, request: Request) -> Listing:
    root = markup.parse_xml(text, "GraphML")
    if tag_of(root) != "graphml":
        raise text.error(None, f"this is XML with the root <{root.tag[:40]}>, not GraphML or GEXF")
    node_keys, _ = _keys(root, "node")
    edge_keys, defaults = _keys(root, "edge")
    links, edges, defaults = Links(), [], markup.few_defaults(text, defaults, request.used)
    for element, is_directed in _members(text.pick(children(root, "graph"), request.index)):
        if (tag := tag_of(element)) == "node":
            links.add_node(markup.node_id(text, element), _data(element, node_keys))
        elif tag == "edge":
            edges.append((element, is_directed))
        elif tag == "hyperedge":
            raise text.error(None, "the file has hyperedges, which no graph has")
    declared = len(links.index)
    for edge, is_directed in edges:
        has_mirror = {"true": True, "false": False}.get(edge.get("directed", ""), is_directed)
        data = defaults | _data(edge, edge_keys)
        links.add(*markup.edge_ends(text, links, edge), data, has_mirror=has_mirror)
    markup.note_undeclared(text, links, declared)
    listing = links.listing(text, request.used).by_tail()
    is_igraphs = all(name == f"n{v}" for v, name in enumerate(listing.nodes))
    return listing.with_names(text) if is_igraphs and not request.exact_names else listing


def _members(graph: Element) -> Iterator[tuple[Element, bool]]:
    """In the order of the file, each with whether its graph is directed."""
    stack = [(iter(graph), graph.get("edgedefault") == "directed")]
    while stack:
        elements, is_directed = stack[-1]
        for element in elements:
            yield element, is_directed
            if len(element) and (nested := children(element, "graph")):
                for inner in reversed(nested):
                    default = inner.get("edgedefault")
                    stack.append((iter(inner), default == "directed" if default else is_directed))
                break
        else:
            stack.pop()


def _keys(root: Element, domain: str) -> tuple[Keys, dict[str, object]]:
    """Also the defaults. Some writers give a node's key and an edge's the same id."""
    keys: Keys = {}
    defaults = {}
    for key in children(root, "key"):
        applies = key.get("for", "all") in (domain, "all")
        name = key.get("yfiles.type") or key.get("attr.name") or key.get("id", "")
        kind = key.get("attr.type", "string").lower()
        if applies or key.get("id") not in keys:
            keys[key.get("id")] = name, kind
        for default in children(key, "default"):
            if applies and default.text is not None:
                defaults[name] = typed(default.text, kind)
    return keys, defaults


def _data(owner: Element, keys: Keys) -> dict[str, object]:
    data: dict[str, object] = {}
    for element in owner:
        if tag_of(element) != "data":
            continue
        key = element.get("key", "")
        name, kind = keys.get(key, (key, "string"))
        if len(element):
            data |= _yed_data(element)
        else:
            data[name] = typed(element.text or "", kind)
    return data


def _yed_data(element: Element) -> dict[str, object]:
    data: dict[str, object] = {}
    for part in element.iter():
        tag = tag_of(part)
        if tag == "Geometry":
            data = {"x": part.get("x"), "y": part.get("y")} | data
        elif tag in ("NodeLabel", "EdgeLabel"):
            data.setdefault("label", part.text)
        elif tag in ("Shape", "GenericNode"):
            data["shape_type"] = part.get("type", part.get("configuration"))
    return data
