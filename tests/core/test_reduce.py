import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.decomposition import Decomposition
from nx_stc._core.model.series_parallel import Reduction
from tests.support import brute_force
from tests.support.strategies import array_graphs, to_multigraph


def decompose(graph):
    tree = breadth_first(graph, 0)[0]
    return Decomposition(graph, tree, graph.loads(tree))


@given(array_graphs(max_nodes=6, max_edges=10))
def test_the_two_brute_forces_agree(graph):
    assert brute_force.optimum(graph) == brute_force.stc(brute_force.edges_of(graph))


@given(array_graphs(max_nodes=16, max_edges=22, connected=False))
def test_blocks_are_those_of_networkx(graph):
    blocks = decompose(graph)
    found = [sorted(blocks.block(b)[1].tolist()) for b in range(blocks.count)]
    assert sorted(found) == sorted(map(sorted, nx.biconnected_components(to_multigraph(graph))))


@given(array_graphs(max_nodes=9, max_edges=13), st.floats(0, 1.5))
def test_series_and_parallel_merges_keep_the_optimum_above_the_free_load(graph, share):
    blocks = decompose(graph)
    b = max(range(blocks.count), key=lambda b: blocks.block(b)[0].m)
    block, _ = blocks.block(b)
    edges, optimum = brute_force.edges_of(block), brute_force.optimum(block)
    free = int(share * optimum)
    reduction = Reduction(block, free)
    reduced = brute_force.edges_of(reduction.graph)
    assert len({frozenset(edge[:2]) for edge in reduced}) == len(reduced)

    best = min(
        brute_force.spanning_forests(reduced), key=lambda t: max(brute_force.loads(reduced, t))
    )
    assert brute_force.congestion(reduced, best) <= optimum
    lifted = reduction.lift(np.array(best, np.int32))
    assert brute_force.congestion(edges, lifted) <= max(free, optimum)
    projected = reduction.project(blocks.block_tree(b))
    assert brute_force.congestion(reduced, projected) <= blocks.uppers[b]
