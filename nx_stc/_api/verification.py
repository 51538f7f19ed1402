"""The public face of the checker."""

from contextlib import ExitStack
from typing import Any

from nx_stc._api.dispatch import algorithm
from nx_stc._common.messages import progress_bar
from nx_stc._verify.check import Verification, check
from nx_stc._verify.demands import read_demands
from nx_stc._verify.reading import Terms, plain_power


@algorithm(name="verify_spanning_tree_congestion", converts=False)
def verify(
    G: Any,
    result: Any,
    *,
    weight: Any = ...,
    tree_weight: Any = ...,
    capacity: Any = ...,
    demands: Any = ...,
    duplex: Any = ...,
    partition: Any = ...,
    p: Any = ...,
    progress: bool = False,
    strict: bool = False,
) -> Verification:
    """Recheck the tree and the lower bound of a result, with code apart from the solver's.

    Parameters
    ----------
    G : graph
        The graph that the result claims to be about.
    result : Result or dict
        A result, or its :meth:`Result.to_dict`, perhaps read back from JSON.
    weight, tree_weight, capacity, demands, duplex, partition, p : optional
        The problem that the result must be about, as in :func:`spanning_tree_congestion`. Naming
        one gives the others their usual defaults. Without any, the result's own are used, and the
        verdict names them. So pass them for a result that you do not trust, as ``weight=None`` if
        the graph is unweighted.
    progress : bool, default False
        Whether to show how far the replay of a proof is.
    strict : bool, default False
        Whether to refuse a lower bound that cannot be rechecked.

    Returns
    -------
    Verification
        What was confirmed. A lower bound that rests on exhaustive search is not rechecked, and
        then this is false and says why; :func:`certify` gives it a proof.

    Raises
    ------
    VerificationError
        If the result does not hold, was edited, or belongs to another graph or other weights; if
        its certificate asks for more time or memory than its size allows; or if `strict` is set
        and the bound cannot be rechecked.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> G = nx.wheel_graph(6)
    >>> stored = nx_stc.solve(G).to_dict()
    >>> print(nx_stc.verify(G, stored))
    The tree has congestion 3. The lower bound 3 holds.
    >>> try:
    ...     nx_stc.verify(G, stored | {"upper": 2})
    ... except nx_stc.VerificationError as error:
    ...     print(error)
    the tree has congestion 3, not 2
    """
    given = weight, tree_weight, capacity, demands, partition, p, duplex
    terms = None if all(term is ... for term in given) else _fixed_terms(G, given)
    with ExitStack() as stack:

        def start_meter(words: int) -> Any:
            settings = {"unit": " words", "unit_scale": True, "leave": False, "delay": 1}
            return stack.enter_context(progress_bar(total=words, **settings)).update

        return check(G, result, terms, start_meter if progress else None, strict)


def _fixed_terms(G: Any, given: tuple[Any, ...]) -> Terms:
    terms = Terms(*(None if term is ... else term for term in given))
    if terms.p is not None:
        terms = terms._replace(p=plain_power(terms.p))
    if terms.duplex not in (None, False, True):
        raise TypeError(f"duplex must be True or False, not {terms.duplex!r}")
    if terms.demands is None:
        return terms._replace(duplex=None)  # all traffic is the same both ways
    demands = read_demands(G, terms.demands, bool(terms.duplex))
    return terms._replace(demands=demands, duplex=bool(terms.duplex) or None)
