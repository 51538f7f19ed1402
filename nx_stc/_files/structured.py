"""Formats that NetworkX or the standard library parses: graph6, GraphML, GML and JSON."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
from networkx.readwrite.graph6 import data_to_n

from nx_stc._files.listing import Link, Listing
from nx_stc._files.numbered import with_labels
from nx_stc._files.text import FileFormatError, Text

_SLIPS = AttributeError, LookupError, TypeError, ValueError

GRAPH6_LINE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)([?-~]+)")


@contextmanager
def _parsing(text: Text, what: str, line: int | None = None) -> Iterator[None]:
    """The parsers meet a malformed file with exceptions of many kinds."""
    try:
        yield
    except FileFormatError:
        raise
    except (nx.NetworkXError, ParseError, RecursionError, *_SLIPS) as error:
        detail = f"missing {error}" if isinstance(error, KeyError) else str(error)
        detail = re.sub(r"at \((\d+), \d+\)", r"at line \1", detail)
        raise text.error(line, f"not valid {what}: {detail[:200]}") from None


def _listing(G: nx.Graph) -> Listing:
    is_directed, defaults = G.is_directed(), G.graph.get("edge_default", {})
    return Listing(
        {str(v): data for v, data in G.nodes(data=True)},
        [
            Link(str(u), str(v), defaults | data, None, is_directed)
            for u, v, data in G.edges(data=True)
        ],
    )


def graph6_graph(text: Text, number: int, line: str) -> nx.Graph:
    match = GRAPH6_LINE.fullmatch(line)
    if match is None:
        raise text.error(number, f"not graph6 or sparse6: {line[:40]!r}")
    code = match[2].encode()
    with _parsing(text, "sparse6" if match[1] else "graph6", number):
        text.node_count(number, data_to_n([byte - 63 for byte in code[:8]])[0])
        return nx.from_sparse6_bytes(b":" + code) if match[1] else nx.from_graph6_bytes(code)


def read_graph6(text: Text, index: int | None) -> Listing:
    lines = list(text.lines(comments=("#",)))
    if index is None and len(lines) != 1:
        raise text.error(
            None,
            f"the file holds {len(lines)} graphs; solve all with nx-stc batch, or pick one with "
            "index (--index)",
        )
    if not 0 <= (index or 0) < len(lines):
        raise text.error(None, f"there is no graph {index}: the file holds {len(lines)}, from 0")
    return _listing(graph6_graph(text, *lines[index or 0]))


def read_graphml(text: Text) -> Listing:
    text.check_decoded(1, text.content)
    if "<!ENTITY" in text.content:
        raise text.error(None, "XML entities are refused, since they can expand without bound")
    if len(re.findall(r"<(?:\w+:)?graph[\s>]", text.content)) > 1:
        raise text.error(None, "the file holds several or nested graphs")
    # NetworkX takes an edge's id for its key, and would overwrite edges that share one.
    content = re.sub(
        r"""(<edge\b[^>]*?)\sid\s*=\s*("[^"]*"|'[^']*')""", r"\1", text.content.lstrip()
    )
    with _parsing(text, "GraphML"):
        return _listing(nx.parse_graphml(content, force_multigraph=True))


def read_gml(text: Text) -> Listing:
    text.check_decoded(1, text.content)
    # NetworkX wants ASCII, and refuses parallel edges unless the file announces them.
    content = text.content.encode("ascii", "xmlcharrefreplace").decode()
    content = re.sub(r"(?m)^(\s*)multigraph[ \t]+[01]\b", r"\1", content)
    content = re.sub(r"(?m)^([^#\"\n]*?\bgraph\s*\[)", r"\1 multigraph 1 ", content, count=1)
    # It would also read 1e3 as the number 1 and a key e3.
    content = re.sub(r'"[^"]*"|(?<=\s)([-+]?\d+)([eE][-+]?\d+)', _with_point, content)
    with _parsing(text, "GML"):
        G = nx.parse_gml(content, label=None)
    listing = _listing(G)
    labels = {v: str(data.pop("label")) for v, data in listing.nodes.items() if "label" in data}
    return with_labels(text, listing, labels)


def _with_point(match: re.Match[str]) -> str:
    return f"{match[1]}.{match[2]}" if match[1] else match[0]


def read_node_link(text: Text) -> Listing:
    text.check_decoded(1, text.content)
    with _parsing(text, "node-link JSON"):
        document = json.loads(text.content)
        nodes, links = document["nodes"], document["links" if "links" in document else "edges"]
        listing = Listing()
        for i, node in enumerate(nodes):
            data = dict(node) if isinstance(node, dict) else {"id": node}
            name = _name(data.pop("id", i))  # without ids, D3 refers to nodes by position
            if listing.nodes.setdefault(name, data) is not data:
                raise text.error(None, f"two nodes have the id {name!r}")
        for i, link in enumerate(links):
            data = dict(link)
            u, v = _name(data.pop("source")), _name(data.pop("target"))
            for end in u, v:
                if end not in listing.nodes:
                    raise text.error(
                        None, f"link {i} ends at {end!r}, which is not among the nodes"
                    )
            data.pop("key", None)
            listing.links.append(Link(u, v, data, None, document.get("directed") is not False))
        listing.is_simple = document.get("multigraph") is False
        return listing


def _name(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)
