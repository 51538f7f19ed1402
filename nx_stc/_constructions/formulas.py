"""Checking formulas and assignments."""

import numbers
from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import TypeAlias

from nx_stc._constructions.blueprint import BadArgument

Clauses: TypeAlias = Iterable[Iterable[int]]

_KINDS = {(3, 0): "3P", (2, 0): "2P", (0, 2): "2N"}


def checked_cnf(clauses: Clauses) -> list[list[int]]:
    formula = []
    for c, clause in enumerate(clauses):
        literals = list(clause) if isinstance(clause, Iterable) else [None]
        if not all(isinstance(literal, numbers.Integral) and literal for literal in literals):
            raise BadArgument(f"clause {c}, {clause!r}, is not a list of non-zero integers")
        formula.append([int(literal) for literal in literals if literal])
    return formula


def clause_kind(clause: list[int]) -> str:
    positive = sum(literal > 0 for literal in clause)
    return _KINDS.get((positive, len(clause) - positive), "")


def checked_m2p1n(clauses: Clauses) -> list[list[int]]:
    formula = checked_cnf(clauses)
    if not formula:
        raise BadArgument("the formula has no clauses")
    home: dict[tuple[int, str], int] = {}
    shared: dict[tuple[int, int], int] = {}
    for c, clause in enumerate(formula):
        kind, variables = clause_kind(clause), sorted(map(abs, clause))
        if not kind:
            raise BadArgument(
                f"clause {c}, {clause}, is not 3 positive, 2 positive or 2 negative literals"
            )
        if len(set(variables)) < len(variables):
            raise BadArgument(f"clause {c}, {clause}, repeats a variable")
        for x in variables:
            if (other := home.setdefault((x, kind), c)) != c:
                raise BadArgument(f"variable {x} is in two {kind}-clauses, {other} and {c}")
        for x, y in combinations(variables, 2):
            if (other := shared.setdefault((x, y), c)) != c:
                raise BadArgument(f"clauses {other} and {c} share the variables {x} and {y}")
    for x, _ in home:
        for kind in _KINDS.values():
            if (x, kind) not in home:
                raise BadArgument(f"variable {x} is in no {kind}-clause")
    return formula


def truth_of(assignment: Mapping[int, bool], variables: Iterable[int]) -> dict[int, bool]:
    if not isinstance(assignment, Mapping):
        raise BadArgument("an assignment is a dict from variables to True or False")
    for x in variables:
        if assignment.get(x) not in (True, False):
            raise BadArgument(f"the assignment makes variable {x} neither True nor False")
    return {x: bool(assignment[x]) for x in variables}
