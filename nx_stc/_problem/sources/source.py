"""What all kinds of input have in common."""

import gc
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_stc._common.libraries import is_graphblas, is_sparse
from nx_stc._core.kernels.evaluate import cut_weights, net_flows
from nx_stc._core.kernels.forests import greedy_forest, root_forest
from nx_stc._core.kernels.memory import prepare_thread
from nx_stc._core.kernels.paths import component_labels
from nx_stc._core.model.capacities import Capacities
from nx_stc._core.model.graph import Floats, Ids, Indices, Weights
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.objective import Norm, norm, objective_of
from nx_stc._problem.demands import check_units, demand_triples
from nx_stc._problem.file_facts import FileFacts
from nx_stc._problem.functions import EdgeValues
from nx_stc._problem.model import (
    Model,
    have,
    needed_attributes,
    read_capacities,
    read_demands,
    read_duplex,
    read_partition,
    read_power,
)
from nx_stc._problem.scale import Scale
from nx_stc._problem.values import Column
from nx_stc._problem.weights import weighted_graph

#: The value of an attribute on an edge that lacks it. None is a value like any other.
MISSING = ...

_MOST_EXACT_LENGTHS = 10_000
_TINY = 2.0**-970  # floats lose digits below 2^-1022


class Source(ABC):
    """A user's graph, read once.

    Attributes
    ----------
    graph : Instance
        The graph without its self-loops, in integer units.
    scale : Scale
        What a unit is worth.
    nodes : sequence
        The user's name for each vertex.
    loops : list
        The self-loops, named as edges are.
    model : Model
        Where the edges' values came from: attribute names, sequences or None. Its demands are read.
    statuses : array or None
        Each edge's part in the partition: "open", "included" or "excluded".
    """

    graph: Instance
    scale: Scale
    nodes: Sequence[Hashable]
    loops: list[Any]
    model: Model
    statuses: NDArray[np.str_] | None = None
    must_span = True  # whether a tree must join all that the graph joins
    start: Ids | None = None  # a tree that the model itself brings
    _G: Any = None
    _data: Any

    @abstractmethod
    def __init__(self, G: Any, model: Model) -> None: ...

    @abstractmethod
    def _attribute(self, given: Any, missing: Any) -> list[Any]:
        """The value of an attribute on each edge."""

    @abstractmethod
    def tree_ids(self, T: Any) -> Ids:
        """The edge ids of the user's tree, or a NetworkXError if it is no spanning forest."""

    @abstractmethod
    def tree_maker(self, tree: Ids) -> Callable[[], Any]:
        """Copy the tree's attributes now; return a picklable function that builds the graph."""

    @property
    def edge_count(self) -> int:
        return len(self._tails) + len(self.loops)

    def stored_weights(self) -> tuple[Any, ...]:
        """The weights, tree weights, capacities and partition as a certificate names them."""
        pairs = zip(self.model.edge_attributes, self._solved_with(), strict=True)
        return tuple(
            np.asarray(values, object)[: self.graph.m].tolist() if type(x) is EdgeValues else x
            for x, values in pairs
        )

    def _solved_with(self) -> tuple[Any, ...]:
        capacities = self.scale.capacities
        return *self.scale.originals, capacities and capacities.originals, self.statuses

    def _values_of(self, given: Any, missing: Any) -> list[Any]:
        if type(given) is EdgeValues:
            return given.of(self.edge_names(np.arange(len(self._tails), dtype=np.int32)))
        return self._attribute(given, missing)

    def stated_model(self) -> Model:
        """The model in the user's terms again."""
        if (demands := self.model.demands) is None:
            return self.model
        pairs = self.end_names(demands.tails, demands.heads)
        triples = [(*pair, x) for pair, x in zip(pairs, demands.amounts.tolist(), strict=True)]
        return self.model._replace(demands=triples)

    def attribute_names(self) -> Iterable[Any]:
        """Those of the edges, perhaps with repeats."""
        return []

    def node_data(self) -> list[dict[Any, Any]]:
        """The attributes of each vertex, not to be changed."""
        return [{}] * len(self.nodes)

    def edge_data(self, ids: Ids) -> list[dict[Any, Any]]:
        """The attributes of these edges, not to be changed."""
        return [{}] * len(ids)

    def detached(self) -> "Source":
        """A picklable copy that can still name edges, but has no hold on the user's graph."""
        twin = copy(self)
        twin._G = twin._data = None
        return twin

    def named_tree(self, T: Any) -> tuple[Ids, list[Any]]:
        """`tree_ids`, and the names of those edges with their ends in the order of `T`."""
        if not isinstance(T, Iterable) or is_graphblas(T) or is_sparse(T):
            ids = self.tree_ids(T)
            return ids, self.edge_names(ids)
        edges = self._listed_edges(T)
        ids = self.tree_ids(edges)
        pairs = zip(edges, self.edge_names(ids), strict=True)
        return ids, [edge[:2] + name[2:] for edge, name in pairs]

    def edge_names(self, ids: Ids) -> list[Any]:
        """The edges in the user's terms."""
        return self.end_names(self._tails[ids], self._heads[ids])

    def end_names(self, tails: Ids, heads: Ids) -> list[Any]:
        name = self.nodes.__getitem__
        with gc_paused():
            return list(zip(map(name, tails.tolist()), map(name, heads.tolist()), strict=True))

    def congestions(self, tree: Ids) -> list[Any]:
        """Each load over its capacity."""
        return self.loads_and_congestions(tree)[1]

    def loads_and_congestions(self, tree: Ids) -> tuple[list[Any], list[Any]]:
        """Of each tree edge, in the user's units."""
        scale = self.scale
        units = self.graph.loads(tree) if scale.is_exact else None
        loads = self.float_loads(tree).tolist() if units is None else scale.loads(units)
        if scale.capacities is None:
            return loads, loads
        exact = map(Fraction, loads) if units is None else (scale.unit * x for x in units.tolist())
        limits = map(scale.capacities.originals.__getitem__, tree.tolist())
        return loads, [
            0.0 if limit is None else float(load / Fraction(repr(limit))) if limit else math.inf
            for load, limit in zip(exact, limits, strict=True)
        ]

    def congestion(self, tree: Ids) -> int | float:
        scale = self.scale
        if scale.is_exact and self.graph.allows(tree):
            return scale.value(objective_of(self.graph).value(tree))
        if scale.is_norm:
            value = norm(np.array(self.congestions(tree), float), self.graph.p)
            return self._tiny_norm(tree) if value < _TINY and scale.capacities else value
        return max(self.congestions(tree), default=0.0)

    def _tiny_norm(self, tree: Ids) -> float:
        """Rounded once, since each edge's congestion as a float would have few digits left."""
        assert self.scale.capacities is not None
        limits, unit = self.scale.capacities.originals, Fraction(_TINY)
        pairs = zip(self.loads_and_congestions(tree)[0], tree.tolist(), strict=True)
        parts = [Fraction(x) / Fraction(repr(limits[e])) / unit for x, e in pairs if limits[e]]
        return norm(np.array(parts, float), self.graph.p) * _TINY

    def float_loads(self, tree: Ids) -> NDArray[np.float64]:
        # Summing floats up the tree would cancel light cuts away. Instead the weights are cut
        # into slices of bits, and each slice is summed exactly.
        graph, (w1, w2) = self.graph, self.scale.originals
        loads, rest = np.tile((w2 - w1)[tree], (2, 1)), w1  # a row for each direction
        while rest.any():
            shift = 61 - graph.is_duplex - math.frexp(rest.sum())[1]
            bits = np.floor(np.ldexp(rest, shift))
            loads = loads + np.ldexp(self._each_way(tree, bits.astype(np.int64)), -shift)
            rest = rest - np.ldexp(bits, -shift)
        return loads.max(axis=0)

    def _each_way(self, tree: Ids, amounts: Weights) -> Floats:
        """What the tree's edges carry of the traffic with these amounts, forwards and backwards."""
        graph = self.graph
        cuts = cut_weights(graph.traffic, tree, amounts)
        if not graph.is_duplex:
            return cuts.astype(float)
        is_own = np.arange(len(amounts)) < graph.m
        cuts += cut_weights(graph.traffic, tree, amounts * is_own)
        nets = net_flows(graph, tree, graph.traffic.net_outflows(amounts * ~is_own))
        return np.array([cuts + nets, cuts - nets]) / 2

    def busy_ends(self, tree: Ids) -> tuple[Ids, Ids]:
        """The ends of each tree edge, in the direction that carries more."""
        graph = self.graph
        tails, heads = graph.tails[tree], graph.heads[tree]
        is_backwards = net_flows(graph, tree, graph.excess) < 0
        return np.where(is_backwards, heads, tails), np.where(is_backwards, tails, heads)

    def _set_edges(self, tails: Ids, heads: Ids) -> None:
        prepare_thread()  # every graph comes this way, before any kernel sees it
        if not self.nodes:
            raise nx.NetworkXPointlessConcept("a graph with no nodes has no spanning tree")
        self._tails, self._heads = tails, heads

    def _weight_columns(self, model: Model) -> tuple[Column | None, Column | None]:
        light = None if model.weight is None else self._values_of(model.weight, 1)
        if model.tree_weight is None:
            return light, None
        defaults = light or repeat(int(model.demands is None))
        pairs = zip(self._values_of(model.tree_weight, MISSING), defaults, strict=False)
        return light, [default if value is MISSING else value for value, default in pairs]

    def _require_attributes(self, model: Model) -> None:
        for name in needed_attributes(model):
            if len(self._tails) and name not in self.attribute_names():
                known = have(self.attribute_names())
                raise ValueError(f"no edge has the attribute {name!r}; the edges {known}")

    def _set_instance(self, light: Column | None, heavy: Column | None, model: Model) -> None:
        self._require_attributes(model)
        n, m = len(self.nodes), len(self._tails)
        if model.p is not math.inf:
            model = model._replace(p=read_power(model.p))
        triples, is_duplex = None, model.duplex is not False and read_duplex(model)
        if is_duplex is not model.duplex:
            model = model._replace(duplex=is_duplex)
        if model.demands is not None:
            triples = demand_triples(model.demands, self.nodes, self._demand_index(), is_duplex)
        check_units(self._units(), model[:3], triples)
        if triples is not None:
            model = model._replace(demands=read_demands(triples, self._demand_index()))
            light = np.zeros(m, np.int64) if model.weight is None else light
        self.model = model
        demands = None if model.is_plain else model.demands or read_demands([], {})
        self.graph, self.scale = weighted_graph(
            n, self._tails, self._heads, light, heavy, self.describe_edge, demands, is_duplex
        )
        if not model.is_plain:
            self._set_general_model(m)

    def _set_general_model(self, m: int) -> None:
        """Until now, the demands are the edges from `m` on."""
        traffic, model = self.graph, self.model
        is_excluded, included = np.zeros(m, bool), None
        if model.partition is not None:
            given = self._values_of(model.partition, None)
            self.statuses = read_partition(given, self.describe_edge)
            is_excluded = self.statuses == "excluded"
            included = self.statuses == "included" if "included" in self.statuses else None
        capacities = Capacities.of((~is_excluded).astype(np.int32), (0, 1))
        if model.capacity is not None:
            given = self._values_of(model.capacity, math.inf)
            read = read_capacities(given, is_excluded, self.describe_edge)
            capacities, self.scale = read.capacities, replace(self.scale, capacities=read)
        demands = traffic.edge_graph(np.arange(m, traffic.m)) if traffic.m > m else None
        ways = 2 if model.duplex else 1  # in which an edge sends its weight
        links = self._tails, self._heads, ways * traffic.w1[:m], ways * traffic.w2[:m]
        general = demands, capacities, included, model.p
        self.graph = Instance(traffic.n, *links, *general, is_duplex=model.duplex)
        self.scale = replace(self.scale, unit=self.scale.unit / ways)
        if model.p < math.inf:
            is_float = self.scale.is_float or not Norm(self.graph, capacities).has_whole_sums
            self.scale = replace(self.scale, is_norm=True, has_float_norm=is_float)
        self._require_float_range()
        if demands is not None:
            part = component_labels(self.graph)
            if (apart := np.flatnonzero(part[demands.tails] != part[demands.heads])[:1]).size:
                ((u, v),) = self.end_names(demands.tails[apart], demands.heads[apart])
                raise nx.NetworkXUnfeasible(
                    f"there is a demand between {u!r} and {v!r}, but no path joins them"
                )

    def _require_float_range(self) -> None:
        """No load exceeds the heaviest tree weight and all the traffic."""
        (w1, w2), capacities = self.scale.originals, self.scale.capacities
        least = min(filter(None, capacities.originals), default=1) if capacities else 1
        most = (float(w1.sum()) + float((w2 - w1).max(initial=0))) / least
        if most * len(self.nodes) ** (1 / self.graph.p) == math.inf:
            raise ValueError("a congestion could be more than a float can hold; use other units")

    def restate_as_stretch(self) -> Floats:
        """Take the weights for lengths, which are returned: the norm becomes the total stretch.

        On a large graph the capacities keep three digits, which makes them far fewer.
        """
        lengths = self.scale.originals[0].astype(float)
        with np.errstate(divide="ignore", over="ignore"):
            inverse = 1 / lengths
        if not np.isfinite(inverse).all():
            e = int(np.isfinite(inverse).argmin())
            raise ValueError(f"edge {self.describe_edge(e)!r} has length {lengths[e]}, not above 0")
        self._set_instance(inverse, None, Model(self.model.weight, p=1))
        if (inverse != inverse[:1]).any():
            fractions, exponents = np.frexp(inverse)
            rough = np.ldexp(np.rint(fractions * 1024) / 1024, exponents)
            is_rough = len(inverse) > _MOST_EXACT_LENGTHS
            given, nowhere = (rough if is_rough else inverse).tolist(), np.zeros(len(inverse), bool)
            read = read_capacities(given, nowhere, self.describe_edge)
            self.graph = replace(self.graph, capacities=read.capacities)
            self.scale = replace(self.scale, capacities=read)
        return lengths

    def _units(self) -> Mapping[Any, bool]:
        """For the attributes that came from a file, whether it wrote them with units."""
        return facts.units if (facts := FileFacts.of(self._G)) else {}

    def _demand_index(self) -> Mapping[Any, int]:
        return self._index

    def describe_edge(self, e: int) -> Any:
        return self.edge_names(np.array([e], np.int32))[0]

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {node: i for i, node in enumerate(self.nodes)}

    def _vertices(self, nodes: Iterable[Any]) -> Ids:
        try:
            return np.fromiter(map(self._index.__getitem__, nodes), np.int32)
        except (KeyError, TypeError) as error:
            raise nx.NetworkXError(f"T has a node that is not in G: {error}") from None

    def _listed_edges(self, T: Any) -> list[tuple[Any, ...]]:
        """The edges of a NetworkX graph or an iterable, as tuples without their data."""
        if isinstance(T, nx.Graph):
            self._vertices(T)
            T = T.edges(keys=True) if T.is_multigraph() else T.edges
        if not isinstance(T, Iterable):
            raise nx.NetworkXError(f"T must be a graph or edges, not {type(T).__name__}")
        edges = []
        with gc_paused():
            for edge in T:
                parts = tuple(edge) if isinstance(edge, Iterable) else ()
                if len(parts) > 2 and isinstance(parts[-1], dict):
                    parts = parts[:-1]
                if len(parts) not in (2, 3):
                    raise nx.NetworkXError(f"T holds {edge!r}, which is not an edge")
                edges.append(parts)
        return edges

    def _match_edges(self, edges: list[tuple[Any, ...]]) -> Ids:
        return self.match_ends(
            self._vertices(edge[0] for edge in edges), self._vertices(edge[1] for edge in edges)
        )

    def match_ends(self, tails: Ids, heads: Ids) -> Ids:
        """The ids of a spanning forest given by ends; of parallel edges, the least congested."""
        graph, tails, heads = self.graph, np.ascontiguousarray(tails), np.ascontiguousarray(heads)
        order, parent, parent_edge = root_forest(graph.n, tails, heads)
        if len(order) < len(tails):
            forest = greedy_forest(graph.n, tails, heads, np.arange(len(tails), dtype=np.int32))
            closing = np.setdiff1d(np.arange(len(tails)), forest)[:1]
            (edge,) = self.end_names(tails[closing], heads[closing])
            raise nx.NetworkXError(f"T is not a tree: its edge {edge!r} closes a cycle")

        upward = parent[graph.tails] == graph.heads
        found = np.flatnonzero(upward | (parent[graph.heads] == graph.tails))
        if len(found) > len(tails) and graph.has_double_weights:
            found = found[np.argsort(graph.surcharge[found], kind="stable")]
        places = parent_edge[np.where(upward[found], graph.tails[found], graph.heads[found])]
        ids = np.full(len(tails), -1, np.int32)
        _put_first(ids, places, found)
        if (missing := np.flatnonzero(ids < 0)[:1]).size:
            (edge,) = self.end_names(tails[missing], heads[missing])
            raise nx.NetworkXError(f"T has the edge {edge!r}, which is not in G")

        if len(ids) < graph.n - 1 and self.must_span:
            tree_first = np.concatenate([ids, np.arange(graph.m, dtype=np.int32)])
            joining = greedy_forest(graph.n, graph.tails, graph.heads, tree_first)[len(ids) :][:1]
            if joining.size:
                ((u, v),) = self.end_names(graph.tails[joining], graph.heads[joining])
                raise nx.NetworkXError(f"T does not span G: it has no path from {u!r} to {v!r}")
        if len(found) > len(tails) and graph.capacities is not None:
            best_first = self._best_first(found, ids, places)
            _put_first(ids, places[best_first], found[best_first])
        return ids

    def _best_first(self, edges: Indices, tree: Ids, places: Ids) -> Indices:
        """Order `edges`, each parallel to the one at its place in `tree`, by congestion."""
        graph = self.graph
        assert graph.capacities is not None
        cuts = graph.carried(tree)[places]
        with np.errstate(invalid="ignore"):  # an excluded edge without a load gets NaN, the last
            ratios = (cuts + graph.surcharge[edges]) * graph.capacities.thinness[edges]
        if graph.included is not None:
            ratios[graph.included[edges]] = -1
        return np.argsort(ratios, kind="stable")


def _put_first(ids: Ids, places: Ids, edges: Indices) -> None:
    """Fill each of the `places` with the first of the `edges` that is for it."""
    filled, first = np.unique(places, return_index=True)
    ids[filled] = edges[first]


@contextmanager
def gc_paused() -> Iterator[None]:
    """Making millions of tuples is several times faster while the collector does not look."""
    if enabled := gc.isenabled():  # if not, another thread may be about to enable it
        gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
