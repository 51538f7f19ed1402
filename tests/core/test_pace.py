from itertools import islice, repeat

import networkx as nx

from nx_stc._core.bound import Bound
from nx_stc._core.pace import Pace
from tests.core.harness import array_graph, new_problem


def test_a_bound_loses_share_when_it_stalls_or_falls_behind_and_regains_it_by_rising():
    problem = new_problem(array_graph(nx.complete_graph(30)))
    pace = Pace(problem, "centroid", patience=10**7)
    steps = pace.measured(repeat(10**7))

    def factor_after(turns, *bounds):
        for bound in bounds:
            problem.prove(bound)
        list(islice(steps, turns))
        return pace.factor()

    assert factor_after(1, Bound(10, "centroid")) == 1
    assert factor_after(20) < 0.1
    assert factor_after(1, Bound(11, "centroid")) == 1
    assert factor_after(1, Bound(22, "search")) < 0.1
