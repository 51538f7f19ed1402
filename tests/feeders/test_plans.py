"""Plans within limits, after faults and for several cases; and the steps to them."""

import copy
import json
import math
import random
import warnings

import networkx as nx
import numpy as np
import pytest

import nx_stc
from nx_stc._cli.main import main
from nx_stc._feeders.feeder import FeederProblem
from nx_stc._feeders.pandapower.judge import Judge
from nx_stc._feeders.pandapower.network import Network
from nx_stc._feeders.pandapower.profiles import fewest_cases
from nx_stc._feeders.switching.sweep import Sweep
from nx_stc._feeders.terms import Terms
from nx_stc._problem.model import Model
from tests.support.ac_states import least_loss, radial_states
from tests.support.nets import add_line, changes, flow, loss, networks, pd, pp, ring, topology


def assert_safe(net, plan):
    """Follow the steps: each leaves the grid radial, and darkens only what must go."""
    net, supplied = copy.deepcopy(net), set(net.bus.index) - topology.unsupplied_buses(net)
    for step in plan.steps:
        for line, is_closed in zip(step, (True, False), strict=True):
            is_own = (net.switch.et == "l") & (net.switch.element == line)
            net.switch.loc[is_own, "closed"] = is_closed
            if line is not None and not is_own.any():
                net.line.loc[line, "in_service"] = is_closed
        now = set(net.bus.index) - topology.unsupplied_buses(net)
        G = topology.create_nxgraph(net)
        G.add_edges_from(("grid", bus) for bus in net.ext_grid.bus)
        assert nx.is_forest(G)
        assert supplied - {*plan.unsupplied} <= now
        supplied = now
    assert sorted(set(net.bus.index) - supplied) == plan.unsupplied
    for side, lines in enumerate([plan.to_close, plan.to_open]):
        assert sorted(step[side] for step in plan.steps if step[side] is not None) == lines


def profiles_of(net, factors):
    return {
        ("load", column): pd.DataFrame([net.load[column].to_numpy() * x for x in factors])
        for column in ("p_mw", "q_mvar")
    }


def test_the_oracle_has_all_states():
    assert len(radial_states()[0]) == 50_751
    assert least_loss(networks.case33bw()) == pytest.approx(0.13955, abs=1e-5)


@pytest.mark.parametrize("is_annealed", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_the_plan_is_the_best_state_within_the_limits(seed, is_annealed, monkeypatch):
    if is_annealed:
        monkeypatch.setattr("nx_stc._feeders.switching.search._MOST_STATES_TIMES_BUSES", 0)
    net, rng = networks.case33bw(), random.Random(seed)
    usual = nx_stc.reconfigure(net).net.res_line.i_ka
    for line in rng.sample(list(usual.index[usual > 0.02][1:]), 1 + seed % 3):
        net.line.loc[line, "max_i_ka"] = usual[line] * rng.uniform(0.6, 0.9)
    net.bus.loc[1:, "min_vm_pu"] = rng.choice([0.9, 0.91, 0.92])
    noise, options = np.random.default_rng(seed), {}
    factors = list(noise.uniform(0.2, 1.1, (2, 32))) if seed % 2 else [1]
    if seed % 2:
        options["profiles"] = profiles_of(net, factors)
    if seed > 3:
        options["keep_open"] = [rng.randrange(6, 17)]
        net.line.loc[options["keep_open"], "in_service"] = False
    least = least_loss(net, factors, options.get("keep_open", ()))
    with warnings.catch_warnings(action="ignore"):
        plan = nx_stc.reconfigure(net, time_limit=None, **options)
    assert bool(plan.violations) == (least is None)
    assert least is None or plan.loss_after == pytest.approx(least, rel=1e-4)
    assert_safe(net, plan)
    nx_stc.verify(plan.graph, plan.result)


def test_a_derated_line_is_relieved_though_no_runner_up_does_that():
    net = networks.case33bw()
    net.line.loc[21, "max_i_ka"] = 0.03
    plan = nx_stc.reconfigure(net)
    assert (plan.violations, round(1000 * plan.loss_after, 2)) == ([], 169.57)


@pytest.mark.parametrize("scenario", ["load", "generation"])
def test_the_fast_flow_is_that_of_pandapower_in_states_that_it_was_not_fitted_to(scenario):
    network = Network(net := networks.mv_oberrhein(scenario))
    problem = FeederProblem.of(network.graph, Terms(network.sources), Model(partition="partition"))
    (judge := Judge(network, problem.lines)).tried(None)
    plan = nx_stc.reconfigure(net)
    lines = [x.line for x in judge.branches]
    state = {*judge.present} ^ {lines.index(i) for i in plan.to_open + plan.to_close}
    voltages, currents, _ = Sweep(judge.circuit).flows(tuple(state))
    assert judge.is_exact
    buses = {
        v: x for v, x in zip(network.graph, voltages[0], strict=True) if v not in network.sources
    }
    assert list(buses.values()) == pytest.approx(
        list(plan.net.res_bus.vm_pu[list(buses)]), abs=2e-5
    )
    shares = {
        i: x for i, x in zip(lines, currents[0] / judge.circuit.currents, strict=True) if x > 0
    }
    shares.pop(None)
    assert list(shares.values()) == pytest.approx(
        list(plan.net.res_line.loading_percent[list(shares)] / 100), abs=1e-4
    )
    assert_safe(net, plan)


def test_limits_that_no_state_keeps_are_proved_so_or_only_not_found(monkeypatch):
    net = ring()
    net.bus["min_vm_pu"] = 1.001
    net.ext_grid.vm_pu = 1.0015
    with pytest.warns(UserWarning, match=r"it is proved .* bus \d is at 0.99"):
        assert "every radial state" in nx_stc.reconfigure(net).notes[-1]
    monkeypatch.setattr("nx_stc._feeders.switching.search._MOST_STATES_TIMES_BUSES", 0)
    with pytest.warns(UserWarning, match="one may exist"):
        assert changes(nx_stc.reconfigure(net)) == ([2], [4])


def test_a_bus_without_limits_has_the_usual_ones_and_the_plan_says_so():
    net = ring()
    net.line.length_km, net.line.max_i_ka = 70.0, 1.0
    with pytest.warns(UserWarning, match="below the default 0.9"):
        assert "0.9 and 1.1 pu" in nx_stc.reconfigure(net).notes[0]
    net.bus["min_vm_pu"], net.bus["max_vm_pu"] = 0.5, 1.1
    with warnings.catch_warnings(action="ignore"):  # the present state has no flow
        assert nx_stc.reconfigure(net).notes == []


@pytest.mark.parametrize("switches", [False, True])
def test_after_a_fault_the_faulted_line_must_be_named_and_stays_open(switches):
    net = ring(switches)
    net.line.loc[1, "in_service"] = switches
    net.switch.loc[net.switch.element == 1, "closed"] = False
    with pytest.raises(ValueError, match=r"beside them: 1, 4; .*keep_open"):
        nx_stc.reconfigure(net)
    for most in None, 0:
        plan = nx_stc.reconfigure(net, keep_open=[1], max_changes=most)
        assert (changes(plan), plan.steps, plan.unsupplied) == (([], [4]), [(4, None)], [])
    assert changes(nx_stc.reconfigure(net, keep_open=[], max_changes=1)) == ([2], [1, 4])
    nx_stc.verify(plan.graph, plan.result)


def test_a_fault_that_has_tripped_at_one_end_is_isolated_before_its_other_end_is_supplied():
    net = ring(switches=True)
    net.switch.loc[2, "closed"] = False  # of line 1, at bus 1
    plan = nx_stc.reconfigure(net, keep_open=[1])
    assert (plan.steps, plan.net.switch.closed[3]) == ([(None, 1), (4, None)], False)


def test_a_line_is_taken_out_for_work_without_an_outage_and_a_spur_is_named():
    net = ring(switches=True)
    spur = add_line(net, 3, bus := pp.create_bus(net, 20))
    pp.create_switch(net, 3, spur, "l")
    pp.create_load(net, bus, 0.1)
    plan = nx_stc.reconfigure(net, keep_open=[0, spur], max_changes=0)
    assert (plan.steps, plan.unsupplied) == ([(4, 0), (None, spur)], [bus])
    assert plan.loss_after == pytest.approx(loss(plan.net), rel=1e-4)
    assert_safe(net, plan)
    net.line.loc[spur, "in_service"] = False
    with pytest.raises(nx.NetworkXUnfeasible, match=r"supplies the bus 5.*keep_open"):
        nx_stc.reconfigure(net)
    assert nx_stc.reconfigure(net, keep_open=[spur]).unsupplied == [bus]


def test_lines_are_kept_closed():
    assert changes(nx_stc.reconfigure(ring(), keep_closed=[1, 2])) == ([3], [4])
    with pytest.raises(nx.NetworkXUnfeasible, match="need more changes"):
        nx_stc.reconfigure(ring(), keep_closed=[4], max_changes=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"keep_open": [9]}, "no index of a line"),
        ({"keep_open": 3}, "must be a list"),
        ({"keep_open": [3], "keep_closed": [3]}, "in both"),
        ({"keep_open": [0]}, "no switch to open"),
        ({"profiles": [1]}, "dict of frames"),
        ({"profiles": {("line", "df"): pd.DataFrame([[1]])}}, "cannot hold a profile"),
        ({"profiles": {("load", "p_mw"): pd.DataFrame({7: [1]})}}, "column 7"),
        (
            {"profiles": {("load", "p_mw"): pd.DataFrame({1: [1, math.nan]})}},
            "load 1 in the case 1",
        ),
        (
            {
                "profiles": {
                    ("load", x): pd.DataFrame({1: [1] * len(x)}) for x in ("p_mw", "q_mvar")
                }
            },
            "same rows",
        ),
    ],
)
def test_bad_arguments_are_named(options, message):
    net = ring(switches=True)
    net.switch = net.switch[net.switch.element > 0]
    with pytest.raises((TypeError, ValueError, nx.NetworkXNotImplemented), match=message):
        nx_stc.reconfigure(net, **options)


def test_one_quarter_hour_of_many_decides_the_plan():
    net, noise = ring(), np.random.default_rng(0)
    net.line.loc[4, "max_i_ka"] = 0.04
    loads = pd.DataFrame(noise.uniform(0.2, 0.5, (200, 1)) * np.ones(5))
    assert changes(nx_stc.reconfigure(net, profiles={("load", "p_mw"): loads})) == ([2], [4])
    loads.loc[77] = 0.2, 0.2, 0.2, 1.3, 0.2
    plan = nx_stc.reconfigure(net, profiles={("load", "p_mw"): loads})
    assert (changes(plan), plan.violations) == (([3], [4]), [])
    losses = []
    for _, row in loads.iterrows():
        plan.net.load.p_mw = row.to_numpy()
        pp.runpp(plan.net, numba=False)
        losses.append(plan.net.res_line.pl_mw.sum())
    assert plan.loss_after == pytest.approx(np.mean(losses), rel=1e-5)
    assert plan.result.upper == pytest.approx(plan.loss_after, rel=0.01)
    net.bus["min_vm_pu"] = 0.997
    with pytest.warns(UserWarning, match="in the case 77"):
        nx_stc.reconfigure(net, profiles={("load", "p_mw"): loads})


def test_a_source_may_have_a_voltage_for_each_case():
    voltages = {("ext_grid", "vm_pu"): pd.DataFrame({0: [1.0, 0.901]}, ["day", "night"])}
    with pytest.warns(UserWarning, match="below the default 0.9, in the case night"):
        plan = nx_stc.reconfigure(ring(), profiles=voltages)
    assert flow(plan.net).res_bus.vm_pu[0] == 1


def test_the_fewest_cases_give_every_flow_its_mean_square():
    noise = np.random.default_rng(0)
    powers = noise.normal(size=(500, 3)) @ (
        noise.normal(size=(3, 9)) + 1j * noise.normal(size=(3, 9))
    )
    subsets, few = noise.integers(2, size=(9, 20)), fewest_cases(powers)
    assert len(few) == 3
    assert (abs(few @ subsets) ** 2).mean(0) == pytest.approx((abs(powers @ subsets) ** 2).mean(0))


def test_the_command_prints_the_steps_with_their_switches(tmp_path, capsys):
    pp.to_json(ring(switches=True), path := str(tmp_path / "net.json"))
    assert main(["feeder", path, "--keep-open", "1"]) == 0
    assert (
        "step 1: close line 4 (switch 8 at bus 4 and switch 9 at bus 0), then open line 1 "
        "(switch 2 at bus 1 and switch 3 at bus 2)\n"
    ) in capsys.readouterr().out
    assert main(["feeder", path, "--keep-open", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["steps"] == [[4, 2]]
