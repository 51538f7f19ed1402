"""A pandapower network as a graph for `least_loss_tree`, and a tree as a switched network."""

import json
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress
from copy import deepcopy
from itertools import combinations
from typing import TYPE_CHECKING, Any

import networkx as nx

from nx_stc._feeders.pandapower.elements import Branch, Elements

if TYPE_CHECKING:
    from pandapower import pandapowerNet


class Network:
    """In `graph`, resistance times the square of a flow in MVA is a loss in MW.

    Buses that closed switches join are one node, named by the first. An edge's key is the name of
    its element, such as "line 7". `lines` has the edge of each line that may be switched, and
    `closed` the edges that are closed now. Buses that draw nothing and cannot be supplied are left
    out.
    """

    def __init__(self, net: "pandapowerNet") -> None:
        self._net, elements = net, Elements(net)
        self._switches, couplers = elements.line_switches, list(elements.couplers())
        fused = nx.empty_graph(elements.voltages)
        fused.add_edges_from(coupler.ends for coupler in couplers if not coupler.impedance)
        node: dict[Hashable, Hashable] = {
            bus: min(buses) for buses in nx.connected_components(fused) for bus in buses
        }
        self.sources = list(dict.fromkeys(node[bus] for bus in elements.sources()))
        self.graph = G = nx.MultiGraph()
        G.add_nodes_from((bus, {"load": 0j, **_position(net, bus)}) for bus in node.values())
        for bus, power in elements.loads():
            G.nodes[node[bus]]["load"] += power

        branches = [*elements.branches(), *(coupler for coupler in couplers if coupler.impedance)]
        node |= _shared_stars(x._replace(ends=_moved(x.ends, node)) for x in branches)
        self.lines: dict[int, tuple[Hashable, ...]] = {}
        self.closed: list[tuple[Hashable, ...]] = []
        for branch in _joined(x._replace(ends=_moved(x.ends, node)) for x in branches):
            status = "included" if branch.line is None else "open"
            G.add_edge(
                *branch.ends, branch.name, resistance=branch.impedance.real, partition=status
            )
            if branch.line is not None:
                self.lines[branch.line] = (*branch.ends, branch.name)
            if branch.is_closed:
                self.closed.append((*branch.ends, branch.name))
        self._drop_spare_buses()

    def _drop_spare_buses(self) -> None:
        G = self.graph
        needed = {*self.sources, *(v for v, load in G.nodes(data="load") if load)}
        spare = [part for part in nx.connected_components(G) if part.isdisjoint(needed)]
        self._drop(v for part in spare for v in part)

    def drop_dark_buses(self) -> None:
        """Those that have no supply now."""
        self._drop(self.graph.nodes - self._live_part().nodes)

    def _drop(self, buses: Iterable[Hashable]) -> None:
        (G := self.graph).remove_nodes_from(buses)
        self.lines = {index: edge for index, edge in self.lines.items() if G.has_edge(*edge)}
        self.closed = [edge for edge in self.closed if G.has_edge(*edge)]

    def _live_part(self) -> nx.MultiGraph:
        """What has a supply now, with one more node `...` that is joined to each source."""
        now = nx.MultiGraph(self.closed)
        now.add_edges_from((..., source) for source in self.sources)
        return now.subgraph(nx.node_connected_component(now, ...))

    def is_radial(self) -> bool:
        """Whether each bus with a load has just one supply now, and no other bus has more."""
        live, loads = self._live_part(), self.graph.nodes(data="load")
        return all(v in live for v, load in loads if load) and nx.is_tree(live)

    def changes(self, tree: Iterable[tuple[Hashable, ...]]) -> tuple[list[int], list[int]]:
        """The lines to open and to close."""
        now, then = ({edge[2] for edge in edges} for edges in (self.closed, tree))
        opening, closing = (
            sorted(int(index) for index, edge in self.lines.items() if edge[2] in names)
            for names in (now - then, then - now)
        )
        return opening, closing

    def switched(self, to_open: list[int], to_close: list[int]) -> "pandapowerNet":
        """A copy. It takes one switch to open a line, and all of them to close it."""
        net = deepcopy(self._net)
        if self._switches:
            net.switch.loc[[self._switches[line][0] for line in to_open], "closed"] = False
            net.switch.loc[[i for line in to_close for i in self._switches[line]], "closed"] = True
        else:
            net.line.loc[to_open, "in_service"] = False
            net.line.loc[to_close, "in_service"] = True
        return net


def _moved(
    ends: tuple[Hashable, Hashable], node: dict[Hashable, Hashable]
) -> tuple[Hashable, Hashable]:
    return node.get(ends[0], ends[0]), node.get(ends[1], ends[1])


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
            first = first._replace(name=f"{first.name} and {other.name}", impedance=impedance)
        yield first


def _position(net: "pandapowerNet", bus: Hashable) -> dict[str, Any]:
    """For pictures, if the bus has a point in GeoJSON."""
    with suppress(AttributeError, KeyError, TypeError, ValueError):
        return {"pos": tuple(json.loads(net.bus.geo.at[bus])["coordinates"][:2])}
    return {}
