"""Halving a graph by contracting a matching."""

from dataclasses import replace

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from nx_stc._core.kernels.containers cimport vector
from nx_stc._core.kernels.rng cimport random_unit

from nx_stc._core.model.graph import demand_graph
from nx_stc._core.model.instance import Instance


def coarsen(graph, uint64_t seed):
    """Return the contracted graph, the matching, each coarse edge's origin and each vertex's owner.

    A coarse tree's origins and the matching make a tree of `graph`. Included edges are lost.
    """
    cdef const int[::1] offsets, neighbors, edges
    offsets, neighbors, edges = graph.adjacency
    cdef const int64_t[::1] w1 = graph.w1, surcharge = graph.surcharge, degree = graph.degrees
    cdef const double[::1] thinness = (
        np.ones(graph.m) if graph.capacities is None else graph.capacities.thinness.clip(1e-30)
    )
    cdef int n = graph.n, count = 0, matched = 0, size = 0, v, u, arc, best_arc, c, i, slot, e
    ids, weights = np.empty((4, graph.m), np.int32), np.zeros(graph.m, np.int64)
    cdef int[::1] tails = ids[0], heads = ids[1], origin = ids[2], matching = ids[3]
    cdef int64_t[::1] total = weights
    cdef vector[int] cluster = vector[int](n, -1), members, slot_of = vector[int](n, -1)
    cdef double rating, best
    with nogil:
        for v in range(n):
            if cluster[v] >= 0:
                continue
            best, best_arc = -1, -1
            for arc in range(offsets[v], offsets[v + 1]):
                u, e = neighbors[arc], edges[arc]
                if cluster[u] < 0 and surcharge[e] <= degree[v] and thinness[e] < INFINITY:
                    # Heavy edges to light vertices give round clusters of even size.
                    rating = (w1[e] + 1e-9) / (degree[u] + 1.0) * (1 + random_unit(&seed) / 2)
                    rating /= thinness[e]
                    if rating > best:
                        best, best_arc = rating, arc
            u = v if best_arc < 0 else neighbors[best_arc]
            cluster[v] = cluster[u] = count
            members.push_back(v)
            members.push_back(u)
            count += 1
            if u != v:
                matching[matched] = edges[best_arc]
                matched += 1
        for i in range(2 * count):
            v, c = members[i], i // 2
            if i % 2 and v == members[i - 1]:
                continue
            for arc in range(offsets[v], offsets[v + 1]):
                u, e = cluster[neighbors[arc]], edges[arc]
                if u <= c:
                    continue
                slot = slot_of[u]
                if slot < 0 or tails[slot] != c:
                    slot = slot_of[u] = size
                    tails[slot], heads[slot], origin[slot] = c, u, e
                    size += 1
                elif thinness[e] < thinness[origin[slot]] or (
                    thinness[e] == thinness[origin[slot]] and surcharge[e] < surcharge[origin[slot]]
                ):
                    origin[slot] = e
                total[slot] += w1[e]
    origins, weights = ids[2, :size].copy(), weights[:size].copy()
    coarse = Instance(count, *ids[:2, :size].copy(), weights, weights + graph.surcharge[origins])
    owner = np.array(<int[:n]>cluster.data())
    if graph.capacities is not None:
        demands = graph.demands
        if demands is not None:
            demands = demand_graph(count, owner[demands.tails], owner[demands.heads], demands.w1)
        capacities = graph.capacities.take(origins)
        coarse = replace(coarse, demands=demands, capacities=capacities, p=graph.p)
    return coarse, ids[3, :matched].copy(), origins, owner
