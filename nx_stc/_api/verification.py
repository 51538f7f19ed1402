"""The public face of the checker."""

from typing import Any

from nx_stc._dispatch import algorithm
from nx_stc._verify.check import Verification, check


@algorithm(name="verify_spanning_tree_congestion", converts=False)
def verify(G: Any, result: Any, *, weight: Any = ..., tree_weight: Any = ...) -> Verification:
    """Recheck a :class:`Result` of `G`, or its dict.

    Parameters
    ----------
    G : graph
    result : Result or dict
    weight, tree_weight : str or None, optional
        The weights that the result must be about; naming one makes the other None by default.
        Without either, the result chooses its own, and the verdict names them. So pass them for a
        result that you do not trust, as ``weight=None`` if the graph is unweighted.

    Returns
    -------
    Verification
        A lower bound that rests on exhaustive search is not rechecked, and this says so.

    Raises
    ------
    VerificationError
        If the result does not hold, was edited, or belongs to another graph or other weights.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> G = nx.wheel_graph(6)
    >>> print(verify(G, nx_stc.solve(G)))
    The tree has congestion 3. The lower bound 3 holds.
    """
    if weight is ... and tree_weight is ...:
        return check(G, result, None)
    weight, tree_weight = (None if given is ... else given for given in (weight, tree_weight))
    return check(G, result, (weight, tree_weight))
