"""A store of clauses, with unit propagation. Variable x has the literals 2x (true) and 2x + 1."""

from collections import defaultdict

from nx_stc._verify.limits import Meter


class Formula:
    """Whatever satisfies the clauses added so far makes all of `true` true.

    Nothing does if it `is_refuted`. A clause is among the `watchers` of its first two literals, and
    is looked at when one of them becomes false.
    """

    def __init__(self, meter: Meter) -> None:
        self.is_refuted = False
        self.true: set[int] = set()
        self.watchers: dict[int, list[list[int]]] = defaultdict(list)
        self._meter = meter

    def add(self, clause: list[int]) -> None:
        if self.true.isdisjoint(clause):
            clause = [x for x in dict.fromkeys(clause) if x ^ 1 not in self.true]
            self._meter.hold(100 + 40 * len(clause))
            if len(clause) > 1:
                self.watchers[clause[0]].append(clause)
                self.watchers[clause[1]].append(clause)
            elif not clause or not self._propagate(clause, []):
                self.is_refuted = True

    def implies(self, clause: list[int]) -> bool:
        """Whether assuming the opposite leads to a conflict."""
        assumed: list[int] = []
        is_implied = self.is_refuted or not self._propagate([x ^ 1 for x in clause], assumed)
        self.true.difference_update(assumed)
        return is_implied

    def _propagate(self, literals: list[int], trail: list[int]) -> bool:
        """Make them true, and the last literal of any clause that has no other left; False if that
        cannot be. `trail` gets all that became true."""
        true, watchers = self.true, self.watchers
        for x in literals:
            if x ^ 1 in true:
                return False
            if x not in true:
                true.add(x)
                trail.append(x)
        for x in trail:
            false, is_consistent = x ^ 1, True
            clauses, watchers[false] = watchers[false], []
            work = 1 + len(clauses)
            for clause in clauses:
                if clause[0] == false:
                    clause[0], clause[1] = clause[1], false
                if is_consistent and clause[0] not in true:
                    work += len(clause)
                    for i in range(2, len(clause)):
                        if clause[i] ^ 1 not in true:
                            clause[1], clause[i] = clause[i], false
                            break
                    else:
                        if is_consistent := clause[0] ^ 1 not in true:
                            true.add(clause[0])
                            trail.append(clause[0])
                watchers[clause[1]].append(clause)
            self._meter.spend(work)
            if not is_consistent:
                return False
        return True
