"""The lines that ``solve`` and ``decide`` print."""

from collections.abc import Iterator

from nx_stc._cli.options import printable
from nx_stc._common.messages import first_few
from nx_stc._problem.loads import busy_ends, loads_and_congestions
from nx_stc._results.display.bottlenecks import why_it_does_not_fit, why_overloaded
from nx_stc._results.display.problem import problem_in_words, unused_attributes
from nx_stc._results.outcome import Outcome
from nx_stc._solving.run import Run

_MOST_CHANGES = 20  # that are named, unless the user has set a limit


def _busiest_link(outcome: Outcome) -> str:
    problem, tree = outcome.problem, outcome.tree
    loads, congestions = loads_and_congestions(problem.graph, problem.scale, tree)
    i = congestions.index(max(congestions))
    (u, v, *_), sign = problem.names.describe(tree[i]), "-"
    if problem.graph.is_duplex:
        (u, v), sign = problem.names.pairs(*busy_ends(problem.graph, tree))[i], "->"
    line = f"busiest link: {u} {sign} {v} carries {loads[i]}"
    if problem.scale.capacities is not None:
        capacity = problem.scale.capacities.originals[tree[i]]
        line += (
            ", without a limit" if capacity is None else f" of {capacity} ({congestions[i]:.1%})"
        )
    if problem.graph.scenarios is not None:
        line += f", in the scenario {problem.worst_scenarios(tree)[i]}"
    return line


def _changes(outcome: Outcome) -> Iterator[str]:
    problem = outcome.problem
    if (advice := outcome.advice) is None:
        return
    if advice.before is not None:
        yield f"{problem.words.measure} before: {advice.before}"
    for verb, links in zip(("on", "off"), problem.changes(outcome.tree), strict=True):
        most = len(links) if problem.graph.changes else _MOST_CHANGES
        yield printable(f"links to switch {verb}: {first_few(links, len(links), most) or 'none'}")


def _remarks(outcome: Outcome) -> Iterator[str]:
    """What would surprise a user whose file was not meant as it was read."""
    problem = outcome.problem
    if not len(outcome.tree):
        yield f"the graph has no edges{' but loops' * bool(problem.names.edge_count)}"
    elif (components := len(problem.names.nodes) - len(outcome.tree)) > 1:
        yield f"the graph has {components} components, and each gets a tree of its own"
    if problem.scale.capacities and (closed := problem.scale.capacities.originals.count(0)):
        yield f"kept out of the tree for a capacity of 0: {closed} link{'s' * (closed > 1)}"


def summary(outcome: Outcome, run: Run) -> Iterator[str]:
    yield f"{len(outcome.problem.names.nodes)} nodes, {outcome.problem.names.edge_count} edges"
    measure = outcome.problem.words.measure
    bounds = f"{outcome.lower} <= {measure} <= {outcome.upper}"
    if outcome.is_optimal:
        yield f"{measure} = {outcome.upper} (proved optimal)"
    elif run.options.is_close_enough(outcome.lower, outcome.upper):
        yield f"{bounds} (within the gap)"
    else:
        cause = "interrupted" if run.is_stopped else "try a longer --time-limit"
        yield f"{bounds} (not proved; {cause})"
    yield f"lower bound: {outcome.reason}"
    if len(outcome.tree):
        yield printable(_busiest_link(outcome))
    yield from _changes(outcome)
    yield from map(printable, why_overloaded(outcome))
    yield from problem_lines(outcome)
    yield from _remarks(outcome)


def verdict(outcome: Outcome, k: float, answer: bool | None) -> Iterator[str]:
    problem, measure = outcome.problem, outcome.problem.words.measure
    if answer is None:
        yield f"undecided: {outcome.lower} <= {measure} <= {outcome.upper}"
    else:
        yield f"yes: {measure} <= {k}" if answer else f"no: {measure} > {k}"
    if answer is False and outcome.bound.kind == "stored":
        yield f"lower bound: {outcome.reason}"
    if answer is False and (problem.model.capacity or problem.model.has_demands):
        yield from map(printable, why_it_does_not_fit(outcome, k))
    yield from problem_lines(outcome)


def problem_lines(outcome: Outcome) -> Iterator[str]:
    yield printable(f"problem: {problem_in_words(outcome.problem)}")
    yield from map(printable, unused_lines(outcome))


def unused_lines(outcome: Outcome) -> Iterator[str]:
    if unused := unused_attributes(outcome.problem):
        yield f"not used: {unused}; see --weight, --tree-weight, --capacity and --partition"
