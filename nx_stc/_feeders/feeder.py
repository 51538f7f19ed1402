"""The least loss of a feeder, as a kind of problem."""

import math
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_stc._common.messages import first_few
from nx_stc._common.types import Column, Graph, Tree
from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.bound import Bound
from nx_stc._core.model.capacities import Capacities
from nx_stc._core.model.feeder import Feeder
from nx_stc._core.model.graph import Floats, Ids
from nx_stc._core.model.instance import Instance
from nx_stc._feeders.lines import Lines
from nx_stc._feeders.loads import LEAST, Loads, LossScale, read_loads
from nx_stc._feeders.switching.circuit import State
from nx_stc._feeders.switching.steps import step_in_words, steps_between
from nx_stc._feeders.terms import (
    PerNode,
    Terms,
    load_values,
    read_ratings,
    read_resistances,
    read_sources,
)
from nx_stc._problem.feasibility import check_partition
from nx_stc._problem.matching import ListedTree, Match
from nx_stc._problem.model import PLAIN, Model
from nx_stc._problem.problem import Advice, UserProblem, Words
from nx_stc._problem.scale import TOLERANCE
from nx_stc._problem.scaling import statuses_of
from nx_stc._problem.sources import read
from nx_stc._problem.stored import (
    StoredKeys,
    StoredNames,
    graph_hash,
    hashable,
    stored_model,
    stored_values,
)
from nx_stc._problem.values import Numbers
from nx_stc._verify.format import fingerprint, json_name, name_keys

_WORDS = Words(
    *("loss", "this tree loses {}", "apparent power", "bus", "line", "source", "Open lines"),
    statement="A line loses its resistance × |S|², where S is its flow, in the units given.",
)


class Setting(NamedTuple):
    """What the source of a feeder knows beyond its graph. With a `voltage`, in words, a flow times
    `factor` is in kVA. A plan brings its own `advice`."""

    voltage: str = ""
    factor: int = 1
    labels: Sequence[str] = ()  # of the lines
    advice: Advice | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class FeederProblem(UserProblem):
    """Its `graph` has the sources joined, and only the lines `kept`, which a tree may use."""

    terms: Terms
    lines: Lines
    kept: Ids
    resistances: Numbers  # of all lines, as are any ratings
    ratings: Floats | None
    loads: Loads
    closed: Ids | None = None  # the lines that are closed now, even if they are no tree
    setting: Setting = field(default_factory=Setting)

    mark = "feeder"

    @classmethod
    def of(cls, G: Graph, terms: Terms, model: Model = PLAIN) -> Self:
        source = read(G, model)
        if model.given().keys() - {"partition"}:
            raise ValueError("a feeder's loss takes no weights, capacities, demands or p")
        statuses = statuses_of(source, model := source.settled(model))
        names, lines = source.names, Lines.of(source.names, read_sources(source, terms.sources))
        resistance = None if terms.resistance is None else source.own(terms.resistance)
        resistances = read_resistances(source, model, resistance)
        values, load = load_values(source, model, terms.load)
        loads = read_loads(values, lines.sources, names.nodes.__getitem__)

        included, excluded = (np.flatnonzero(statuses == x) for x in ("included", "excluded"))
        kept = lines.usable(included.astype(np.int32), excluded.astype(np.int32))
        none, ohms = np.zeros(len(kept), np.int64), resistances[kept] / loads.cases
        feeder, rating, ratings = Feeder(int(lines.sources[0]), loads.whole, ohms), None, None
        if terms.rating is not None:
            ratings = read_ratings(source, rating := source.own(terms.rating))
            with np.errstate(over="ignore"):  # rounding must not rule out a tree that keeps them
                room = (ratings[kept] * (1 + TOLERANCE / 2) + loads.error) / float(loads.unit)
            feeder = feeder.rated(room.clip(max=1e100))
        graph = Instance(
            *(len(names.nodes), lines.joined.tails[kept], lines.joined.heads[kept], none, none),
            capacities=Capacities.of(np.ones(len(kept), np.int32), (0, 1)),
            included=np.isin(kept, included) if len(included) else None,
            p=2,
            feeder=feeder,
        )
        error, ones = loads.error * math.sqrt(ohms.sum()), lines.given.w1
        scale = LossScale(
            (ones, ones), loads.unit, True, is_exact=False, root_error=error, penalty=feeder.penalty
        )
        stated = Terms([names.nodes[v] for v in lines.sources.tolist()], resistance, load, rating)
        return cls(
            *(source, model, graph, scale, statuses, None, lines.sources),
            terms=stated, lines=lines, kept=kept, resistances=resistances, ratings=ratings,
            loads=loads,
        )  # fmt: skip

    def from_present_state(self, closed: Tree, max_changes: int | None) -> tuple[Self, str | None]:
        """With these lines as its initial tree, if they are one; and if not, why."""
        try:
            return self.starting_from(self.tree_ids(closed), max_changes), None
        except nx.NetworkXError as error:
            fault = str(error).replace("T is not a tree: its edge", "the line")
        if max_changes is None:
            return self, fault
        with suppress(nx.NetworkXError):  # which a cycle raises
            ids = Match(self.names, self.source.listed(closed, self.attributes)).edges
            failed = np.flatnonzero(self.statuses == "excluded").astype(np.int32)
            if not (self.lines.loop_in(ids) or self.lines.unsupplied(np.r_[ids, failed])):
                start = np.flatnonzero(np.isin(self.kept, ids)).astype(np.int32)
                return self.starting_from(start, max_changes), fault
        raise nx.NetworkXError(
            f"a limit on changes needs one supply for each bus to start from, but {fault}; "
            "after a fault, mark its line as out of service"
        )

    def require_solution(self, tree: Ids, bound: Bound) -> None:
        if not (overloads := self.overloads(tree)):
            return
        trees = "no tree" if self.graph.changes is None else "no tree with so few changes"
        fault = f"in the best one found, {first_few(overloads, len(overloads))}"
        assert self.graph.feeder is not None
        if bound.value >= self.graph.feeder.penalty:
            raise nx.NetworkXUnfeasible(f"it is proved that {trees} keeps the ratings; {fault}")
        raise nx.NetworkXAlgorithmError(
            f"{trees} that keeps the ratings was found in the time, but one may exist; {fault}"
        )

    def overloads(self, tree: Ids) -> list[str]:
        """In words, worst first."""
        if self.ratings is None or (feeder := self.graph.feeder) is None:
            return []
        penalties = feeder.losses(self.graph, tree)
        worst = np.argsort(-penalties)[: np.count_nonzero(penalties >= feeder.penalty)]
        return [
            f"line {self.names.describe(e)!r} carries {flow:.6g}, above {self.ratings[e]:.6g}"
            for e, flow in zip(self.kept[tree[worst]], self.heat(tree)[worst], strict=True)
        ]

    @property
    def links(self) -> Instance:
        return self.lines.given

    @property
    def closed_links(self) -> Ids | None:
        return super().closed_links if self.closed is None else self.closed

    @property
    def attributes(self) -> list[Hashable]:
        names = self.model.partition, self.terms.resistance, self.terms.rating
        return [name for name in names if isinstance(name, str)]

    def restated(self, G: Graph, keywords: Mapping[str, object]) -> Self:
        return self.of(G, self.terms, self.model.overridden(keywords))

    def matched(self, listed: ListedTree, may_have_failed: bool = False) -> Ids:
        """Of the parallel lines that may be meant, the allowed one of least resistance."""
        match = Match(self.names, listed)
        ranks = [self.resistances[match.edges]]
        if self.statuses is not None:
            own = self.statuses[match.edges]
            ranks = [own != "included", own == "excluded", *ranks]
        if loop := self.lines.loop_in(ids := match.best(*ranks)):
            raise nx.NetworkXError(f"the closed lines {loop}")
        if stranded := self.lines.unsupplied(ids):
            raise nx.NetworkXError(f"the closed lines do not supply {stranded}")
        ids = ids[np.isin(ids, self.kept)] if may_have_failed else ids
        check_partition(self.statuses, self.names, ids)
        return np.searchsorted(self.kept, ids).astype(np.int32)

    def link_ids(self, tree: Ids) -> Ids:
        return self.kept[tree]

    def flows(self, tree: Ids) -> NDArray[np.complex128]:
        """Away from the source, on each line of `tree` in each case. Loads are summed exactly."""
        forest, below = self.graph.edge_graph(tree), self.loads.exact.copy()
        places, order, _ = breadth_first(forest, int(self.lines.sources[0]))
        fed, parts = order[1 : len(tree) + 1], np.empty((len(tree), below.shape[1]))
        parents = forest.tails[places] ^ forest.heads[places] ^ fed
        for v, parent in np.c_[fed, parents][::-1].tolist():
            below[parent] += below[v]
        parts[places] = below[fed] / self.loads.denominator
        return parts.view(complex)

    def value(self, tree: Ids) -> float:
        return math.fsum(self.edge_values(tree))

    def edge_values(self, tree: Ids) -> list[float]:
        flows = self.flows(tree)
        squares = (flows * flows.conj()).real.mean(axis=1)
        return (self.resistances[self.kept[tree]] * squares).tolist()

    def heat(self, tree: Ids) -> Floats:
        return np.abs(self.flows(tree)).max(axis=1)

    def figures(self, tree: Ids) -> dict[str, Column]:
        """A line's flow is that of its heaviest case."""
        flows = self.flows(tree)
        peaks = flows[np.arange(len(tree)), np.abs(flows).argmax(axis=1)]
        figures: dict[str, Column] = {
            "loss": self.edge_values(tree),
            "real_flow": peaks.real.tolist(),
            "reactive_flow": peaks.imag.tolist(),
        }
        if self.ratings is not None:
            shares = np.abs(peaks) / self.ratings[self.kept[tree]].clip(LEAST)
            figures["loading"] = np.round(100 * shares, 2).tolist()
        return figures

    def details(self, tree: Ids) -> dict[str, Column]:
        figures, lines = self.figures(tree), self.kept[tree]
        powers = {"flow": self.heat(tree), "loss": figures["loss"]}
        powers |= {"real": figures["real_flow"], "reactive": figures["reactive_flow"]}
        if self.ratings is not None:
            powers["rating"] = self.ratings[lines]
        columns = {key: (self.setting.factor * np.array(x)).tolist() for key, x in powers.items()}
        if self.ratings is not None:
            columns["loading"] = (powers["flow"] / self.ratings[lines].clip(LEAST)).tolist()
        return columns

    def advice(self, tree: Ids) -> Advice | None:
        """Steps that overload the fewest lines come first. If no state is given, all are closed."""
        if self.setting.advice is not None:
            return self.setting.advice
        lines, now, labels = np.arange(self.links.m), self.in_use, self.setting.labels
        labels = labels or [
            f"{u} - {v}" for u, v in self.names.pairs(self.links.tails, self.links.heads)
        ]
        goal = tuple(np.delete(lines, self.kept[tree]).tolist())
        if (closed := self.closed_links) is None:
            return Advice([f"open {labels[line]}" for line in goal], None, self.value(tree))

        def overloads(state: State) -> int:
            own = np.flatnonzero(~np.isin(self.kept, state)).astype(np.int32)
            return len(self.overloads(own)) if len(own) == len(tree) else 0

        ends = (
            self.lines.joined,
            self.lines.sources[0],
            tuple(np.delete(lines, closed).tolist()),
            goal,
        )
        steps = [
            step_in_words(step, labels.__getitem__) for step in steps_between(*ends, overloads)
        ]
        before = self.value(now) if now is not None and len(now) == len(tree) else None
        remarks = [
            f"Overloaded now: {x}."
            for x in (self.overloads(now)[:3] if before and now is not None else ())
        ]
        return Advice(steps, before, self.value(tree), is_ordered=True, remarks=remarks)

    @property
    def words(self) -> Words:
        words, setting = _WORDS, self.setting
        if setting.voltage:
            formula = "A line loses its resistance × |S|² / V², where S is its flow and V is "
            words = words._replace(
                statement=f"{formula}{setting.voltage}.", unit="kW", factor=setting.factor
            )
        statement = f"{words.statement} The drop in voltage is left out."
        if (cases := self.loads.cases) > 1:
            statement += (
                f" Losses are means over {cases:,} cases, and flows are those of the heaviest."
            )
        if (changes := self.graph.changes) is not None:
            scope = f"among the trees that open at most {changes.most:,} of the closed lines, "
            words = words._replace(scope=scope)
        if setting.advice is not None:  # whose losses are those of a power flow
            words = words._replace(scope=f"in the model, {words.scope}")
        return words._replace(statement=statement)

    def stored(self) -> StoredKeys:
        terms, names, ohms = self.terms, self.names, self.resistances
        powers = [(v, row) for v, row in enumerate(self.loads.given) if any(row)]
        feeder = {
            "sources": json_name(terms.sources),
            "resistance": stored_values(names, terms.resistance, ohms),
            "loads": fingerprint(name_keys(names.nodes), ((v, v, *row) for v, row in powers)),
        }
        if isinstance(terms.load, Mapping):
            feeder["load_values"] = [[json_name(names.nodes[v]), *row] for v, row in powers]
        else:
            feeder["load"] = json_name(terms.load)
        if self.ratings is not None:
            ratings = [None if x == math.inf else x for x in self.ratings.tolist()]
            feeder["rating"] = stored_values(names, terms.rating, ratings)
            feeder["ratings"] = graph_hash(names, [ohms, ohms, ratings])
        columns = {"weight": ohms, "tree_weight": ohms, "partition": self.statuses}
        return stored_model(names, self.model, columns) | {"feeder": feeder | self.stored_changes()}

    def identity(self) -> tuple[object, ...]:
        keys = self.stored()
        return keys["graph"], keys["feeder"]["loads"], keys["feeder"].get("ratings")

    def stored_evidence(self, bound: Bound) -> StoredKeys:
        potentials, price = bound.evidence["potentials"], bound.evidence["change_price"]
        units = self._price_units()
        return {
            "potentials": (potentials * units).tolist(),
            "change_price": float(price * units[-1]),
        }

    @classmethod
    def from_stored(cls, G: Graph, stored: StoredNames, keys: StoredKeys) -> Self:
        feeder = keys["feeder"]
        load: PerNode = (name := hashable(feeder.get("load")))
        if "load_values" in feeder:
            rows = feeder["load_values"]
            load = {stored.node(bus): np.array(row, float).view(complex) for bus, *row in rows}
        sources = list(map(stored.node, feeder["sources"]))
        resistance, rating = (stored.per_edge(feeder.get(key)) for key in ("resistance", "rating"))
        problem = cls.of(G, Terms(sources, resistance, load, rating), stored.model(keys, name))
        return problem.with_stored_changes(stored, feeder)

    def evidence(self, keys: StoredKeys) -> StoredKeys:
        units = self._price_units()
        potentials = np.reshape(keys["potentials"], (-1, len(units))) / units
        return {"potentials": potentials, "change_price": keys["change_price"] / units[-1]}

    def _price_units(self) -> Floats:
        """What the core's potentials and its price are worth."""
        return float(self.scale.unit) ** np.r_[np.ones(2 * self.loads.cases), 2]
