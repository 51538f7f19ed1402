"""Take out or loosen each guard of the checker, with mutmut; list those that no test misses.

    python -m tests.verify.mutate [--max-children N] [PATTERN ...]

It exits with 1 if a mutant survives that harmless_mutants.txt does not explain.
"""

import shutil
import sys
from pathlib import Path

import libcst as cst
import libcst.matchers
from mutmut import __main__ as mutmut
from mutmut.mutation.diff_apply import get_diff_for_mutant
from mutmut.mutation.mutators import mutation_operators

ANY_NUMBER = "range(-(2**70), 2**70)"
NEAR_MISSES = {
    cst.LessThan: [cst.LessThanEqual],
    cst.LessThanEqual: [cst.LessThan],
    cst.GreaterThan: [cst.GreaterThanEqual],
    cst.GreaterThanEqual: [cst.GreaterThan],
}
HALVES = [cst.LessThanEqual, cst.GreaterThanEqual]


def source(node):
    return cst.Module([]).code_for_node(node)


def lenient_calls(call):
    """A guard that is a call checks nothing, or allows more."""
    name = source(call.func).rpartition(".")[2]
    arguments = [source(argument.value) for argument in call.args]
    codes = []
    if name.lstrip("_").startswith("require"):
        codes = ["None"]
    elif name in ("whole", "wholes", "real", "listed"):
        codes = [f"({arguments[0]})"]
    elif name == "rows":
        codes = [f"rows({arguments[0]}, [{ANY_NUMBER}] * len({arguments[1]}), {arguments[2]})"]
    elif name == "take_below":
        codes = [f"{source(call.func)}({arguments[0]} + 1, {arguments[1]})"]
    elif name == "take_vertex":
        codes = [f"{source(call.func.value)}.take()"]
    yield from map(cst.parse_expression, codes)
    if name == "require":  # an equation holds only one way
        for comparison in cst.matchers.findall(call.args[0], cst.matchers.Comparison()):
            for link in comparison.comparisons:
                if isinstance(link.operator, cst.Equal) and "len(" in source(comparison):
                    yield from (call.deep_replace(link.operator, half()) for half in HALVES)


def one_condition(both):
    return (
        side.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])
        for side in (both.left, both.right)
    )


def near_misses(link):
    return (link.with_changes(operator=kind()) for kind in NEAR_MISSES.get(type(link.operator), ()))


def no_refusal(branch):
    if cst.matchers.findall(branch.body.body[0], cst.matchers.Raise()):
        yield branch.with_changes(test=cst.Name("False"))


def survivors():
    """By name, the lines that each has put in."""
    mutants, _ = mutmut.collect_source_file_mutation_data(mutant_names=[])
    print(len(mutants), "mutants")
    for data, name, status in mutants:
        if mutmut.status_by_exit_code[status] in ("survived", "no tests"):
            lines = get_diff_for_mutant(name, path=data.path).splitlines()[2:]
            changes = (" ".join(line.split()) for line in lines if line[0] in "+-")
            yield name, " ".join(changes)


if __name__ == "__main__":
    mutation_operators[:] = [
        (cst.Call, "argument.removal", lenient_calls),
        (cst.BooleanOperation, "operator", one_condition),
        (cst.ComparisonTarget, "operator", near_misses),
        (cst.If, "keyword", no_refusal),
    ]
    shutil.rmtree("build/mutants", ignore_errors=True)  # it would keep tests that have since gone
    mutmut.cli(["run", *sys.argv[1:]], standalone_mode=False)
    lines = Path(__file__).with_name("harmless_mutants.txt").read_text().splitlines()
    harmless = [line.strip() for line in lines if line.startswith(" ")]
    unexplained = [
        f"{name}\n    {change}"
        for name, change in survivors()
        if not any(known in change.partition("+ ")[2] for known in harmless)
    ]
    sys.exit("\n".join(unexplained) or 0)
