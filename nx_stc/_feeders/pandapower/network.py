"""A pandapower network as a graph for `least_loss_tree`, and a tree as a switched network."""

import json
import math
import numbers
from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress
from copy import deepcopy
from itertools import combinations
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from nx_stc._common.messages import first_few
from nx_stc._feeders.pandapower.elements import Branch, Elements
from nx_stc._feeders.pandapower.power_flow import import_pandapower
from nx_stc._feeders.pandapower.profiles import Frames, Profiles, fewest_cases

if TYPE_CHECKING:
    from pandapower import pandapowerNet


class Network:
    """In `graph`, resistance times the square of a flow in MVA is a loss in MW.

    Buses that closed switches join are one node, named by the first. An edge's key is the name of
    its element, such as "line 7", and `branches` has each by that name. Buses that cannot be
    supplied are left out, and listed as `unsupplied`.

    `node` has the node of each bus; `powers` and `voltages`, those of the nodes and sources in
    each case.
    """

    def __init__(
        self,
        net: "pandapowerNet",
        frames: Frames | None = None,
        keep_open: Iterable[int] | None = None,
        keep_closed: Iterable[int] | None = None,
    ) -> None:
        if not isinstance(net, import_pandapower().pandapowerNet):
            raise TypeError(f"expected a pandapower network, not {type(net).__name__}")
        self.net, self.profiles = net, (profiles := Profiles(net, frames))
        elements = Elements(net, profiles)
        self._switches, couplers = elements.line_switches, list(elements.couplers())
        fused = nx.empty_graph(elements.voltages)
        fused.add_edges_from(coupler.ends for coupler in couplers if not coupler.impedance)
        self.node: dict[Hashable, Hashable] = {
            bus: min(buses) for buses in nx.connected_components(fused) for bus in buses
        }
        self.voltages = {self.node[bus]: x for bus, x in elements.sources().items()}
        self.powers = {v: np.zeros(profiles.count, complex) for v in self.node.values()}
        for bus, power in elements.loads():
            self.powers[self.node[bus]] += power

        given = [*elements.branches(), *(coupler for coupler in couplers if coupler.impedance)]
        node = self.node | _shared_stars(_moved(x, self.node) for x in given)
        self.branches = {x.name: x for x in _joined(_moved(x, node) for x in given)}
        statuses = self._statuses(keep_open, "excluded")
        closed = self._statuses(keep_closed, "included")
        for name in sorted(statuses.keys() & closed)[:1]:
            raise ValueError(f"{name} is in both keep_open and keep_closed")
        statuses |= closed
        self.graph = self._graph(statuses)
        self.live = self._reached(x for x in self.branches.values() if x.is_closed)
        self._drop_unsupplied(statuses, are_faults_known=keep_open is not None)
        self.kept_open = [self.branches[x] for x, kind in statuses.items() if kind == "excluded"]

    @property
    def sources(self) -> list[Hashable]:
        return list(self.voltages)

    def _statuses(self, indices: Iterable[int] | None, status: str) -> dict[str, str]:
        """For those of these lines that could be switched. The others must already be so."""
        keyword = "keep_closed" if status == "included" else "keep_open"
        statuses: dict[str, str] = {}
        in_use = {name for x in self.branches.values() if x.is_closed for name in x.elements}
        if isinstance(indices, str) or not isinstance(indices, Iterable | None):
            raise TypeError(f"{keyword} must be a list of indices of lines, not {indices!r}")
        for index in () if indices is None else indices:
            if not isinstance(index, numbers.Integral) or index not in self.net.line.index:
                raise ValueError(f"{keyword} has {index!r}, which is no index of a line")
            if (branch := self.branches.get(name := f"line {index}")) and branch.line is not None:
                statuses[name] = status
            elif name in in_use and status == "excluded":
                raise ValueError(f"{name} has no switch to open; take it out of service")
            elif name not in in_use and status == "included":
                raise ValueError(f"{name} is out of service, so it cannot be kept closed")
        return statuses

    def _graph(self, statuses: dict[str, str]) -> nx.MultiGraph:
        G, loads = nx.MultiGraph(), fewest_cases(np.column_stack(list(self.powers.values())))
        for v, cases in zip(self.powers, loads.T.tolist(), strict=True):
            G.add_node(v, load=cases if len(cases) > 1 else cases[0], **_position(self.net, v))
        for name, x in self.branches.items():
            status = statuses.get(name, "included" if x.line is None else "open")
            G.add_edge(*x.ends, name, resistance=x.impedance.real, partition=status)
        return G

    def _reached(self, branches: Iterable[Branch]) -> set[Hashable]:
        G = nx.Graph(x.ends for x in branches)
        G.add_edges_from((..., source) for source in self.sources)
        return nx.node_connected_component(G, ...) - {...}

    def _drop_unsupplied(self, statuses: dict[str, str], are_faults_known: bool) -> None:
        """A bus is dark for a reason, and any open line beside it may be the one with the fault."""
        usable = [x for name, x in self.branches.items() if statuses.get(name) != "excluded"]
        cut_off = self.graph.nodes - self._reached(usable)
        if not are_faults_known:
            suspects = [x.line for x in usable if not (x.is_closed or self.live >= set(x.ends))]
            if suspects:
                raise ValueError(
                    "some buses have no supply, and a fault may be on any open line beside them: "
                    f"{first_few(map(str, suspects), len(suspects))}; name the faulted lines with "
                    "keep_open (--keep-open), which may be empty"
                )
            for v in sorted(v for v in self.powers.keys() & cut_off if self.powers[v].any())[:1]:
                raise nx.NetworkXUnfeasible(
                    f"no line that may be closed supplies the bus {v}; to plan for the others, "
                    "give keep_open (--keep-open), which may be empty"
                )
        self.unsupplied = [
            bus for bus in sorted(self.net.bus.index.tolist()) if self.node.get(bus) in cut_off
        ]
        self.graph.remove_nodes_from(cut_off)

    def isolated(self) -> list[int]:
        """The lines to keep open that the graph does not show as closed, yet need a switch opened.

        One that is open at one end could otherwise be energised again from its dark end.
        """
        return [
            x.line
            for x in self.kept_open
            if x.line is not None
            and (not self.graph.has_edge(*x.ends) if x.is_closed else self._has_dark_switch(x.line))
        ]

    def _has_dark_switch(self, line: int) -> bool:
        switches = self.net.switch.loc[self._switches.get(line, [])]
        nodes = map(self.node.get, switches.bus[switches.closed])
        return any(v in self.graph and v not in self.live for v in nodes)

    def switched(self, to_open: list[int], to_close: list[int]) -> "pandapowerNet":
        """A copy. It takes one switch to open a line; but all to close it, or to keep it open."""
        net, whole = deepcopy(self.net), {x.line for x in self.kept_open}
        if self._switches:
            opened = [i for x in to_open for i in self._switches[x][: None if x in whole else 1]]
            net.switch.loc[opened, "closed"] = False
            net.switch.loc[[i for line in to_close for i in self._switches[line]], "closed"] = True
        else:
            net.line.loc[to_open, "in_service"] = False
            net.line.loc[to_close, "in_service"] = True
        return net


def _moved(branch: Branch, node: dict[Hashable, Hashable]) -> Branch:
    u, v, idle_at = (node.get(bus, bus) for bus in (*branch.ends, branch.idle_at))
    return branch._replace(ends=(u, v), idle_at=idle_at)


def _shared_stars(branches: Iterable[Branch]) -> dict[Hashable, Hashable]:
    """Three-winding transformers with two buses in common are parallel, and take one star point."""
    buses = defaultdict(list)
    for branch in branches:
        if isinstance(star := branch.ends[1], str):
            buses[star].append(branch.ends[0])
    first: dict[frozenset[Hashable], Hashable] = {}
    shared: dict[Hashable, Hashable] = {}
    for star, own in buses.items():
        pairs = list(map(frozenset, combinations(own, 2)))
        shared[star] = next((first[pair] for pair in pairs if pair in first), star)
        first |= dict.fromkeys(pairs, shared[star])
    return shared


def _joined(branches: Iterable[Branch]) -> Iterable[Branch]:
    """Parallel branches that cannot be switched, as transformers often are, become one."""
    bundles = defaultdict(list)
    for branch in branches:
        if not (0 <= branch.impedance.real < math.inf and math.isfinite(branch.impedance.imag)):
            raise ValueError(f"the resistance of {branch.name} is negative, or not a number")
        if branch.line is not None:
            yield branch
        elif branch.ends[0] == branch.ends[1]:
            raise nx.NetworkXUnfeasible(
                f"{branch.name} cannot be opened, and closed switches join its ends in a cycle"
            )
        else:
            bundles[frozenset(branch.ends)].append(branch)
    for first, *others in bundles.values():
        for other in others:
            total = first.impedance + other.impedance
            impedance = first.impedance * other.impedance / total if total else 0j
            impedance = complex(max(0, impedance.real), impedance.imag)
            name, elements = f"{first.name} and {other.name}", first.elements + other.elements
            first = Branch(
                name, first.ends, impedance, elements, charging=first.charging + other.charging
            )
        yield first


def _position(net: "pandapowerNet", bus: Hashable) -> dict[str, Any]:
    """For pictures, if the bus has a point in GeoJSON."""
    with suppress(AttributeError, KeyError, TypeError, ValueError):
        return {"pos": tuple(json.loads(net.bus.geo.at[bus])["coordinates"][:2])}
    return {}
