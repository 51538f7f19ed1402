"""The checker's own maximum flow."""

from collections import defaultdict
from collections.abc import Callable

from nx_stc._verify.graph import Network
from nx_stc._verify.limits import Allowance

Spend = Callable[[int], None]


def maximum_flow(allowance: Allowance | None, network: Network, source: int, sink: int) -> int:
    """By Dinic's algorithm. Only a flow that evidence cannot repeat goes without an `allowance`."""
    room, value, spend = _Residual(network), 0, allowance.spend if allowance else lambda _: None
    while (onward := _shortest_arcs(room, source, sink, spend)) is not None:
        value += _blocking_flow(room, onward, source, sink, spend)
    return value


class _Residual(dict[int, dict[int, int]]):
    """The room left on each arc. A vertex's row is copied when a search first gets there."""

    def __init__(self, network: Network) -> None:
        self._network = network

    def __missing__(self, v: int) -> dict[int, int]:
        self[v] = row = dict(self._network[v])
        return row


def _shortest_arcs(
    room: Network, source: int, sink: int, spend: Spend
) -> dict[int, list[int]] | None:
    """Arcs with room that hold every shortest path and no longer one; None if there is no path.

    Layers grow from both ends until they meet, which in an expander is after a small part of it.
    """
    onward: dict[int, list[int]] = defaultdict(list)
    ahead, behind = {source}, {sink}
    reached = {source, sink}
    while ahead and behind:
        is_forward = len(ahead) <= len(behind)
        own, other = (ahead, behind) if is_forward else (behind, ahead)
        layer = set()
        spend(len(own) + sum(len(room[v]) for v in own) // 2)
        for v in own:
            for u in room[v]:
                if u not in reached or u in other:
                    tail, head = (v, u) if is_forward else (u, v)
                    if room[tail][head]:
                        onward[tail].append(head)
                        layer.add(u)
        if not layer.isdisjoint(other):
            return onward
        reached |= layer
        ahead, behind = (layer, behind) if is_forward else (ahead, layer)
    return None


def _blocking_flow(
    room: Network, onward: dict[int, list[int]], source: int, sink: int, spend: Spend
) -> int:
    path = [[source, sum(room[source].values()), 0]]  # vertex, what comes in, what has gone on
    steps = 0
    while True:
        steps += 1
        v, offered, passed = path[-1]
        if passed < offered and onward[v]:
            u = onward[v][-1]
            path.append([u, min(offered - passed, room[v][u]), 0])
            continue
        passed = offered if v == sink else passed
        path.pop()
        if not path:
            spend(steps)
            return passed
        before = path[-1][0]
        path[-1][2] += passed
        room[before][v] -= passed
        room[v][before] += passed
        if passed < offered or not room[before][v]:
            onward[before].pop()
