"""Every radial state of pandapower's case33bw, by a power flow of its own."""

from functools import cache
from itertools import combinations

import numpy as np


@cache
def radial_states():
    """The open lines of each; and its buses from the source on, with their parents and lines."""
    from pandapower.networks import case33bw

    ends = case33bw().line[["from_bus", "to_bus"]].to_numpy(int)
    incidence = np.zeros((33, 37))
    incidence[ends[:, 0], range(37)], incidence[ends[:, 1], range(37)] = 1, -1
    cycles = np.linalg.svd(incidence)[2][32:].T
    opened = np.array(list(combinations(range(37), 5)))
    opened = opened[np.abs(np.linalg.det(cycles[opened])) > 1e-9]
    rows = np.arange(len(opened))
    is_closed, is_fed = np.ones((len(rows), 37), bool), np.zeros((len(rows), 33), bool)
    is_closed[rows[:, None], opened], is_fed[:, 0] = False, True
    order = []
    for _ in range(32):
        line = (is_closed & (is_fed[:, ends[:, 0]] != is_fed[:, ends[:, 1]])).argmax(axis=1)
        side = is_fed[rows, ends[line, 0]].astype(int)
        order.append((bus := ends[line, side], ends[line, 1 - side], line))
        is_fed[rows, bus] = True
    return opened, order


def flows(net, powers):
    """For each state: its loss in MW, each bus's voltage, and each line's current in kA."""
    (opened, order), kv = radial_states(), net.bus.vn_kv[0]
    line, rows = net.line, np.arange(len(opened))
    z = ((line.r_ohm_per_km + 1j * line.x_ohm_per_km) * line.length_km).to_numpy() / kv**2
    voltages, currents = np.ones((len(rows), 33), complex), np.zeros((len(rows), 37), complex)
    with np.errstate(all="ignore"):
        for _ in range(9):
            drawn, before = (powers / voltages).conj(), voltages.copy()
            for bus, parent, e in reversed(order):
                currents[rows, e] = own = drawn[rows, bus]
                drawn[rows, parent] += own
            for bus, parent, e in order:
                voltages[rows, bus] = voltages[rows, parent] - z[e] * currents[rows, e]
        voltages[np.abs(voltages - before).max(axis=1) > 1e-6] = np.nan
        return np.abs(currents) ** 2 @ z.real, np.abs(voltages), np.abs(currents) / kv / 3**0.5


def least_loss(net, factors=(1,), keep_open=()):
    """Among the states within the limits, or None. Each case has factors for the loads."""
    opened, _ = radial_states()
    is_kept, total = np.isin(opened, keep_open).sum(axis=1) == len(keep_open), 0
    for factor in factors:
        powers = np.zeros(33, complex)
        powers[net.load.bus] = (net.load.p_mw + 1j * net.load.q_mvar) * factor
        losses, voltages, currents = flows(net, powers)
        is_kept &= (voltages[:, 1:] >= net.bus.min_vm_pu.to_numpy()[1:]).all(axis=1)
        is_kept &= (voltages[:, 1:] <= net.bus.max_vm_pu.to_numpy()[1:]).all(axis=1)
        is_kept &= (currents <= net.line.max_i_ka.to_numpy()).all(axis=1)
        total = total + losses / len(factors)
    return float(total[is_kept].min()) if is_kept.any() else None
