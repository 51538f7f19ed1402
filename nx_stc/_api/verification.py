"""Proving a result, and rechecking it."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

import networkx as nx

from nx_stc._api.dispatch import algorithm
from nx_stc._common.collector import gc_paused
from nx_stc._common.libraries import is_igraph
from nx_stc._common.messages import progress_bar
from nx_stc._common.types import Demands, Graph, GraphT, NotGiven, PerEdge, Scenarios
from nx_stc._problem.demands import FileDemands
from nx_stc._problem.file_facts import FILE_KEY, units_of
from nx_stc._problem.model import Model
from nx_stc._problem.problem import pose
from nx_stc._problem.sources.from_columns import ColumnGraph
from nx_stc._results.result import AnyResult, Result
from nx_stc._results.stored import Claims
from nx_stc._solving.certifying import with_proof
from nx_stc._solving.options import Options
from nx_stc._verify.check import Verification, check
from nx_stc._verify.demands import named_scenarios, read_demands
from nx_stc._verify.reading import Terms, plain_power


@algorithm(name="certify_spanning_tree_congestion", converts=False)
def certify(
    G: GraphT,
    result: AnyResult | Claims,
    time_limit: float | None = None,
    workers: int = 1,
    progress: bool = False,
) -> Result[GraphT]:
    """Return `result` with a certificate of its lower bound that :func:`verify` can recheck.

    A *certificate* is the evidence that no tree goes below the bound. Most bounds come with one,
    and such a result is returned as it is. A bound that rests on exhaustive search does not, so
    the search is run once more, and each step is written down.

    Parameters
    ----------
    G : graph
        The graph that was solved.
    result : Result or dict
        A result of `G`, or its :meth:`Result.to_dict` in any format version. Its bounds and tree
        are kept.
    time_limit : float, optional
        Seconds for the search. By default there is no limit.
    workers : int, default 1
        The number of threads, or -1 for one on each core. Each tries its own kind of proof.
    progress : bool, default False
        Whether to show the time that has passed.

    Returns
    -------
    Result
        With the same bounds and tree, and a `certificate` that can be rechecked.

    Raises
    ------
    TimeLimitExceeded
        If time runs out. Its `result` is the one given.
    VerificationError
        If `result` does not hold for `G`, its lower bound included.
    NetworkXNotImplemented
        If the bound rests on exhaustive search, and is for a p-norm, a feeder's loss, scenarios or
        a limit on changes.
    ValueError
        If the proof would be larger than the format allows, or float weights span too wide a
        range for one.

    Examples
    --------
    >>> import networkx as nx, nx_stc
    >>> G = nx.petersen_graph()
    >>> result = nx_stc.solve(G)
    >>> nx_stc.verify(G, result).lower_rechecked
    False
    >>> print(nx_stc.verify(G, nx_stc.certify(G, result)))
    The tree has congestion 5. The lower bound 5 holds.
    """
    options, started = Options.of(locals()), time.monotonic()
    if isinstance(result, Result):
        check(G, result, None)
    given = result if isinstance(result, Result) else Result.from_dict(G, result)
    seconds = options.time_limit - (time.monotonic() - started)
    return with_proof(given, replace(options, time_limit=seconds))


@algorithm(name="verify_spanning_tree_congestion", converts=False)
def verify(
    G: Graph,
    result: AnyResult | Claims,
    *,
    weight: PerEdge | NotGiven = ...,
    tree_weight: PerEdge | NotGiven = ...,
    capacity: PerEdge | NotGiven = ...,
    demands: Demands | NotGiven = ...,
    scenarios: Scenarios | NotGiven = ...,
    duplex: bool | NotGiven = ...,
    partition: PerEdge | NotGiven = ...,
    p: float | NotGiven = ...,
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
    weight, tree_weight, capacity, demands, scenarios, duplex, partition, p : optional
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
    given = {name: x for name, x in locals().items() if name in Terms._fields and x is not ...}
    terms = _checked(G, Terms(**given)) if given else None
    with ExitStack() as stack:

        def start_meter(words: int) -> Callable[[int], object]:
            settings = {"unit": " words", "unit_scale": True, "leave": False, "delay": 1}
            return stack.enter_context(progress_bar(total=words, **settings)).update

        with gc_paused():
            return check(G, result, terms, start_meter if progress else None, strict)


def _checked(G: Graph, terms: Terms) -> Terms:
    if terms.p is not None:
        terms = terms._replace(p=plain_power(terms.p))
    if terms.duplex not in (None, False, True):
        raise TypeError(f"duplex must be True or False, not {terms.duplex!r}")
    if terms.demands is None and terms.scenarios is None:
        return terms._replace(duplex=None)  # all traffic is the same both ways
    demands, cases = terms.demands, named_scenarios(terms.scenarios)
    if any(map(_has_named_unit, [G, demands, *cases.values()])):  # converting is part of reading
        given = {name: x for name, x in terms._asdict().items() if x is not None}
        model = pose(G, Model.of(given | {"scenarios": cases or None})).model
        demands, cases = model.demands, named_scenarios(model.scenarios)
    read = partial(read_demands, G, is_duplex=bool(terms.duplex))
    return terms._replace(
        demands=None if demands is None else read(demands),
        scenarios=[[name, read(own)] for name, own in cases.items()] or None,
        duplex=bool(terms.duplex) or None,
    )


def _has_named_unit(read: object) -> bool:
    """Of a graph or demands that may have come from a file."""
    units = read.units if isinstance(read, ColumnGraph) else {}
    if isinstance(read, FileDemands):
        units = {"": read.unit or False}
    elif (isinstance(read, nx.Graph) and FILE_KEY in read.graph) or is_igraph(read):
        units = units_of(read)
    return any(isinstance(unit, str) for unit in units.values())
