"""`reconfigure`, against the real pandapower."""

import copy
import json
import math
import signal
import warnings
from itertools import combinations

import networkx as nx
import pytest

import nx_stc
from nx_stc._cli.main import main
from nx_stc._feeders.pandapower.network import Network
from nx_stc._solving.run import Run
from tests.support.nets import (
    add_line,
    add_trafo,
    changes,
    flow,
    loss,
    networks,
    pd,
    pp,
    ring,
    topology,
)


def test_the_feeder_of_33_buses_reaches_the_best_published_loss():
    net = networks.case33bw()
    before = pp.to_json(net)
    plan = nx_stc.reconfigure(net)
    assert (round(1000 * plan.loss_before, 2), round(1000 * plan.loss_after, 2)) == (202.68, 139.55)
    assert changes(plan) == ([6, 8, 13, 31], [32, 33, 34, 35])
    assert (plan.result.optimal, plan.violations, pp.to_json(net)) == (True, [], before)
    assert plan.loss_after == pytest.approx(loss(plan.net), rel=1e-5)
    nx_stc.verify(plan.graph, plan.result)


def test_oberrhein_is_switched_by_its_switches():
    plan = nx_stc.reconfigure(net := networks.mv_oberrhein())
    assert plan.loss_before == pytest.approx(1.0177, abs=1e-4)
    assert plan.loss_after <= 0.9484
    assert plan.net.line.equals(net.line)
    assert nx.is_forest(topology.create_nxgraph(plan.net))
    assert not topology.unsupplied_buses(plan.net)


def test_a_runner_up_keeps_a_voltage_limit_that_the_best_tree_breaks():
    net = networks.case33bw()
    net.bus.loc[1:, "min_vm_pu"] = 0.94
    plan = nx_stc.reconfigure(net)
    assert flow(plan.net).res_bus.vm_pu.min() >= 0.94
    assert round(1000 * plan.loss_after, 2) == 139.98


def with_every_element():
    net = pp.create_empty_network(sn_mva=7)
    high, low = pp.create_buses(net, 2, 110, index=[10, 11]), pp.create_bus(net, 10, index=12)
    bars = pp.create_buses(net, 8, 20, index=range(20, 28))
    pp.create_ext_grid(net, high[0])
    pp.create_gen(net, high[1], 0, slack=True)
    add_trafo(net, high[0], 20)
    add_trafo(net, high[0], 20, 10, 0.9, parallel=2)
    pp.create_switch(net, 20, add_trafo(net, high[1], 20), "t", closed=False)
    add_trafo(net, high[1], 21, in_service=False)
    pp.create_transformer3w_from_parameters(
        net, high[1], 27, low, 110, 20, 10, 40, 25, 15, 10, 11, 12, 0.5, 0.6, 0.7, 0, 0
    )
    pp.create_switch(net, 20, 21, "b")
    pp.create_switch(net, 21, 22, "b", z_ohm=0.3)
    pp.create_switch(net, 22, 27, "b", closed=False)
    pp.create_impedance(net, 22, 23, 0.002, 0.001, 3)
    for u, v, km in (23, 24, 1), (24, 25, 3), (25, 26, 1), (26, 27, 2), (21, 25, 9):
        line = add_line(net, u, v, km, parallel=2 if u == 24 else 1)
        pp.create_switch(net, u, line, "l", closed=u not in (26, 21))
    for bus in *bars, low:
        pp.create_load(net, bus, 0.08, 0.02, scaling=0.5)
    pp.create_load(net, 24, 9, in_service=False)
    pp.create_sgen(net, 25, 0.04, 0.01, scaling=0.5)
    pp.create_storage(net, 26, 0.03, 1, q_mvar=0.01)
    pp.create_motor(net, 24, 0.05, 0.8, efficiency_percent=90, loading_percent=70)
    pp.create_ward(net, 23, 0.01, 0.02, 0.03, 0.01)
    pp.create_shunt(net, 26, -0.02, 0.001, vn_kv=22, step=2, max_step=2)
    pp.create_load(net, dead := pp.create_bus(net, 20, in_service=False), 5)
    add_line(net, 25, dead)
    pp.create_bus(net, 20)  # a spare
    net.ext_grid.vm_pu = 20 / 21  # so that the feeder is at its nominal voltage
    return net


def test_under_a_light_load_the_model_has_the_loss_of_the_power_flow():
    network = Network(net := with_every_element())
    closed = [(*x.ends, x.name) for x in network.branches.values() if x.is_closed]
    options = {"partition": "partition", "initial_tree": closed, "max_changes": 0}
    result = nx_stc.least_loss_tree(network.graph, network.sources, **options)
    assert result.upper == pytest.approx(loss(net), rel=0.005)


def test_the_plan_is_the_best_of_all_switchings():
    net, losses = with_every_element(), {}
    for opened in combinations(range(5), 2):
        other = copy.deepcopy(net)
        is_line = other.switch.et == "l"
        other.switch.loc[is_line, "closed"] = ~other.switch.element[is_line].isin(opened)
        if flow(other).res_bus.vm_pu[range(20, 28)].notna().all():
            losses[opened] = loss(other)
    plan = nx_stc.reconfigure(net)
    assert tuple(sorted({3, 4, *plan.to_open} - {*plan.to_close})) == min(losses, key=losses.get)


@pytest.mark.parametrize("switches", [False, True])
def test_a_ring_opens_opposite_its_source(switches):
    plan = nx_stc.reconfigure(ring(switches))
    assert changes(plan) == ([2], [4])
    assert plan.loss_after == pytest.approx(loss(plan.net), rel=1e-4)
    assert (~plan.net.switch.closed).sum() + (~plan.net.line.in_service).sum() == 1
    assert changes(nx_stc.reconfigure(plan.net)) == ([], [])
    assert changes(nx_stc.reconfigure(ring(switches), max_changes=0)) == ([], [])
    assert nx_stc.reconfigure(ring(switches), time_limit=0).loss_after <= plan.loss_before


def test_only_lines_in_service_with_a_switch_change():
    net = ring(switches=True)
    net.switch = net.switch[~net.switch.element.isin([1, 2])]
    assert changes(nx_stc.reconfigure(net)) == ([3], [4])
    net.line.loc[4, "in_service"] = False
    assert changes(nx_stc.reconfigure(net)) == ([], [])


def test_a_line_is_not_overloaded_for_a_lower_loss():
    net = ring()
    net.line.loc[4, "max_i_ka"] = 0.02  # one load
    assert changes(nx_stc.reconfigure(net)) == ([3], [4])
    net.line["max_loading_percent"] = 200.0
    assert changes(nx_stc.reconfigure(net)) == ([2], [4])


def test_the_present_state_is_kept_if_only_it_keeps_the_limits():
    net = ring()
    net.line.loc[4, "max_i_ka"] = 0.001
    plan = nx_stc.reconfigure(net)
    assert (changes(plan), plan.loss_after) == (([], []), plan.loss_before)


def test_limits_that_no_tree_keeps_are_reported():
    net = ring()
    net.bus["min_vm_pu"] = 0.9999
    with pytest.warns(UserWarning, match=r"the plan breaks limits: bus \d is at 0.99"):
        plan = nx_stc.reconfigure(net)
    assert (changes(plan), len(plan.violations)) == (([2], [4]), 4)


def test_a_flow_that_does_not_converge_is_reported():
    net = ring()
    net.load.p_mw = 40.0
    with pytest.warns(UserWarning, match="present state does not converge|breaks limits") as notes:
        assert math.isnan(nx_stc.reconfigure(net).loss_before)
    assert len(notes) == 2
    net.load.p_mw = 4000.0
    with pytest.raises(nx.NetworkXUnfeasible, match="does not converge for any plan"):
        nx_stc.reconfigure(net)


def test_a_meshed_network_is_made_radial():
    net = ring()
    net.line.in_service = True
    with pytest.warns(UserWarning, match="is not radial"):
        assert nx_stc.reconfigure(net).steps == [(None, 2)]
    with pytest.raises(nx.NetworkXError, match="one supply for each bus to start from"):
        nx_stc.reconfigure(net, max_changes=1)


def setting(table, column, value):
    def change(net):
        net[table].loc[1, column] = value

    return change


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda net: pp.create_gen(net, 2, 1), "cannot hold gen 0"),
        (lambda net: pp.create_dcline(net, 1, 3, 1, 0, 0, 1, 1), "cannot hold dcline 0"),
        (lambda net: pp.create_xward(net, 1, 1, 1, 1, 1, 1, 1, 1), "cannot hold xward 0"),
        (lambda net: pp.create_asymmetric_load(net, 1, 0.1), "cannot hold asymmetric_load 0"),
        (lambda net: pp.create_impedance(net, 1, 3, 1, 1, 1, rtf_pu=2), "cannot hold impedance 0"),
        (lambda net: pp.create_load(net, pp.create_bus(net, 20), 1), "supplies the bus 5"),
        (lambda net: net.ext_grid.drop(0, inplace=True), "no source"),
        (
            lambda net: [add_line(net, *x) for x in ((1, 2), (2, 3), (3, 1))],
            "line 5.* close a cycle",
        ),
        (
            lambda net: [pp.create_ext_grid(net, 2), add_line(net, 0, 2)],
            "line 5.* join two sources",
        ),
        (lambda net: [pp.create_switch(net, 1, 3, "b"), add_line(net, 1, 3)], "line 5 cannot be"),
        (setting("bus", "vn_kv", 10), "line 0 joins bus 0 at 20.0 kV to bus 1 at 10.0 kV"),
        (setting("line", "r_ohm_per_km", -1), "resistance of line 1"),
        (setting("line", "length_km", math.nan), "resistance of line 1"),
        (setting("line", "parallel", 0), "line 1"),
        (setting("load", "p_mw", math.nan), "power of load 1"),
        (setting("load", "bus", 99), "load 1 is at bus 99"),
    ],
)
def test_what_the_model_cannot_hold_is_named(change, message):
    change(net := ring(switches=True))
    with pytest.raises((nx.NetworkXException, ValueError), match=message):
        nx_stc.reconfigure(net)


def test_other_arguments_are_checked():
    with pytest.raises(TypeError, match="expected a pandapower network"):
        nx_stc.reconfigure(nx.path_graph(2))
    for name in "max_changes", "time_limit", "workers":
        with pytest.raises(ValueError, match=name):
            nx_stc.reconfigure(ring(), **{name: -2})


def test_the_command_takes_a_saved_network(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    pp.to_json(net := ring(switches=True), "net.json")
    assert main(["feeder", "net.json", "--output", "new.json", "--plot", "net.png"]) == 0
    out = capsys.readouterr().out
    assert "lines to open: 2 - 3 (line 2)\nlines to close: 4 - 0 (line 4)\n" in out
    assert f"loss after: {1000 * loss(pp.from_json('new.json')):.3f}"[:-1] in out
    assert main(["feeder", "net.json", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["to_open"] == [2]
    assert main(["feeder", "net.json", "--kv", "20"]) == 2
    net.line.max_i_ka = 0.001
    pp.to_json(net, "net.json")
    assert main(["feeder", "net.json"]) == 1
    for text in '{"nodes": []}', '{"_class": "pandapowerNet", ':
        (tmp_path / "other.json").write_text(text)
        assert main(["feeder", "other.json"]) == 2


def with_tap_table(net):
    low = pp.create_bus(net, 0.4)
    pp.create_load(net, low, 0.02)
    taps = {"tap_side": "hv", "tap_pos": 1, "tap_neutral": 0, "tap_changer_type": "Ratio"}
    taps |= {"tap_dependency_table": True, "id_characteristic_table": 0}
    pp.create_transformer_from_parameters(net, 2, low, 0.1, 20, 0.4, 1, 6, 0, 0, **taps)
    steps = {"id_characteristic": 0, "step": [0, 1], "voltage_ratio": 1.0, "angle_deg": 0.0}
    net["trafo_characteristic_table"] = pd.DataFrame(
        steps | {"vk_percent": 6, "vkr_percent": [1, 3]}
    )


def with_shunt_table(net):
    pp.create_shunt(net, 2, -0.001, step_dependency_table=True, id_characteristic_table=0)
    steps = {"id_characteristic": 0, "step": [1, 2], "q_mvar": [-0.2, -0.3], "p_mw": 0.0}
    net["shunt_characteristic_table"] = pd.DataFrame(steps)
    net.shunt["step_dependency_table"] = net.shunt.step_dependency_table.astype("boolean")


def with_warm_lines(net):
    net.line["temperature_degree_celsius"], net.line["alpha"] = 80.0, [0.004] * 4 + [math.nan]
    pp.set_user_pf_options(net, consider_line_temperature=True)


def with_limited_generation(net):
    pp.create_sgen(net, 2, 0.5, -0.5, max_p_mw=0.1, min_q_mvar=-0.1)
    pp.set_user_pf_options(net, enforce_p_lims=True, enforce_q_lims=True)


def with_lossy_couplings(net):
    one, other = pp.create_buses(net, 2, 20)
    pp.create_switch(net, 2, one, "b", z_ohm=10)
    pp.create_impedance(net, one, other, 0.02, 0.01, 1)
    pp.create_load(net, other, 0.1)
    pp.set_user_pf_options(net, switch_rx_ratio=0.5)


def with_three_windings(net, count=1, real_percents=(1, 1.2, 1.4), share_low=True):
    middle, low = pp.create_bus(net, 10), pp.create_bus(net, 0.4)
    pp.create_load(net, middle, 0.05)
    for _ in range(count):
        low = low if share_low else pp.create_bus(net, 0.4)
        pp.create_transformer3w_from_parameters(
            net, 2, middle, low, 20, 10, 0.4, 0.2, 0.1, 0.1, 6, 7, 8, *real_percents, 0, 0
        )


@pytest.mark.parametrize(
    "change",
    [
        with_tap_table,
        with_shunt_table,
        with_warm_lines,
        with_limited_generation,
        with_lossy_couplings,
        lambda net: with_three_windings(net, count=3),
        lambda net: with_three_windings(net, count=2, share_low=False),
        lambda net: with_three_windings(net, real_percents=(0.3, 0.8, 0.4)),
    ],
)
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_what_the_power_flow_uses_is_in_the_model_and_in_the_loss(change):
    (net := ring()).load.scaling = 0.02
    change(net)
    plan = nx_stc.reconfigure(net)
    assert plan.loss_after == pytest.approx(loss(plan.net), rel=1e-3)
    assert plan.result.upper == pytest.approx(plan.loss_after, rel=0.025)


def test_a_switch_has_its_rating_and_a_loading_of_0_is_no_limit():
    net = ring(switches=True)
    net.switch.loc[net.switch.element == 4, "in_ka"] = 0.02  # one load
    assert changes(nx_stc.reconfigure(net)) == ([3], [4])
    net = ring()
    net.line["max_loading_percent"], net.line["max_i_ka"] = 0.0, 0.001
    assert nx_stc.reconfigure(net).violations == []


def test_tap_controllers_run_and_others_are_refused():
    net = ring()
    net.ext_grid.bus = high = pp.create_bus(net, 110)
    pp.create_transformer(net, high, 0, "25 MVA 110/20 kV")
    net.bus.loc[:4, "min_vm_pu"] = 1.01
    pp.control.DiscreteTapControl(net, 0, 1.02, 1.04)
    pp.control.ConstControl(net, "load", "p_mw", [0])
    plan = nx_stc.reconfigure(net)
    assert (plan.violations, net.trafo.tap_pos[0], plan.net.trafo.tap_pos[0]) == ([], 0, -2)
    pp.control.basic_controller.Controller(net)
    with pytest.raises(nx.NetworkXNotImplemented, match="controller 2, a Controller"):
        nx_stc.reconfigure(net)
    pp.set_user_pf_options(net, run_control=False)
    with pytest.warns(UserWarning, match="breaks limits"):
        assert nx_stc.reconfigure(net).net.trafo.tap_pos[0] == 0


@pytest.mark.parametrize("option", [{"tdpf": True}, {"distributed_slack": True}, {"ac": False}])
def test_an_option_that_the_model_cannot_follow_is_named(option):
    pp.set_user_pf_options(net := ring(), **option)
    with pytest.raises(nx.NetworkXNotImplemented, match=next(iter(option))):
        nx_stc.reconfigure(net)


@pytest.mark.parametrize(("rating", "has_dark_bus"), [(0.02, False), (1e-4, False), (1e-4, True)])
def test_the_result_and_the_report_are_the_plan(rating, has_dark_bus, tmp_path):
    net = ring()
    net.line.loc[4, "max_i_ka"] = rating
    if has_dark_bus:  # a line to it would be overloaded by its own charging
        line = add_line(net, 1, pp.create_bus(net, 20), in_service=False)
        net.line.loc[line, ["c_nf_per_km", "max_i_ka"]] = 300.0, 1e-4
    pp.to_json(net, path := str(tmp_path / "net.json"))
    with warnings.catch_warnings(action="ignore"):
        plan = nx_stc.reconfigure(net, keep_open=[5] * has_dark_bus)
    closed = plan.net.line.index[plan.net.line.in_service]
    assert sorted(key for *_, key in plan.result.edges) == [f"line {i}" for i in closed]
    assert plan.result.lower < plan.result.upper == pytest.approx(plan.loss_after, rel=0.03)
    assert "The tree has the loss" in nx_stc.verify(plan.graph, plan.result).message
    flags = [
        "--report",
        f"{path}.html",
        "--plot",
        f"{path}.svg",
        "--keep-open",
        *"5" * has_dark_bus,
    ]
    assert main(["feeder", path, *flags]) == 0
    assert f" {1000 * plan.loss_after:.6g} kW" in (tmp_path / "net.json.svg").read_text("utf-8")
    page = (tmp_path / "net.json.html").read_text("utf-8")
    assert (page.count('"to close"'), "It keeps the limits." in page) == (len(plan.to_close), True)


def test_a_signal_still_gives_a_plan(tmp_path, monkeypatch, capsys):
    def terminated(run, problem):
        signal.raise_signal(signal.SIGTERM)
        return search(run, problem)

    search = Run.minimise
    monkeypatch.setattr(Run, "minimise", terminated)
    pp.to_json(ring(), path := str(tmp_path / "net.json"))
    assert main(["feeder", path, "--output", f"{path}.json"]) == 143
    assert "lines to open" in capsys.readouterr().out
    assert loss(pp.from_json(f"{path}.json")) <= loss(ring())
