"""The two reductions from (M2P1N)-SAT. Variables and clauses are drawn in rings round the root."""

import cmath
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from networkx.utils import UnionFind

from nx_stc._constructions.blueprint import BadArgument, Blueprint, Sketch
from nx_stc._constructions.expansion import Expansion
from nx_stc._constructions.formulas import Clauses, checked_m2p1n, clause_kind, truth_of
from nx_stc._constructions.gadgets import add_flower

Edge: TypeAlias = tuple[int, int]


class SatGraph(ABC):
    """A double-weighted graph with stc <= `k` exactly if the formula is satisfiable.

    `_trunk` is the part of the tree that does not depend on the assignment, and ``_link[c, x]`` the
    edge from clause number c to its variable x.
    """

    degree: int
    k: int

    def __init__(self, clauses: Clauses) -> None:
        self.clauses = checked_m2p1n(clauses)
        self.variables = sorted({abs(literal) for clause in self.clauses for literal in clause})
        self._sketch = Sketch()
        self._trunk: list[Edge] = []
        self._link: dict[tuple[int, int], Edge] = {}
        self._variable_at: dict[int, int] = {}
        self._clause_at: dict[int, int] = {}
        self._build()

    @abstractmethod
    def _build(self) -> None: ...

    @abstractmethod
    def _false_variables(self, tree: set[frozenset[int]]) -> set[int]: ...

    def blueprint(self) -> Blueprint:
        plan = self._sketch.blueprint(k=self.k, degree=self.degree, clauses=self.clauses)
        for key, column in ("variable", self._variable_at), ("clause", self._clause_at):
            plan.node_data[key] = [column.get(v) for v in range(plan.n)]
        return plan

    def tree(self, assignment: Mapping[int, bool]) -> list[Edge]:
        """Each clause hangs from a variable that satisfies it."""
        truth = truth_of(assignment, self.variables)
        tree = list(self._trunk)
        for c, clause in enumerate(self.clauses):
            satisfying = [
                abs(literal) for literal in clause if truth[abs(literal)] == (literal > 0)
            ]
            if not satisfying:
                raise BadArgument(f"the assignment does not satisfy clause {c}, {clause}")
            tree.append(self._link[c, satisfying[0]])
        return tree

    def assignment(self, tree: Iterable[Edge]) -> dict[int, bool]:
        false = self._false_variables(set(map(frozenset, tree)))
        return {x: x not in false for x in self.variables}

    def _negative_links(self) -> list[tuple[int, int, Edge]]:
        return [(c, x, edge) for (c, x), edge in self._link.items() if self.clauses[c][0] < 0]


def _on_circle(radius: float, i: float, count: int) -> complex:
    return cmath.rect(radius, 2 * cmath.pi * (i + 0.5) / count)


class DegreeFour(SatGraph):
    """The paper's Appendix A."""

    degree = 4

    def _build(self) -> None:
        sketch, clauses = self._sketch, self.clauses
        self.k = k = 3 * len(clauses) + 5
        vertex, anchored = {}, []
        for i, x in enumerate(self.variables):
            vertex[x] = sketch.vertex("variable", _on_circle(2.2, i, len(self.variables)))
            self._variable_at[vertex[x]] = x
            anchored.append((vertex[x], 1, k - 5))
        for c, clause in enumerate(clauses):
            kind = clause_kind(clause)
            v = sketch.vertex(f"{kind}-clause", _on_circle(3.2, c, len(clauses)))
            self._clause_at[v] = c
            for x in map(abs, clause):
                self._link[c, x] = sketch.edge(v, vertex[x], 1, k - 3 if kind == "2N" else k - 2)
            if kind != "3P":
                anchored.append((v, 2 if kind == "2N" else 1, k - 1))

        anchored.sort(
            key=lambda entry: cmath.phase(complex(*sketch.positions[entry[0]])) % cmath.tau
        )
        roots, count = [], len(anchored)
        for i, (v, weight, tree_weight) in enumerate(anchored):
            first, second = (
                sketch.vertex("root", _on_circle(1, i + d, count)) for d in (-0.25, 0.25)
            )
            terminal = sketch.vertex("terminal", _on_circle(1.3, i, count))
            self._trunk += [sketch.edge(first, second), sketch.edge(first, terminal)]
            sketch.edge(second, terminal)
            anchor = sketch.edge(v, terminal, weight, tree_weight)
            if v in self._variable_at:
                self._trunk.append(anchor)
            roots.append((first, second))
        cycle = [sketch.edge(roots[i - 1][1], roots[i][0], 2) for i in range(count)]
        self._trunk += cycle[1:]

    def _false_variables(self, tree: set[frozenset[int]]) -> set[int]:
        return {x for _, x, edge in self._negative_links() if frozenset(edge) in tree}


class DegreeThree(SatGraph):
    """The paper's Section 3."""

    degree = 3

    def _build(self) -> None:
        sketch, clauses, n = self._sketch, self.clauses, len(self.variables)
        # Twice the number of edges: the graph is cubic, with 55 vertices for every 3 variables.
        self.k = k = 55 * n
        self._center: dict[int, int] = {}
        self._corners: dict[int, dict[str, int]] = {}
        root = add_flower(sketch, 5 * n // 2, k, radius=1.6)
        self._trunk += root.tree
        to_root: list[tuple[int, int]] = []  # vertices, with the tree weights of their edges

        for i, x in enumerate(self.variables):
            middle = _on_circle(2.5, i, n)
            corners = self._corners[x] = {
                kind: sketch.vertex(f"variable-{kind}", middle * (1 + 0.6 / n * 1j**turn))
                for turn, kind in enumerate(("2N", "2P", "root", "3P"))
            }
            cycle = list(corners.values())
            self._variable_at |= dict.fromkeys(cycle, x)
            self._trunk += [sketch.edge(cycle[j - 1], cycle[j]) for j in range(4)][1:]
            to_root.append((corners["root"], k - 5))

        for c, clause in enumerate(clauses):
            kind, middle = clause_kind(clause), _on_circle(3.8, c, len(clauses))
            first = len(sketch.roles)
            if kind == "2N":
                flower = add_flower(sketch, 4, k, middle, 3.5 / n)
                self._trunk += flower.tree
                self._center[c], ports = flower.center, flower.terminals
            else:
                ports = [sketch.vertex(f"{kind}-clause", middle)] * 3
            self._clause_at |= dict.fromkeys(range(first, len(sketch.roles)), c)
            for port, x in zip(ports, map(abs, clause), strict=False):
                self._link[c, x] = sketch.edge(port, self._corners[x][kind])
            to_root += [(port, k - 1) for port in ports[len(clause) :]]

        to_root.sort(
            key=lambda entry: cmath.phase(complex(*sketch.positions[entry[0]])) % cmath.tau
        )
        self._external = set(self._link.values())
        for (v, tree_weight), terminal in zip(to_root, root.terminals, strict=True):
            anchor = sketch.edge(v, terminal, 1, tree_weight)
            self._external.add(anchor)
            if v in self._variable_at:
                self._trunk.append(anchor)

    def _false_variables(self, tree: set[frozenset[int]]) -> set[int]:
        """Those that the tree traverses from the centre of their negative clause."""
        external = tree & set(map(frozenset, self._external))
        joined = UnionFind()
        for edge in tree - external:
            joined.union(*edge)
        outlets = {v for edge in external for v in edge}
        return {
            x
            for c, x, (port, entry) in self._negative_links()
            if frozenset((port, entry)) in tree
            and joined[port] == joined[self._center[c]]
            and any(
                v != entry and v in outlets and joined[v] == joined[entry]
                for v in self._corners[x].values()
            )
        }


def sat_graph(clauses: Clauses, degree: int) -> SatGraph:
    if degree not in (3, 4):
        raise BadArgument(f"degree must be 3 or 4, not {degree!r}")
    return DegreeThree(clauses) if degree == 3 else DegreeFour(clauses)


def reduction(clauses: Clauses, degree: int, expand: bool, max_edges: float | None) -> Blueprint:
    plan = sat_graph(clauses, degree).blueprint()
    return Expansion.of_blueprint(plan).blueprint(plan, max_edges) if expand else plan
