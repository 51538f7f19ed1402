"""What a report's scripts are given: its nodes, links and demands, each as named columns.

Nodes come in preorder, so the nodes below one are those from it up to its `end`. A link of the tree
goes from `u` above to `v` below.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from nx_stc._common.types import Node
from nx_stc._core.model.graph import Floats, Ids
from nx_stc._problem.loads import busy_ends, cases_of, loads_and_congestions
from nx_stc._results.display.problem import has_traffic
from nx_stc._results.display.view import TreeView

MOST_NODES = 10_000
_BUSIEST = 200  # links that a report has even if they are not in the trunk
_WHOLE_CUTS = 20  # what crosses so many of the busiest links is dropped last
_MOST_SCENARIOS = 12
_GRID = 100_000

Columns = dict[str, list[Any]]


@dataclass(frozen=True, eq=False)
class Selection:
    """Those in the report: `tree` has positions in the view's edges, and the others ids."""

    tree: Ids
    left_out: Ids
    demands: Ids

    @classmethod
    def of(cls, view: TreeView, most_pairs: int) -> "Selection":
        """With at most `most_pairs` each of the links left out and of the demands."""
        graph, traffic = view.links, view.links.traffic
        tree = np.arange(len(view.edges), dtype=np.int32)
        if graph.n > MOST_NODES:
            tree = np.union1d(view.rooted.trunk(MOST_NODES // 2), view.busiest(_BUSIEST))
            most_pairs = min(most_pairs, MOST_NODES // 2)
        demands = np.arange(graph.m, graph.m if graph.scenarios else traffic.m, dtype=np.int32)
        return cls(tree, *(_most_telling(view, x, most_pairs) for x in (view.left_out, demands)))


def _most_telling(view: TreeView, pairs: Ids, count: int) -> Ids:
    """Those that cross the busiest links, and then the heaviest."""
    if len(pairs) <= count:
        return pairs
    traffic = view.links.traffic
    first_crossed = np.full(len(pairs), _WHOLE_CUTS)
    for place, edge in reversed(list(enumerate(view.busiest(_WHOLE_CUTS)))):
        is_below = view.rooted.is_below(edge)
        first_crossed[is_below[traffic.tails[pairs]] != is_below[traffic.heads[pairs]]] = place
    return np.sort(pairs[np.lexsort((-traffic.w1[pairs], first_crossed))[:count]])


def contents(
    view: TreeView, chosen: Selection, names: Sequence[Node], layouts: dict[str, Floats]
) -> dict[str, Any]:
    rooted, traffic = view.rooted, view.links.traffic
    pairs = np.r_[view.edges[chosen.tree], chosen.left_out, chosen.demands]
    shown = traffic.vertices() if traffic.n <= MOST_NODES else np.unique(traffic.ends()[pairs])
    shown = shown[np.argsort(rooted.rank[shown])]
    ranks = rooted.rank[shown]

    def ends(tails: Ids, heads: Ids) -> Columns:
        u, v = (np.searchsorted(ranks, rooted.rank[x]).tolist() for x in (tails, heads))
        return {"u": u, "v": v}

    tree = ends(rooted.parents[chosen.tree], rooted.children[chosen.tree])
    tree["heat"] = _numbers((view.heat[chosen.tree] / view.top_heat).clip(max=1).round(3).tolist())
    tree["thickness"] = _numbers(rooted.thickness[chosen.tree].round(3).tolist())
    tree |= _loads(view, chosen.tree)
    left_out = ends(traffic.tails[chosen.left_out], traffic.heads[chosen.left_out])
    demands = ends(traffic.tails[chosen.demands], traffic.heads[chosen.demands])
    demands["amount"] = _numbers(view.problem.scale.originals[0][chosen.demands].tolist())
    return {
        "nodes": {
            "name": [str(names[v]) for v in shown.tolist()],
            "size": rooted.size[shown].tolist(),
            "end": np.searchsorted(ranks, ranks + rooted.size[shown]).tolist(),
        },
        "layouts": {name: _on_grid(xy[shown]) for name, xy in layouts.items()},
        "roots": np.flatnonzero(rooted.depth[shown] == 0).tolist(),
        "tree": tree | _properties(view, view.edges[chosen.tree], True),
        "leftOut": left_out | _properties(view, chosen.left_out, False),
        "demands": demands,
        "hasAllLeftOut": len(chosen.left_out) == len(view.left_out),
        "hasAllDemands": len(chosen.demands) == traffic.m - view.links.m,
        "hasAllNodes": traffic.n <= MOST_NODES,
        "isFeeder": view.problem.roots is not None,
        "hasUnits": bool(view.problem.words.unit),
        "hasOverloads": any(tree.get("isOverloaded", ())),
        "scenarios": _scenarios(view, chosen.tree),
        "isDuplex": view.links.is_duplex,
    }


def _loads(view: TreeView, places: Ids) -> Columns:
    columns, graph = view.problem.details(view.tree), view.problem.graph
    if graph.is_duplex:
        columns["isUpward"] = (busy_ends(graph, view.tree)[0] == view.rooted.children).tolist()
    if view.is_utilisation and has_traffic(view.problem) and graph.p == math.inf:
        columns["isOverloaded"] = (view.heat > float(view.problem.scale.tolerated(1))).tolist()
    return {key: _numbers([values[i] for i in places.tolist()]) for key, values in columns.items()}


def _scenarios(view: TreeView, places: Ids) -> list[tuple[str, Any]]:
    """Each one's name and loads, if they are few."""
    problem = view.problem
    if problem.graph.scenarios is None or len(problem.scale.scenario_rows) > _MOST_SCENARIOS:
        return []
    loads = (
        loads_and_congestions(*case, view.tree)[0]
        for case in cases_of(problem.graph, problem.scale)
    )
    chosen = (_numbers([own[i] for i in places.tolist()]) for own in loads)
    return list(zip(map(str, problem.model.scenarios or ()), chosen, strict=True))


def _properties(view: TreeView, edges: Ids, are_in_tree: bool) -> Columns:
    """What the user gave these edges, without the columns that would say nothing."""
    problem, columns = view.problem, Columns()
    weights, tree_weights = (values[: view.links.m] for values in problem.scale.originals)
    if ((weights != (not problem.model.has_demands)) | (tree_weights != weights)).any():
        columns["weight"] = _numbers((tree_weights if are_in_tree else weights)[edges].tolist())
    if problem.scale.capacities is not None:
        limits = problem.scale.capacities.originals
        columns["capacity"] = _numbers([limits[e] for e in edges.tolist()])
    statuses = np.full(len(edges), "", object)
    if problem.statuses is not None:
        statuses[problem.statuses[edges] == "included"] = "always in"
        statuses[problem.statuses[edges] == "excluded"] = "never in"
    if (now := problem.closed_links) is not None:
        was_closed = np.isin(edges, now)
        verbs = ("open", "close") if problem.roots is not None else ("switch off", "switch on")
        statuses[was_closed != are_in_tree] = f"to {verbs[are_in_tree]}"
    return columns | ({"status": statuses.tolist()} if statuses.any() else {})


def _numbers(values: Iterable[float | str | None]) -> list[float | str | None]:
    """Short in JSON. An integer that JavaScript would round goes as text."""

    def short(x: float | str | None) -> float | str | None:
        if isinstance(x, str):
            return x
        if x == math.inf:
            return None
        if isinstance(x, float):
            x = float(f"{x:.9g}")
            return int(x) if x.is_integer() and abs(x) < 1e15 else x
        return x if x is None else int(x) if abs(x) < 2**53 else str(x)

    return list(map(short, values))


def _on_grid(xy: Floats) -> dict[str, list[int]]:
    """With y downwards, as on a screen."""
    xy = xy * [1, -1] / (np.abs(xy).max() or 1)
    xy = xy - xy.min(axis=0)
    x, y = np.rint(xy / (xy.max() or 1) * _GRID).astype(int).T.tolist()
    return {"x": x, "y": y}
