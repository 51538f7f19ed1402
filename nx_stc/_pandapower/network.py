"""A pandapower network as a graph for `least_loss_tree`, and a tree as a switched network."""

import json
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress
from copy import deepcopy
from typing import Any

import networkx as nx

from nx_stc._pandapower.elements import Branch, Elements


class Network:
    """In `graph`, resistance times the square of a flow in MVA is a loss in MW.

    Buses that closed switches join are one node, named by the first. An edge's key is the name of
    its element, such as "line 7". `lines` has the edge of each line that may be switched, and
    `closed` the edges that are closed now. Buses that draw nothing and cannot be supplied are left
    out.
    """

    def __init__(self, net: Any) -> None:
        self._net, elements = net, Elements(net)
        self._switches, couplers = elements.line_switches, list(elements.couplers())
        fused = nx.empty_graph(elements.voltages)
        fused.add_edges_from(coupler.ends for coupler in couplers if not coupler.impedance)
        node = {bus: min(buses) for buses in nx.connected_components(fused) for bus in buses}
        self.sources = list(dict.fromkeys(node[bus] for bus in elements.sources()))
        self.graph = G = nx.MultiGraph()
        G.add_nodes_from((bus, {"load": 0j, **_position(net, bus)}) for bus in node.values())
        for bus, power in elements.loads():
            G.nodes[node[bus]]["load"] += power

        branches = [*elements.branches(), *(coupler for coupler in couplers if coupler.impedance)]
        self.lines: dict[int, tuple[Any, ...]] = {}
        self.closed: list[tuple[Any, ...]] = []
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
        for part in list(nx.connected_components(G)):
            if part.isdisjoint(self.sources) and not any(G.nodes[v].get("load") for v in part):
                G.remove_nodes_from(part)
        self.lines = {index: edge for index, edge in self.lines.items() if G.has_edge(*edge)}
        self.closed = [edge for edge in self.closed if G.has_edge(*edge)]

    def is_radial(self) -> bool:
        """Whether each bus with a load has just one supply now, and no other bus has more."""
        now = nx.MultiGraph(self.closed)
        now.add_edges_from((..., source) for source in self.sources)
        live = nx.node_connected_component(now, ...)
        loaded = {v for v, load in self.graph.nodes(data="load") if load}
        return loaded <= live and nx.is_tree(now.subgraph(live))

    def changes(self, tree: Iterable[tuple[Any, ...]]) -> tuple[list[int], list[int]]:
        """The lines to open and to close."""
        now, then = ({edge[2] for edge in edges} for edges in (self.closed, tree))
        opening, closing = (
            sorted(int(index) for index, edge in self.lines.items() if edge[2] in names)
            for names in (now - then, then - now)
        )
        return opening, closing

    def switched(self, to_open: list[int], to_close: list[int]) -> Any:
        """A copy. It takes one switch to open a line, and all of them to close it."""
        net = deepcopy(self._net)
        if self._switches:
            net.switch.loc[[self._switches[line][0] for line in to_open], "closed"] = False
            net.switch.loc[[i for line in to_close for i in self._switches[line]], "closed"] = True
        else:
            net.line.loc[to_open, "in_service"] = False
            net.line.loc[to_close, "in_service"] = True
        return net


def _moved(ends: tuple[Hashable, Hashable], node: dict[Any, Any]) -> tuple[Hashable, Hashable]:
    return node.get(ends[0], ends[0]), node.get(ends[1], ends[1])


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


def _position(net: Any, bus: int) -> dict[str, Any]:
    """For pictures, if the bus has a point in GeoJSON."""
    with suppress(AttributeError, KeyError, TypeError, ValueError):
        return {"pos": tuple(json.loads(net.bus.geo.at[bus])["coordinates"][:2])}
    return {}
