"""From a graph and a model to the core's instance, and what its integers are worth."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

import networkx as nx
import numpy as np

from nx_stc._common.types import Column, Demands
from nx_stc._core.kernels.paths import component_labels
from nx_stc._core.model.capacities import Capacities
from nx_stc._core.model.instance import Instance
from nx_stc._core.model.objective import Norm
from nx_stc._core.model.scenarios import merged
from nx_stc._problem.capacities import Statuses, read_capacities, read_partition
from nx_stc._problem.demands import demand_triples
from nx_stc._problem.model import Model
from nx_stc._problem.names import Names
from nx_stc._problem.scale import Scale
from nx_stc._problem.sources.source import Source
from nx_stc._problem.traffic import Traffic
from nx_stc._problem.units import converted, ratio_of_demands
from nx_stc._problem.weights import weighted_graph

#: The model, with just the demands that count; the instance; its scale; and any partition.
Scaled: TypeAlias = tuple[Model, Instance, Scale, Statuses | None]


def scaled(source: Source, model: Model, light: Column | None, heavy: Column | None) -> Scaled:
    """With these weights and tree weights, where they are not the default."""
    names, index = source.names, source.vertex_index() if model.has_demands else {}

    def traffic_of(demands: Demands) -> Traffic:
        triples = (
            [] if demands is None else demand_triples(demands, names.nodes, index, model.duplex)
        )
        used = model.weight, model.tree_weight, model.capacity
        ratio = ratio_of_demands(source.units, used, getattr(triples, "unit", None))
        return Traffic.of(converted(triples, ratio), names, index)

    if model.is_plain:
        if source.units:  # they must agree
            ratio_of_demands(source.units, (model.weight, model.tree_weight), None)
        return model, *weighted_graph(names, light, heavy), None
    parts = [traffic_of(model.demands)]
    if model.demands is not None:
        model = replace(model, demands=parts[0])
    if isinstance(model.scenarios, Mapping):
        parts += map(traffic_of, model.scenarios.values())
        model = replace(model, scenarios=dict(zip(model.scenarios, parts[1:], strict=True)))
    if model.has_demands and model.weight is None:
        light = np.zeros(len(names.tails), np.int64)
    traffic, scale = weighted_graph(names, light, heavy, Traffic.joined(parts), model.duplex)
    common, *own = np.split(
        np.arange(len(names.tails), traffic.m), np.cumsum([*map(len, parts)])[:-1]
    )
    scale = replace(scale, scenario_rows=tuple(np.r_[common, rows] for rows in own))
    return _general(source, model, traffic, scale)


def statuses_of(source: Source, model: Model) -> Statuses | None:
    if model.partition is None:
        return None
    return read_partition(source.values(model.partition, None), source.names.describe)


def _general(source: Source, model: Model, traffic: Instance, scale: Scale) -> Scaled:
    """In `traffic`, the demands follow the edges."""
    names, m, statuses = source.names, len(source.names.tails), statuses_of(source, model)
    is_excluded = np.zeros(m, bool) if statuses is None else statuses == "excluded"
    included = None if statuses is None or "included" not in statuses else statuses == "included"
    capacities = Capacities.of((~is_excluded).astype(np.int32), (0, 1))
    if model.capacity is not None:
        read = read_capacities(source.values(model.capacity, math.inf), is_excluded, names.describe)
        capacities, scale = read.capacities, replace(scale, capacities=read)
    demands = traffic.edge_graph(np.arange(m, traffic.m)) if traffic.m > m else None
    scenarios = None
    if scale.scenario_rows:
        cases = [traffic.edge_graph(rows) for rows in scale.scenario_rows]
        demands, scenarios = merged(traffic.n, cases, model.duplex)
    ways = 2 if model.duplex else 1  # in which an edge sends its weight
    links = names.tails, names.heads, ways * traffic.w1[:m], ways * traffic.w2[:m]
    general = demands, capacities, included, model.p
    graph = Instance(traffic.n, *links, *general, is_duplex=model.duplex, scenarios=scenarios)
    scale = replace(scale, unit=scale.unit / ways)
    if model.p < math.inf:
        is_float = scale.is_float or not Norm(graph, capacities).has_whole_sums
        scale = replace(scale, is_norm=True, has_float_norm=is_float)
    _require_float_range(graph, scale)
    _require_routes(graph, names)
    return model, graph, scale, statuses


def _require_float_range(graph: Instance, scale: Scale) -> None:
    """No load exceeds the heaviest tree weight and all the traffic."""
    (w1, w2), capacities = scale.originals, scale.capacities
    least = min(filter(None, capacities.originals), default=1) if capacities else 1
    most = (float(w1.sum()) + float((w2 - w1).max(initial=0))) / least
    if most * graph.n ** (1 / graph.p) == math.inf:
        raise ValueError("a congestion could be more than a float can hold; use other units")


def _require_routes(graph: Instance, names: Names) -> None:
    if (demands := graph.demands) is not None:
        part = component_labels(graph)
        apart = np.flatnonzero(part[demands.tails] != part[demands.heads])[:1]
        for u, v in names.pairs(demands.tails[apart], demands.heads[apart]):
            raise nx.NetworkXUnfeasible(
                f"there is a demand between {u!r} and {v!r}, but no path joins them"
            )
