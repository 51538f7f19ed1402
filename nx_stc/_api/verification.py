"""The public face of the checker."""

from typing import Any

from nx_stc._dispatch import algorithm
from nx_stc._verify.check import Verification, check


@algorithm(name="verify_spanning_tree_congestion")
def verify(G: Any, result: Any) -> Verification:
    """Recheck a :class:`Result` of `G`, or its dict, with the weights that it was solved for.

    Returns
    -------
    Verification
        A lower bound that rests on exhaustive search is not rechecked, and this says so.

    Raises
    ------
    VerificationError
        If the result does not hold, was edited, or belongs to another graph.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> G = nx.wheel_graph(6)
    >>> print(verify(G, nx_stc.solve(G)))
    The tree has congestion 3. The lower bound 3 holds.
    """
    return check(G, result)
