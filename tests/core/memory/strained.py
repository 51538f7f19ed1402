"""Searches that run out of memory: python -m tests.core.memory.strained FUNCTION [ARGUMENTS]"""

import ctypes
import os
import random
import resource
import sys
import warnings
from functools import partial
from pathlib import Path

import networkx as nx

import nx_stc
from nx_stc._batch.graph6_runs import solve_run
from nx_stc._core.search import solver
from nx_stc._core.strategies.trees.annealing.even_branches import even_branches
from nx_stc._feeders.feeder import FeederProblem
from nx_stc._feeders.terms import Terms
from nx_stc._problem.model import Model
from nx_stc._problem.problem import pose
from tests.support.exact import covered
from tests.support.harness import BOUNDS, bound_of, each_strategy


def weighted(G, heaviest=3):
    rng, G = random.Random(1), nx.convert_node_labels_to_integers(G)
    for *_, data in G.edges(data=True):
        weight = rng.randint(1, heaviest)
        data.update(w=weight, t=weight + rng.choice([0, 0, 60]), c=rng.randint(1, 3))
    return G


def torus(width):
    return weighted(nx.grid_2d_graph(width, 70, periodic=True))


def take_turns(G, needs_proof, *weights, **model):
    list(each_strategy(pose(G, Model(*weights, **model)).graph, 60, needs_proof))


def use_every_kernel():
    cubic, small = nx.random_regular_graph(3, 90, seed=1), weighted(nx.petersen_graph())
    demands = [(v, 9 - v, v) for v in range(5)]
    for needs_proof in False, True:
        take_turns(cubic, needs_proof)
        take_turns(weighted(nx.triangular_lattice_graph(6, 10)), needs_proof, "w")
        take_turns(weighted(nx.grid_2d_graph(3, 70, periodic=True)), needs_proof, "w")
        take_turns(weighted(nx.dodecahedral_graph()), needs_proof, "w", "t")
        take_turns(small, needs_proof, capacity="c", demands=demands)
    take_turns(nx.gnp_random_graph(40, 0.5, seed=1), False)
    bound_of(pose(nx.grid_graph([3, 3, 4])).graph, BOUNDS["nested"])
    even_branches(pose(small).graph, 0, 1)
    covered(pose(nx.dodecahedral_graph()).graph, 5, patience=0)
    nx_stc.certify(small, nx_stc.solve(small, None, weight="w"))
    nx_stc.solve(nx.petersen_graph(), None)
    nx_stc.solve(weighted(nx.grid_2d_graph(4, 4)), None, weight="w", p=2)
    nx_stc.solve(small, None, scenarios=[demands], initial_tree=nx.dfs_edges(small), max_changes=2)
    feeder = Terms(0, "w", dict.fromkeys(range(25), 1))
    list(each_strategy(FeederProblem.of(weighted(nx.grid_2d_graph(5, 5)), feeder).graph, 60))
    nx_stc.is_stc_k(nx.grid_2d_graph(30, 30), 6000 * 3, p=1)
    for G in nx.cycle_graph(9), nx.wheel_graph(9), nx.circular_ladder_graph(5):
        nx_stc.minimum_cut_cactus(G)
        nx_stc.tight_spanning_tree(G)
    solve_run("IheA@GUAo\n" * 9, 0, b"}\n", 5)


def each_site():
    """The child in which an allocation fails exits with 0 only if that ends in MemoryError."""
    allocator = ctypes.CDLL(None)
    allocator.fail_at_each_site()
    try:
        use_every_kernel()
    except MemoryError:
        os._exit(not allocator.has_failed())
    os._exit(allocator.has_failed())


def outcome(call):
    try:
        return call()
    except MemoryError:
        return "MemoryError"


def helper_threads():
    allocator, G = ctypes.CDLL(None), nx.random_regular_graph(3, 70, seed=1)
    solver._WORTH_THREADS = 0
    result = nx_stc.solve(G, None)
    for nth in (2**i for i in range(10)):
        for call in (
            lambda: nx_stc.spanning_tree_congestion(G, workers=3),
            lambda: nx_stc.certify(G, result, workers=3).lower,
        ):
            allocator.fail_in_a_helper_thread(nth)
            print(outcome(call), allocator.has_failed())


def within(mebibytes, call):
    """Print the outcome of a child that may grow by so much, and its status."""
    if os.fork() == 0:
        used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        before = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (used + int(mebibytes * 2**20), before[1]))
        answer = outcome(call)
        resource.setrlimit(resource.RLIMIT_AS, before)
        print(answer, end=" ", flush=True)
        os._exit(0)
    print(os.wait()[1], flush=True)


def address_space(width, workers, *margins):
    call = partial(nx_stc.spanning_tree_congestion, torus(int(width)), "w", workers=int(workers))
    for margin in margins:
        within(float(margin), call)


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "no proof yet")  # on a slow machine
    globals()[sys.argv[1]](*sys.argv[2:])
