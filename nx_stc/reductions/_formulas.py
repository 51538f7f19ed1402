"""Checking, drawing and reading formulas."""

from contextlib import suppress
from random import Random

import networkx as nx

from nx_stc._common.types import (
    Readable,
    Seed,
)
from nx_stc._constructions.blueprint import BadArgument, whole_number
from nx_stc._constructions.formulas import Clauses, checked_m2p1n
from nx_stc._files.text import Text

_MOST_VARIABLES = 6_000_000  # a few gigabytes


def validate_m2p1n(clauses: Clauses) -> None:
    """Check that a formula is (M2P1N), the form that the reductions start from.

    Each clause has three positive, two positive or two negative literals. Each variable is in
    exactly one clause of each kind, and two clauses share at most one variable.

    Parameters
    ----------
    clauses : iterable of lists of int
        The formula.

    Raises
    ------
    ValueError
        Naming the clause (from 0) or the variable that breaks a rule.

    Examples
    --------
    >>> from nx_stc import reductions
    >>> reductions.validate_m2p1n(reductions.random_m2p1n_formula(6, seed=1))
    >>> try:
    ...     reductions.validate_m2p1n([[1, -2]])
    ... except ValueError as error:
    ...     print(error)
    clause 0, [1, -2], is not 3 positive, 2 positive or 2 negative literals
    """
    checked_m2p1n(clauses)


class RandomFormula(list[list[int]]):
    """A list of clauses, as returned by :func:`random_m2p1n_formula`.

    Attributes
    ----------
    solution : dict or None
        The planted assignment, which satisfies the formula, or None if none was planted.
    """

    solution: dict[int, bool] | None = None


def random_m2p1n_formula(n: int, seed: Seed = None, *, planted: bool = False) -> RandomFormula:
    """Return a random (M2P1N) formula on the variables 1 to `n`.

    About half the formulas on 12 or 24 variables are satisfiable, hardly any large ones, and none
    on 6. :func:`validate_m2p1n` defines the form.

    Parameters
    ----------
    n : int
        The number of variables: a positive multiple of 6, at most 6,000,000.
    seed : int or random state, optional
        Makes the formula the same each time.
    planted : bool, default False
        Whether to choose an assignment first, and draw only clauses that it satisfies.

    Returns
    -------
    RandomFormula
        A list of clauses, with any planted assignment as its `solution`.

    Raises
    ------
    ValueError
        If `n` is not such a number, or is 6 with `planted`.

    Examples
    --------
    >>> from nx_stc import reductions
    >>> formula = reductions.random_m2p1n_formula(12, seed=1, planted=True)
    >>> all(any(formula.solution[abs(x)] == (x > 0) for x in clause) for clause in formula)
    True
    """
    if whole_number("n", n, 6) % 6:
        raise BadArgument(f"n must be a multiple of 6, not {n}")
    if n > _MOST_VARIABLES:
        raise BadArgument(f"n is {n:,}, past the limit of {_MOST_VARIABLES:,} variables")
    if planted and n == 6:
        raise BadArgument("no formula on 6 variables is satisfiable, so none can be planted")
    rng = nx.utils.create_py_random_state(seed)
    while True:
        formula = _draw(n, rng, planted)
        with suppress(BadArgument):  # a constant share of draws is valid
            checked_m2p1n(formula)
            return formula


def _draw(n: int, rng: Random, planted: bool) -> RandomFormula:
    variables = list(range(1, n + 1))
    rng.shuffle(variables)
    true = set(variables[: n // 2])

    def groups(size: int) -> list[list[int]]:
        count = n // size
        rng.shuffle(variables)
        if planted:  # a true variable leads each group; in pairs, that leaves a false one for each
            leaders = [x for x in variables if x in true][:count]
            rest = sorted(set(variables) - set(leaders))
            rng.shuffle(rest)
            variables[:] = leaders + rest
        return [sorted(variables[i::count]) for i in range(count)]

    formula = RandomFormula(groups(3) + groups(2) + [[-x, -y] for x, y in groups(2)])
    if planted:
        formula.solution = {x: x in true for x in range(1, n + 1)}
    return formula


def read_dimacs_cnf(path: Readable) -> list[list[int]]:
    """Return the clauses of a DIMACS CNF file, the usual format of SAT solvers.

    Parameters
    ----------
    path : path or open file
        The file, with its header ``p cnf VARIABLES CLAUSES``.

    Returns
    -------
    list of lists of int
        The formula. :func:`cnf_to_m2p1n` brings it into the form that the reductions need.

    Raises
    ------
    ValueError
        Naming the line, if the file is malformed or does not match its header.

    Examples
    --------
    >>> import io
    >>> from nx_stc import reductions
    >>> reductions.read_dimacs_cnf(io.StringIO("p cnf 2 2\\n1 -2 0\\n2 0"))
    [[1, -2], [2]]
    """
    text = Text.read(path)
    clauses: list[list[int]] = [[]]
    variables = declared = None
    for number, line in text.lines(comments=("c", "#")):
        words = line.split()
        if words[0] == "%":  # SATLIB's files end so
            break
        if words[0] == "p":
            if declared is not None or len(words) != 4 or words[1] != "cnf":
                raise text.error(number, "expected one header, 'p cnf VARIABLES CLAUSES'")
            variables, declared = (text.integer(number, word) for word in words[2:])
            continue
        for literal in (text.integer(number, word) for word in words):
            if variables is not None and abs(literal) > variables:
                raise text.error(
                    number, f"variable {abs(literal)} is past the header's {variables}"
                )
            if literal:
                clauses[-1].append(literal)
            else:
                clauses.append([])
    if not clauses[-1]:
        clauses.pop()
    if declared is None:
        raise text.error(None, "there is no header 'p cnf VARIABLES CLAUSES'")
    if len(clauses) != declared:
        raise text.error(
            None, f"the header declares {declared} clauses, but there are {len(clauses)}"
        )
    return clauses
