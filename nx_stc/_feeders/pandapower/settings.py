"""A network's limits, options and controllers. What a plan cannot respect is refused by name."""

import math
from typing import TYPE_CHECKING, Any

import networkx as nx

if TYPE_CHECKING:
    from pandapower import pandapowerNet
    from pandas import DataFrame, Series

USUAL_VOLTAGES = {"min_vm_pu": 0.9, "max_vm_pu": 1.1}

#: With any other value, `runpp` gives no AC flow, or one that the model is not about.
_NEEDED_OPTIONS = {
    "ac": True,
    "mode": "pf",
    "tdpf": False,
    "distributed_slack": False,
    "only_v_results": False,
}


def unsupported(what: str, advice: str = "take it out of service") -> Exception:
    return nx.NetworkXNotImplemented(f"the model of a feeder cannot hold {what}; {advice}")


def stated_voltages(net: "pandapowerNet") -> "DataFrame":
    """Each bus's two limits, with NaN where the usual one holds."""
    return net.bus.reindex(columns=list(USUAL_VOLTAGES)).astype(float)


def loading_limits(net: "pandapowerNet", table: str) -> "Series":
    """In percent: 100 unless one is stated. As in pandapower's optimal power flow, 0 is none."""
    stated = net[table].reindex(columns=["max_loading_percent"]).max_loading_percent
    return stated.astype(float).fillna(100).replace(0, math.inf)


def checked_options(net: "pandapowerNet") -> dict[str, Any]:
    options = net.get("user_pf_options") or {}
    for name, needed in _NEEDED_OPTIONS.items():
        if options.get(name, needed) != needed:
            raise unsupported(f"the option {name}={options[name]!r}", "take it out of the options")
    return options


def has_tap_control(net: "pandapowerNet") -> bool:
    """Tap changers leave the loads as the model has them, and ConstControl acts only over time."""
    from pandapower.control import ConstControl, ContinuousTapControl, DiscreteTapControl

    if not checked_options(net).get("run_control", True):
        return False
    working = net.controller.object[net.controller.in_service.astype(bool)]
    for index, controller in working.items():
        if not isinstance(controller, ConstControl | ContinuousTapControl | DiscreteTapControl):
            is_unopened = isinstance(controller, dict)
            name = controller.get("_class") if is_unopened else type(controller).__name__
            raise unsupported(f"controller {index}, a {name}")
    return not all(isinstance(controller, ConstControl) for controller in working)
