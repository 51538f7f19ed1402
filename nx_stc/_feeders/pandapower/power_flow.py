"""What pandapower's AC power flow says about a network."""

import math
import warnings
from collections.abc import Iterator
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from nx_stc._feeders.pandapower.settings import has_tap_control

if TYPE_CHECKING:
    from pandapower import pandapowerNet

_LOSSY, _RATED = ("line", "trafo", "trafo3w", "impedance"), ("line", "trafo", "trafo3w", "switch")
_SLACK = 1e-6  # per unit; a source may sit exactly at its bus's limit


class PowerFlow(NamedTuple):
    """`loss` is in MW. `excess` adds up, per unit, how far each of the `violations` goes."""

    loss: float
    violations: list[str]
    excess: float


def import_pandapower() -> ModuleType:
    try:
        import pandapower
    except ImportError:
        raise ImportError("this needs pandapower: run `python -m pip install pandapower`") from None
    return pandapower


def run_power_flow(net: "pandapowerNet") -> PowerFlow | None:
    """It fills the result tables of `net`. None if the flow does not converge."""
    pandapower = import_pandapower()
    is_controlled = has_tap_control(net)
    try:
        with warnings.catch_warnings(action="ignore"):  # a diverging flow has many
            # Compiling with numba would take longer than all the flows.
            pandapower.runpp(net, numba=False, run_control=is_controlled)
    except pandapower.auxiliary.ppException:  # the flow or the controllers did not converge
        return None
    except Exception as error:  # about its input, it raises any kind
        raise ValueError(f"pandapower cannot run the power flow: {error!r}") from error
    found = sorted(_violations(net), reverse=True)
    # This is supply less load, but unlike that difference it keeps its digits under a light load.
    losses = [net[f"res_{table}"].pl_mw for table in _LOSSY]
    losses += [net.res_switch.get(f"p_{end}_mw", []) for end in ("from", "to")]
    loss = math.fsum(x for column in losses for x in column if not math.isnan(x))
    return PowerFlow(loss, [text for _, text in found], sum(excess for excess, _ in found))


def _violations(net: "pandapowerNet") -> Iterator[tuple[float, str]]:
    """A voltage has only the limits that its bus states. A loading has 100% unless it has one,
    and 0 is no limit, as in pandapower's optimal power flow."""
    voltages = net.res_bus.vm_pu.reindex(net.bus.index)
    for column, sign, word in ("min_vm_pu", -1, "below"), ("max_vm_pu", 1, "above"):
        if column in net.bus:
            limits = net.bus[column].astype(float)
            excesses = sign * (voltages - limits)
            for bus, excess in excesses[excesses > _SLACK].items():
                yield excess, f"bus {bus} is at {voltages[bus]:.4f} pu, {word} {limits[bus]:g}"
    for table in _RATED:
        loadings = net[f"res_{table}"].loading_percent.reindex(net[table].index).astype(float)
        stated = net[table].reindex(columns=["max_loading_percent"]).max_loading_percent
        limits = stated.astype(float).fillna(100).replace(0, math.inf)
        excesses = (loadings - limits) / 100
        for i, excess in excesses[excesses > _SLACK].items():
            yield excess, f"{table} {i} is loaded to {loadings[i]:.1f}%, above {limits[i]:g}%"
