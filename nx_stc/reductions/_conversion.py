"""From any CNF to an (M2P1N) formula."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count

from nx_stc._constructions.formulas import Clauses, checked_cnf, truth_of

_UNSATISFIABLE = [[1, 3, 5], [2, 4, 6], [1, 2], [3, 4], [5, 6], [-2, -3], [-4, -5], [-6, -1]]


class ConvertedFormula(list[list[int]]):
    """A list of (M2P1N) clauses, as returned by :func:`cnf_to_m2p1n`.

    Its variables are not those of the CNF that it came from. Its methods carry assignments between
    the two.
    """

    _variables: list[int]
    _splits: list[tuple[int, list[int]]]  # a fresh variable is true if neither literal is
    _copies: dict[int, range]  # of each variable: alternately itself and its negation

    def from_cnf_assignment(self, assignment: Mapping[int, bool]) -> dict[int, bool]:
        """Turn a satisfying assignment of the CNF into one of this formula.

        Parameters
        ----------
        assignment : dict
            True or False for each variable of the CNF. Whether it satisfies that is not checked.

        Returns
        -------
        dict
            True or False for each variable of this formula.

        Raises
        ------
        ValueError
            If a variable has no value.
        """
        truth = truth_of(assignment, self._variables)
        for x, literals in self._splits:
            truth[x] = not any(truth[abs(literal)] == (literal > 0) for literal in literals)
        return {
            y: truth.get(x, False) == (i % 2 == 0)
            for x, copies in self._copies.items()
            for i, y in enumerate(copies)
        }

    def to_cnf_assignment(self, assignment: Mapping[int, bool]) -> dict[int, bool]:
        """Turn a satisfying assignment of this formula into one of the CNF.

        Parameters
        ----------
        assignment : dict
            True or False for each variable of this formula. Whether it satisfies that is not
            checked.

        Returns
        -------
        dict
            True or False for each variable of the CNF.

        Raises
        ------
        ValueError
            If a variable that is needed has no value.
        """
        first = {x: self._copies[x][0] for x in self._variables if x in self._copies}
        truth = truth_of(assignment, list(first.values()))
        return {x: x in first and truth[first[x]] for x in self._variables}


def cnf_to_m2p1n(clauses: Clauses) -> ConvertedFormula:
    """Return an (M2P1N) formula, of linear size, that is satisfiable exactly if `clauses` is.

    Parameters
    ----------
    clauses : iterable of lists of int
        Any formula in conjunctive normal form.

    Returns
    -------
    ConvertedFormula
        A list of clauses that passes :func:`validate_m2p1n`, with methods that carry assignments
        to and from it.

    Raises
    ------
    ValueError
        If a clause is not a list of non-zero integers.

    Examples
    --------
    >>> from nx_stc import reductions
    >>> formula = reductions.cnf_to_m2p1n([[1, -2], [2]])
    >>> assignment = formula.from_cnf_assignment({1: True, 2: True})
    >>> formula.to_cnf_assignment(assignment)
    {1: True, 2: True}
    """
    cnf = checked_cnf(clauses)
    formula = ConvertedFormula()
    formula._variables = sorted({abs(literal) for clause in cnf for literal in clause})
    formula._splits, formula._copies = [], {}
    if [] in cnf:
        formula += [list(clause) for clause in _UNSATISFIABLE]
        return formula
    fresh = count(max(formula._variables, default=0) + 1)
    triples = _triples(cnf, fresh, formula._splits) or [[-next(fresh)] * 3]
    triples += _padding(triples, fresh)

    # A cycle of 2-clauses makes a variable's copies alternate, so every literal can be positive.
    occurrences = Counter(abs(literal) for triple in triples for literal in triple)
    unused: dict[int, Iterator[int]] = {}
    first = 1
    for x, total in sorted(occurrences.items()):
        y = formula._copies[x] = range(first, first + total)
        first += total
        unused[x], unused[-x] = iter(y[0::2]), iter(y[1::2])
        formula += [[y[i], y[i + 1]] for i in range(0, total, 2)]
        formula += [[-y[i - 1], -y[i]] for i in range(0, total, 2)]
    formula += [[next(unused[literal]) for literal in triple] for triple in triples]
    return formula


def _triples(
    cnf: list[list[int]], fresh: Iterator[int], splits: list[tuple[int, list[int]]]
) -> list[list[int]]:
    """Drop tautologies, split long clauses, and pad short ones by repeating a literal."""
    triples = []
    for clause in cnf:
        literals = list(dict.fromkeys(clause))
        if len(set(map(abs, literals))) < len(literals):
            continue
        while len(literals) > 3:
            pair, x = [literals.pop(), literals.pop()], next(fresh)
            splits.append((x, pair))
            triples.append([*pair, x])
            literals.append(-x)
        triples.append((literals * 3)[:3])
    return triples


def _padding(triples: list[list[int]], fresh: Iterator[int]) -> list[list[int]]:
    """Clauses that give each variable as many positive as negative uses, and at least two.

    They hold whenever their fresh variables are false.
    """
    uses = Counter(literal for triple in triples for literal in triple)
    padding = []
    for x in sorted(set(map(abs, uses))):
        for literal in x, -x:
            for _ in range(max(2, uses[x], uses[-x]) - uses[literal]):
                p, q = next(fresh), next(fresh)
                padding += [[p, p, -q], [q, q, -p], [-p, -q, literal]]
    return padding
