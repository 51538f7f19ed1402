import warnings

import networkx as nx
import pytest

import nx_stc
from nx_stc._common.messages import counted, first_few


def test_a_long_list_is_cut_without_drawing_the_rest():
    def names():
        yield from "ab"
        raise AssertionError

    assert first_few(names(), 9, most=2) == "a, b and 7 more"
    assert first_few("ab", 2, most=2) == "a, b"


def test_nouns_agree_with_their_numbers():
    assert [counted(1, "bus"), counted(1200, "bus"), counted(0, "line")] == [
        *("1 bus", "1,200 buses", "0 lines")
    ]


@pytest.mark.parametrize("backend", [None, "stc_igraph"])
def test_a_warning_points_at_the_users_line(backend):
    A = nx.to_scipy_sparse_array(nx.cycle_graph(3)) * 0
    with warnings.catch_warnings(record=True, action="always") as caught:
        nx_stc.solve(A, backend=backend)
    assert [warning.filename for warning in caught] == [__file__]
