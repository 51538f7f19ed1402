"""What pandapower's AC power flow says about a network."""

import math
import warnings
from collections.abc import Hashable, Iterator
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from nx_stc._feeders.pandapower.settings import (
    USUAL_VOLTAGES,
    has_tap_control,
    loading_limits,
    stated_voltages,
)

if TYPE_CHECKING:
    from pandapower import pandapowerNet
    from pandas import Series

_LOSSY, _RATED = ("line", "trafo", "trafo3w", "impedance"), ("line", "trafo", "trafo3w", "switch")
_SLACK = 1e-6  # per unit; a source may sit exactly at its bus's limit


class PowerFlow(NamedTuple):
    """`loss` is in MW. `voltages` are by bus, and `loadings` are shares of each element's limit.

    `violations` has, for each limit that is broken, by how much per unit, and that in words.
    """

    loss: float
    voltages: dict[Hashable, float]
    loadings: dict[str, float]
    violations: dict[str, tuple[float, str]]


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
    # This is supply less load, but unlike that difference it keeps its digits under a light load.
    losses = [net[f"res_{table}"].pl_mw for table in _LOSSY]
    losses += [net.res_switch.get(f"p_{end}_mw", []) for end in ("from", "to")]
    loss = math.fsum(x for column in losses for x in column if not math.isnan(x))
    voltages = net.res_bus.vm_pu.reindex(net.bus.index)
    flow = PowerFlow(loss, voltages.to_dict(), {}, dict(_voltage_violations(net, voltages)))
    for table in _RATED:
        percents = net[f"res_{table}"].loading_percent.reindex(net[table].index).astype(float)
        rows = zip(percents.index, percents.tolist(), loading_limits(net, table), strict=True)
        for i, percent, limit in rows:
            flow.loadings[name := f"{table} {i}"] = percent / limit
            if percent / limit > 1 + _SLACK:
                words = f"{name} is loaded to {percent:.1f}%, above {limit:g}%"
                flow.violations[name] = percent / limit - 1, words
    return flow


def _voltage_violations(
    net: "pandapowerNet", voltages: "Series"
) -> Iterator[tuple[str, tuple[float, str]]]:
    stated = stated_voltages(net)
    for column, sign, word in ("min_vm_pu", -1, "below"), ("max_vm_pu", 1, "above"):
        limits = stated[column].fillna(USUAL_VOLTAGES[column])
        excesses = sign * (voltages - limits)
        for bus, excess in excesses[excesses > _SLACK].items():
            limit = f"{'the default ' * math.isnan(stated[column][bus])}{limits[bus]:g}"
            yield (
                f"bus {bus} {word}",
                (excess, f"bus {bus} is at {voltages[bus]:.4f} pu, {word} {limit}"),
            )
