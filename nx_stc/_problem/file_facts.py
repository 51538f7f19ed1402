"""What a graph from `read_graph` must remember of its file, even as a copy."""

import json
from typing import TYPE_CHECKING, NamedTuple, Self

import networkx as nx

from nx_stc._common.libraries import is_igraph
from nx_stc._problem.units import Unit

if TYPE_CHECKING:
    import igraph

#: A graph attribute, since copies and conversions keep those. It is text, which any format holds.
FILE_KEY = "stc_file"


class FileFacts(NamedTuple):
    units: dict[str, Unit]  # of each attribute
    amounts: str | None  # the attribute that was read as the weight
    has_merged: bool  # whether, unasked, some listings became one edge

    def attach(self, G: "nx.Graph | igraph.Graph") -> None:
        (G.graph if isinstance(G, nx.Graph) else G)[FILE_KEY] = json.dumps(self._asdict())

    @classmethod
    def of(cls, G: "nx.Graph | igraph.Graph") -> Self | None:
        text = G.graph.get(FILE_KEY) if isinstance(G, nx.Graph) else None
        if is_igraph(G) and FILE_KEY in G.attributes():
            text = G[FILE_KEY]
        return None if text is None else cls(**json.loads(text))


def units_of(G: "nx.Graph | igraph.Graph") -> dict[str, Unit]:
    return facts.units if (facts := FileFacts.of(G)) else {}
