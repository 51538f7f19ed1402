"""The checker's own maximum flow."""

from nx_stc._verify.graph import Network


def maximum_flow(network: Network, source: int, sink: int) -> int:
    """By Dinic's algorithm."""
    room = {v: dict(neighbors) for v, neighbors in network.items()}
    value = 0
    while True:
        distance, reached = {sink: 0}, [sink]
        onward: dict[int, list[int]] = {sink: []}  # the arcs with room that lead closer to the sink
        for v in reached:
            if source in distance and distance[v] == distance[source]:
                break
            for u in room[v]:
                if room[u][v]:
                    if u not in distance:
                        distance[u], onward[u] = distance[v] + 1, []
                        reached.append(u)
                    if distance[u] > distance[v]:
                        onward[u].append(v)
        if source not in distance:
            return value
        value += _blocking_flow(room, onward, source, sink)


def _blocking_flow(room: Network, onward: dict[int, list[int]], source: int, sink: int) -> int:
    path = [[source, sum(room[source].values()), 0]]  # vertex, what comes in, what has gone on
    while True:
        v, offered, passed = path[-1]
        if v != sink and passed < offered and onward[v]:
            u = onward[v][-1]
            path.append([u, min(offered - passed, room[v][u]), 0])
            continue
        passed = offered if v == sink else passed
        path.pop()
        if not path:
            return passed
        before = path[-1][0]
        path[-1][2] += passed
        room[before][v] -= passed
        room[v][before] += passed
        if passed < offered or not room[before][v]:
            onward[before].pop()
