"""The least loss of a feeder, as a kind of problem."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_stc._common.types import Column, Graph, Tree
from nx_stc._core.kernels.paths import breadth_first
from nx_stc._core.model.bound import Bound
from nx_stc._core.model.capacities import Capacities
from nx_stc._core.model.feeder import Feeder
from nx_stc._core.model.graph import Floats, Ids
from nx_stc._core.model.instance import Instance
from nx_stc._feeders.lines import Lines
from nx_stc._feeders.loads import Loads, LossScale, read_loads
from nx_stc._feeders.terms import (
    PerNode,
    Terms,
    load_values,
    read_max_changes,
    read_resistances,
    read_sources,
)
from nx_stc._problem.feasibility import check_partition
from nx_stc._problem.matching import ListedTree, Match
from nx_stc._problem.model import PLAIN, Model
from nx_stc._problem.problem import UserProblem, Words
from nx_stc._problem.scaling import statuses_of
from nx_stc._problem.sources import read
from nx_stc._problem.stored import StoredKeys, StoredNames, hashable, stored_model, stored_values
from nx_stc._problem.values import Numbers
from nx_stc._verify.format import fingerprint, json_name, name_keys

_WORDS = Words(
    *("loss", "this tree loses {}", "apparent power", "bus", "line", "source", "Open lines"),
    statement="Losses are resistance × |flow|², without the drop in voltage.",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class FeederProblem(UserProblem):
    """Its `graph` has the sources joined, and only the lines `kept`, which a tree may use."""

    terms: Terms
    lines: Lines
    kept: Ids
    resistances: Numbers  # of all lines
    loads: Loads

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
        none, ohms = np.zeros(len(kept), np.int64), resistances[kept].astype(float)
        graph = Instance(
            *(len(names.nodes), lines.joined.tails[kept], lines.joined.heads[kept], none, none),
            capacities=Capacities.of(np.ones(len(kept), np.int32), (0, 1)),
            included=np.isin(kept, included) if len(included) else None,
            p=2,
            feeder=Feeder(int(lines.sources[0]), loads.whole, ohms),
        )
        error, ones = loads.error * math.sqrt(ohms.sum()), lines.given.w1
        scale = LossScale((ones, ones), loads.unit, True, is_exact=False, root_error=error)
        stated = Terms([names.nodes[v] for v in lines.sources.tolist()], resistance, load)
        problem = cls(
            *(source, model, graph, scale, statuses, None, lines.sources),
            terms=stated, lines=lines, kept=kept, resistances=resistances, loads=loads,
        )  # fmt: skip
        start = None if terms.initial_tree is None else problem.tree_ids(terms.initial_tree)
        return problem.starting_from(start, terms.max_changes)

    def starting_from(self, start: Ids | None, max_changes: int | None) -> Self:
        if max_changes is None:
            return replace(self, start=start)
        most, graph = read_max_changes(max_changes), self.graph
        if start is None:
            raise ValueError("max_changes counts from an initial_tree, so it needs one")
        assert graph.feeder is not None
        is_initial = np.isin(np.arange(graph.m), start)
        feeder = replace(graph.feeder, initial=is_initial, max_changes=min(most, graph.m))
        terms = self.terms._replace(initial_tree=self.edge_names(np.sort(start)), max_changes=most)
        return replace(self, graph=replace(graph, feeder=feeder), terms=terms, start=start)

    def from_present_state(self, closed: Tree, max_changes: int | None) -> tuple[Self, str | None]:
        """With these lines as its initial tree; or unchanged, and why they are none."""
        try:
            start = self.tree_ids(closed)
        except nx.NetworkXError as error:
            fault = str(error).replace("T is not a tree: its edge", "the line")
            if max_changes is not None:
                raise nx.NetworkXError(
                    f"a limit on changes needs one supply for each bus to start from, but {fault}"
                ) from None
            return self, fault
        return self.starting_from(start, max_changes), None

    @property
    def links(self) -> Instance:
        return self.lines.given

    @property
    def attributes(self) -> list[Hashable]:
        return [x for x in (self.model.partition, self.terms.resistance) if isinstance(x, str)]

    def restated(self, G: Graph, keywords: Mapping[str, object]) -> Self:
        return self.of(G, self.terms, self.model.overridden(keywords))

    def matched(self, listed: ListedTree) -> Ids:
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
        check_partition(self.statuses, self.names, ids)
        return np.searchsorted(self.kept, ids).astype(np.int32)

    def link_ids(self, tree: Ids) -> Ids:
        return self.kept[tree]

    def _flows(self, tree: Ids) -> NDArray[np.complex128]:
        """Away from the source, on each line of `tree`. The loads are summed exactly."""
        forest, below = self.graph.edge_graph(tree), list(self.loads.exact)
        places, order, _ = breadth_first(forest, int(self.lines.sources[0]))
        fed, flows, denominator = order[1 : len(tree) + 1], [0j] * len(tree), self.loads.denominator
        parents = forest.tails[places] ^ forest.heads[places] ^ fed
        for place, v, parent in np.c_[places, fed, parents][::-1].tolist():
            (p, q), (more_p, more_q) = below[v], below[parent]
            flows[place] = complex(p / denominator, q / denominator)
            below[parent] = p + more_p, q + more_q
        return np.array(flows, complex)

    def value(self, tree: Ids) -> float:
        return math.fsum(self.edge_values(tree))

    def edge_values(self, tree: Ids) -> list[float]:
        flows = self._flows(tree)
        return (self.resistances[self.kept[tree]] * (flows * flows.conj()).real).tolist()

    def heat(self, tree: Ids) -> Floats:
        return np.abs(self._flows(tree))

    def figures(self, tree: Ids) -> dict[str, Column]:
        flows, losses = self._flows(tree), self.edge_values(tree)
        return {
            "loss": losses,
            "real_flow": flows.real.tolist(),
            "reactive_flow": flows.imag.tolist(),
        }

    def details(self, tree: Ids) -> dict[str, Column]:
        columns = self.heat(tree).tolist(), *self.figures(tree).values()
        return dict(zip(("flow", "loss", "real", "reactive"), columns, strict=True))

    @property
    def words(self) -> Words:
        if (most := self.terms.max_changes) is None:
            return _WORDS
        return _WORDS._replace(
            scope=f"among the trees that open at most {most:,} of the closed lines, "
        )

    def stored(self) -> StoredKeys:
        terms, names, ohms = self.terms, self.names, self.resistances
        powers = [(v, p, q) for v, (p, q) in enumerate(self.loads.given) if p or q]
        feeder = {
            "sources": json_name(terms.sources),
            "resistance": stored_values(names, terms.resistance, ohms),
            "loads": fingerprint(name_keys(names.nodes), ((v, v, p, q) for v, p, q in powers)),
        }
        if isinstance(terms.load, Mapping):
            feeder["load_values"] = [[json_name(names.nodes[v]), p, q] for v, p, q in powers]
        else:
            feeder["load"] = json_name(terms.load)
        if terms.max_changes is not None:
            feeder["initial_tree"] = json_name(terms.initial_tree)
            feeder["max_changes"] = terms.max_changes
        columns = {"weight": ohms, "tree_weight": ohms, "partition": self.statuses}
        return stored_model(names, self.model, columns) | {"feeder": feeder}

    def identity(self) -> tuple[object, ...]:
        keys = self.stored()
        return keys["graph"], keys["feeder"]["loads"]

    def stored_evidence(self, bound: Bound) -> StoredKeys:
        potentials, price = bound.evidence["potentials"], bound.evidence["change_price"]
        units = self._price_units()
        return {
            "potentials": (potentials * units).tolist(),
            "change_price": float(price * units[2]),
        }

    @classmethod
    def from_stored(cls, G: Graph, stored: StoredNames, keys: StoredKeys) -> Self:
        feeder = keys["feeder"]
        load: PerNode = (name := hashable(feeder.get("load")))
        if "load_values" in feeder:
            load = {stored.node(bus): complex(p, q) for bus, p, q in feeder["load_values"]}
        sources, resistance = map(stored.node, feeder["sources"]), feeder["resistance"]
        initial = stored.edges(feeder["initial_tree"]) if "max_changes" in feeder else None
        terms = Terms(
            [*sources], stored.per_edge(resistance), load, initial, feeder.get("max_changes")
        )
        return cls.of(G, terms, stored.model(keys, name))

    def evidence(self, keys: StoredKeys) -> StoredKeys:
        units = self._price_units()
        potentials = np.reshape(keys["potentials"], (-1, 3)) / units
        return {"potentials": potentials, "change_price": keys["change_price"] / units[2]}

    def _price_units(self) -> Floats:
        """What the core's two potentials and its price are worth."""
        return float(self.scale.unit) ** np.array([1, 1, 2])
