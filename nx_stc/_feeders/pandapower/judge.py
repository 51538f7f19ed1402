"""pandapower's verdict on a state, and the fast flow's circuit, which learns from each verdict.

Lines are modelled as pandapower models them. A transformer's ratio and rating depend on its taps,
tables and controllers, so they are not: they are fitted to what pandapower finds.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_stc._core.model.graph import Floats
from nx_stc._feeders.lines import Lines
from nx_stc._feeders.pandapower.network import Network
from nx_stc._feeders.pandapower.power_flow import PowerFlow, run_power_flow
from nx_stc._feeders.pandapower.settings import (
    USUAL_VOLTAGES,
    has_tap_control,
    stated_voltages,
    unsupported,
)
from nx_stc._feeders.switching.circuit import Circuit, Flows, State
from nx_stc._feeders.switching.sweep import Sweep

#: Up to so many cases, pandapower gets each. Of more, it gets a sample and the worst.
FEW_CASES = 24
_SAMPLE, _WORST = 12, 4
_FITS = 4
_EXACT = 1e-4  # per unit; a fast flow that is off by more proves nothing


class Trial(NamedTuple):
    """`excess` adds up how far the `violations` go. It is infinite if a flow does not converge."""

    excess: float
    loss: float
    violations: list[str]


class Judge:
    """States are of the `lines`. `is_exact` says whether the fast flow has agreed with all trials.

    The search looks at the `critical` cases, and at a `sample` that stands for all in the loss.
    """

    def __init__(self, network: Network, lines: Lines) -> None:
        self._network, self._lines, self._count = network, lines, network.profiles.count
        self.branches = [network.branches[key] for *_, key in lines.names.edges()]
        self.present = tuple(e for e, x in enumerate(self.branches) if not x.is_closed)
        self.circuit = self._stated = self._circuit()
        is_controlled = has_tap_control(network.net)
        self.is_exact = not (is_controlled or network.net.trafo3w.in_service.any())
        if self._count > FEW_CASES and is_controlled:
            raise unsupported(
                f"tap controllers in more than {FEW_CASES} cases",
                "set the option run_control=False",
            )
        by_load = np.argsort(self.circuit.powers.real.sum(axis=1))
        strata = np.array_split(by_load, self._count if self._count <= FEW_CASES else _SAMPLE)
        self.sample, self.critical = sorted(int(x[len(x) // 2]) for x in strata), set[int]()

    def _circuit(self) -> Circuit:
        """Gain 0 is 1. Then comes one for each source, and for each fitted branch's first end."""
        network, lines, branches = self._network, self._lines, self.branches
        nodes, place = lines.names.nodes, lines.names.vertex_of
        tap_of = np.zeros(len(nodes), np.int32)
        tap_of[lines.sources] = np.arange(len(lines.sources)) + 1
        taps = tap_of[lines.given.ends()]
        self._fitted = np.flatnonzero([not x.name.startswith("line") for x in branches])
        gains = np.ones((self._count, 1 + len(lines.sources)))
        for v in lines.sources.tolist():
            gains[:, tap_of[v]] = network.voltages[nodes[v]] ** 2
        ends = [[place[v] for v in branches[e].ends] for e in self._fitted]
        self._ends = np.array(ends, int).reshape(-1, 2).T
        firsts = self._fitted, (lines.given.heads[self._fitted] == self._ends[0]).astype(int)
        gains = np.ascontiguousarray(np.c_[gains, gains[:, taps[firsts]]])
        taps[firsts] = len(lines.sources) + 1 + np.arange(len(self._fitted))
        low, high = np.zeros(len(nodes)), np.full(len(nodes), np.inf)
        for bus, least, most in stated_voltages(network.net).fillna(USUAL_VOLTAGES).itertuples():
            if (v := place.get(network.node.get(bus))) is not None:
                low[v], high[v] = max(low[v], least), min(high[v], most)
        none = np.zeros(self._count, complex)
        return Circuit(
            lines.joined,
            int(lines.sources[0]),
            impedances=np.array([x.impedance for x in branches], complex),
            charging=np.array([x.charging for x in branches], complex),
            idle_at=np.array([place.get(x.idle_at, -1) for x in branches], np.int32),
            taps=taps,
            gains=gains,
            powers=np.column_stack([network.powers.get(v, none) for v in nodes]),
            weights=np.full(self._count, 1 / self._count),
            low=low,
            high=high,
            currents=np.array([x.current for x in branches], float),
        )

    def for_search(self) -> Circuit:
        more = sorted(self.critical - {*self.sample})
        weights = np.r_[np.full(len(self.sample), 1 / len(self.sample)), np.zeros(len(more))]
        return self.circuit.in_cases([*self.sample, *more], weights)

    def changes(self, state: State) -> tuple[list[int], list[int]]:
        """The indices of the lines to open and to close."""
        opening, closing = (
            [line for e in edges if (line := self.branches[e].line) is not None]
            for edges in ({*state} - {*self.present}, {*self.present} - {*state})
        )
        return sorted({*opening, *self._network.isolated()}), sorted(closing)

    def tried(self, state: State | None, is_radial: bool = True) -> Trial:
        """Of the network as it is, for None."""
        switching = ([], []) if state is None else self.changes(state)
        state = self.present if state is None else state
        flows = self._power_flows(switching, self.sample)
        if flows and is_radial:
            self._learn(state, flows)
        loss = float(np.mean([flow.loss for flow in flows.values()] or math.nan))
        if flows and self._count > FEW_CASES:
            if not is_radial:
                return Trial(math.inf, math.nan, [])
            fast = Flows(*Sweep(self.circuit).flows(state))
            loss += float(fast.losses.mean() - fast.losses[self.sample].mean())
            self.critical |= (worst := self._worst_cases(fast))
            flows = self._power_flows(switching, sorted(worst))
        if not flows or math.isnan(loss):
            return Trial(math.inf, math.nan, [])
        worst_of: dict[str, tuple[float, str]] = {}
        labels = self._network.profiles.labels
        for case, flow in flows.items():
            for limit, (excess, words) in flow.violations.items():
                found = excess, f"{words}, in the case {labels[case]}" if labels else words
                worst_of[limit] = max(worst_of.get(limit, found), found)
        ranked = sorted(worst_of.values(), reverse=True)
        return Trial(sum(x for x, _ in ranked), loss, [words for _, words in ranked])

    def _power_flows(
        self, switching: tuple[list[int], list[int]], cases: list[int]
    ) -> dict[int, PowerFlow]:
        """None at all, if one does not converge."""
        net, flows = self._network.switched(*switching), {}
        for case in cases:
            for table in "trafo", "trafo3w":  # a controller starts from the taps as given
                net[table]["tap_pos"] = self._network.net[table].tap_pos
            self._network.profiles.apply(net, case)
            if (flow := run_power_flow(net)) is None:
                return {}
            flows[case] = flow
        return flows

    def _worst_cases(self, fast: Flows) -> set[int]:
        """Those of the limits of each kind that are broken most, or come nearest to it."""
        circuit, cases = self.circuit, set(np.flatnonzero(np.isnan(fast.losses))[:1].tolist())
        under, over = circuit.low - fast.voltages, fast.voltages - circuit.high
        for excesses in under, over, fast.currents / circuit.currents:
            excesses = np.nan_to_num(excesses, nan=-np.inf)
            cases |= set(
                excesses.argmax(axis=0)[np.argsort(-excesses.max(axis=0))[:_WORST]].tolist()
            )
        for voltages in filter(np.ndim, self._network.voltages.values()):  # at a source itself
            cases |= {int(np.argmin(voltages)), int(np.argmax(voltages))}
        return cases

    def _learn(self, state: State, flows: dict[int, PowerFlow]) -> None:
        """Fit the ratios; then move each limit by what the fast flow is still off."""
        nodes, cases = self._lines.names.nodes, list(flows)
        true = np.array([[x.voltages.get(v, np.nan) for v in nodes] for x in flows.values()])
        true[:, self._lines.sources] = np.nan
        fast = self._fast(state, cases)
        error = np.abs(np.nan_to_num(fast.voltages - true)).max()
        if self.circuit is not self._stated or not len(self._fitted):  # before it has learnt more
            self.is_exact &= bool(error < _EXACT and not np.isnan(fast.losses).any())
        for _ in range(_FITS if len(self._fitted) else 0):
            self._fit_gains(np.nan_to_num(true / fast.voltages, nan=1) ** 2)
            fast = self._fast(state, cases)
        errors = np.nan_to_num(fast.voltages - true)
        shares = [[_largest(x.loadings, b.elements) for b in self.branches] for x in flows.values()]
        with np.errstate(all="ignore"):
            limits = np.where(np.array(shares) > 1e-4, fast.currents / shares, np.nan)
        limits = limits[np.nan_to_num(shares).argmax(axis=0), np.arange(len(self.branches))]
        is_told = (limits > 0) & ((np.max(shares, axis=0) > 0.3) | np.isinf(self._stated.currents))
        self.circuit = replace(
            self.circuit,
            low=self._stated.low + errors.max(axis=0),
            high=self._stated.high + errors.min(axis=0),
            currents=np.where(is_told, limits, self.circuit.currents),
        )

    def _fast(self, state: State, cases: list[int]) -> Flows:
        return Flows(*Sweep(self.circuit.in_cases(cases)).flows(state))

    def _fit_gains(self, ratios: Floats) -> None:
        """From the true squares of the voltages over those of the fast flow, in some cases."""
        tails, heads = self._ends
        factors, gains = ratios[:, heads] / ratios[:, tails], self.circuit.gains.copy()
        gains[:, -len(tails) :] *= factors if len(factors) == self._count else factors.mean(axis=0)
        self.circuit = replace(self.circuit, gains=gains)


def _largest(loadings: dict[str, float], elements: tuple[str, ...]) -> float:
    return max((x for name in elements if (x := loadings.get(name, 0)) >= 0), default=0)
