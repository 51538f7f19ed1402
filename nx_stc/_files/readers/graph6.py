"""graph6 and sparse6, which NetworkX decodes."""

import re

import networkx as nx
from networkx.readwrite.graph6 import data_to_n

from nx_stc._files.listing import Links, Listing, numbered_nodes
from nx_stc._files.request import Request
from nx_stc._files.text import Text

GRAPH6_LINE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)([?-~]+)")


def graph6_graph(text: Text, number: int, line: str) -> nx.Graph:
    match = GRAPH6_LINE.fullmatch(line)
    if match is None:
        raise text.error(number, f"not graph6 or sparse6: {line[:40]!r}")
    code = match[2].encode()
    try:
        text.node_count(number, data_to_n([byte - 63 for byte in code[:8]])[0])
        return nx.from_sparse6_bytes(b":" + code) if match[1] else nx.from_graph6_bytes(code)
    except (nx.NetworkXError, IndexError) as error:
        kind = "sparse6" if match[1] else "graph6"
        raise text.error(number, f"not valid {kind}: {error}") from None


def read_graph6(text: Text, request: Request) -> Listing:
    G = graph6_graph(text, *text.pick(text.lines(("#",)), request.index, can_batch=True))
    links = Links()
    for u, v in G.edges():
        links.add(u, v, {}, has_mirror=False)
    return links.listing(text, [], numbered_nodes(len(G), 0))
