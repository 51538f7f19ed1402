"""A network's file runs no code, and loses nothing."""

import json
import sys
from pathlib import Path

import pytest

from nx_stc._cli.main import main
from nx_stc._feeders.pandapower.saved import UNOPENED, network_as_json, read_network
from nx_stc._files.text import Text

pp = pytest.importorskip("pandapower")
networks = pytest.importorskip("pandapower.networks")

EMPTY = '{"columns": [], "index": [], "data": []}'


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """A network as plain data, beside a module of the user's."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    Path("mine.py").write_text("def f(): pass\nclass Mine: pass")
    net = pp.create_empty_network()
    pp.create_buses(net, 2, 20)
    pp.create_ext_grid(net, 0)
    pp.create_line(net, 0, 1, 1, "NAYY 4x50 SE")
    pp.control.ConstControl(net, "load", "p_mw", [pp.create_load(net, 1, 0.1)], in_service=False)
    yield json.loads(pp.to_json(net))
    assert "mine" not in sys.modules


def tagged(module, kind, content, **more):
    return {"_module": module, "_class": kind, "_object": content, **more}


def controller_of(saved):
    return json.loads(saved["_object"]["controller"]["_object"])["data"][0][0]


def at_the_top(saved, value):
    saved["_object"]["note"] = value


def in_a_cell(saved, value):
    table = json.loads(saved["_object"]["controller"]["_object"])
    table["data"][0][0] = value
    saved["_object"]["controller"]["_object"] = json.dumps(table)


def in_a_controller(saved, value):
    cell = controller_of(saved)
    state = json.dumps(json.loads(cell["_object"]) | {"to_json": value})
    in_a_cell(saved, cell | {"_object": state.replace("_module", "\\u005fmodule")})


def in_a_list_for_a_controller(saved, value):
    state = json.dumps([value]).replace("_module", "\\u005fmodule")
    in_a_cell(saved, controller_of(saved) | {"_object": state})


def in_a_text(saved, value):
    at_the_top(saved, json.dumps(value))


def feeder(saved):
    Path("net.json").write_text(json.dumps(saved))
    return main(["feeder", "net.json", "--workers", "1", "--output", "plan.json"])


@pytest.mark.parametrize(
    "place", [at_the_top, in_a_cell, in_a_controller, in_a_list_for_a_controller, in_a_text]
)
@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (tagged("mine", "function", "f"), "the function mine.f"),
        (tagged("pandapower.run", "function", "runpp"), "the function pandapower.run.runpp"),
        (tagged("mine", "Mine", "x"), "the class mine.Mine"),
        (tagged("pandapower.file_io", "from_json", "other.json"), "pandapower.file_io.from_json"),
        (tagged("numpy", "void", 10**12), "the class numpy.void"),
        (tagged("pandas.core.frame", "DataFrame", "/other.json"), "a table that is not inside"),
        (tagged("pandas", "Series", "other.json"), "a table that is not inside"),
        (tagged("pandas", "DataFrame", EMPTY, engine="pyarrow"), "a DataFrame with 'engine'"),
        (tagged("pandas", "Index", [1], dtype="S9999999999"), "with 'S9999999999'"),
        ({"_module\ud800": "mine", "_class": "function", "_object": "f"}, "the key"),
        ({UNOPENED: "mine", "_class": "function", "_object": "f"}, UNOPENED),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_what_is_not_data_is_refused_at_any_depth(saved, place, value, cause, capsys):
    place(saved, value)
    assert feeder(saved) == 2
    assert cause in capsys.readouterr().err


def test_a_users_own_controller_is_kept_but_not_imported(saved, capsys):
    source = tagged("mine", "Mine", '{"step": 15}')
    in_a_cell(saved, own := tagged("mine", "Mine", json.dumps({"index": 0, "source": source})))
    assert feeder(saved) == 0
    assert controller_of(json.loads(Path("plan.json").read_text())) == own
    table = saved["_object"]["controller"]
    table["_object"] = table["_object"].replace(", false", ", true", 1)
    assert feeder(saved) == 2
    assert "controller 0, a Mine; take it out of service" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["example_multivoltage", "create_cigre_network_lv", "case14"])
def test_an_ordinary_network_opens_as_in_pandapower(name):
    net = getattr(networks, name)()
    source = pp.timeseries.DFData(net.load[["p_mw"]].T)
    pp.control.ConstControl(net, "load", "p_mw", net.load.index, net.load.index, source)
    pp.control.SplineCharacteristic(net, [0, 1, 2], [1, 2, 4])
    text = pp.to_json(net)
    expected = pp.to_json(pp.from_json_string(text, convert=True))
    assert network_as_json(read_network(Text("net.json", text))) == expected
