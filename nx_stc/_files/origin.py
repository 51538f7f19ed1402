"""The file behind a graph from `read_graph`, in case that graph is passed as demands.

A graph counts u–v and v–u once and has no totals, so only the file gives what ``--demands`` finds.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from nx_stc._files.demands import demands_of, listed_demands
from nx_stc._files.listing import Links
from nx_stc._files.reading import opened, parse_graph
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._problem.demands import MERGED_PAIRS, UnplacedDemands
from nx_stc._problem.file_facts import FileFacts
from nx_stc._problem.sources.from_columns import ColumnGraph

#: Lists a graph's edges as (u, v, data).
EdgeLister = Callable[[Any], list[tuple[Any, Any, dict[Any, Any]]]]


def read_into(convert: Callable[[ColumnGraph], Any], *args: Any, **kwargs: Any) -> Any:
    """`read_graph` for one library."""
    with opened(*args, **kwargs) as (text, request):
        graph = parse_graph(text, request)
    G = convert(graph)
    G._stc_origin = Origin(
        Text(text.name, text.content, text.max_nodes, delimiter=text.delimiter), request, convert
    )
    units = {name: x for name, x in graph.units.items() if isinstance(name, str)}
    FileFacts(units, request.weight, graph.has_merged and not request.merges).attach(G)
    return G


@dataclass(frozen=True)
class Origin:
    text: Text
    request: Request
    convert: Callable[[ColumnGraph], Any]

    def __reduce__(self) -> Any:
        return bool, ()  # a pickled graph holds no file, and opens without this package

    def __deepcopy__(self, memo: dict[int, object]) -> "Origin":
        return self

    def demands(self, G: Any, edges_of: EdgeLister) -> UnplacedDemands:
        """Those of the file, unless `G` was changed or its repeats were merged on request."""
        text, request, edges = self.text, self.request, edges_of(G)
        amounts = replace(request, tree_weight=None, capacity=None, partition=None, combine=None)
        if not request.merges:
            as_read = parse_graph(replace(text, notes=[]), request)
            if repr(edges_of(self.convert(as_read))) == repr(edges):
                return UnplacedDemands(partial(demands_of, text, request=amounts))
            if as_read.has_merged:
                raise text.error(None, MERGED_PAIRS)
        links = Links()
        for u, v, data in edges:
            links.add(links.index[u], links.index[v], data)
        triples = listed_demands(text, links.listing(text, request.used), amounts)
        triples.as_sent = triples.unit = None
        return UnplacedDemands(partial(_as_they_are, triples))


def _as_they_are(triples: list[Any], nodes: list[str]) -> list[Any]:
    return triples
