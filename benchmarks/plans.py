"""`reconfigure` within limits: with a busy line derated, in all study cases, and for a year.

Each of the three busiest lines of the usual plan is derated in turn, to 85% of its current there.
"""

import copy
import warnings
from collections.abc import Iterator
from typing import Any

import pandapower.networks
import simbench

import nx_stc
from benchmarks.common import row, timed

GRIDS = "rural", "semiurb", "urban", "comm"


def derated(net: Any) -> Iterator[tuple[str, Any]]:
    usual = nx_stc.reconfigure(net)
    for line, current in usual.net.res_line.i_ka.nlargest(3).items():
        other = copy.deepcopy(net)
        other.line.loc[line, "max_i_ka"] = 0.85 * current
        yield f"line {line} derated", other


def report(name: str, net: Any, **options: Any) -> None:
    plan, seconds = timed(nx_stc.reconfigure, net, **options)
    kilowatts = 1000 * plan.loss_before, 1000 * plan.loss_after
    row(name, *kilowatts, len(plan.steps), len(plan.violations), seconds)


def main() -> None:
    warnings.simplefilter("ignore")
    row("", "kW before", "kW after", "steps", "violations", "seconds")
    nets = {name: getattr(pandapower.networks, name)() for name in ("case33bw", "mv_oberrhein")}
    nets |= {name: simbench.get_simbench_net(f"1-MV-{name}--0-sw") for name in GRIDS}
    for name, net in nets.items():
        report(name, net)
        for what, other in derated(net):
            report(f"  {what}", other)
        for what, is_year in (("study cases", False), ("a year", True)) if name in GRIDS else ():
            profiles = simbench.get_absolute_values(net, profiles_instead_of_study_cases=is_year)
            report(f"  {what}", net, profiles=profiles, time_limit=60 if is_year else 10)


if __name__ == "__main__":
    main()
