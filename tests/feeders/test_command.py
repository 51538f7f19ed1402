"""``nx-stc feeder`` on tables."""

import json
import re
import shlex
from pathlib import Path

import pytest

from nx_stc._cli.main import main

# At 1 kV, the best tree loses 2² + 1² kW on the line 1 - 2, 2² kW on 4 - 1 and 3 kW on 3 - 4.
LINES = "from,to,r_ohm,status\n1,2,.1,closed\n2,3,.2,closed\n3,4,.3,closed\n4,1,.1,open\n"
LOADS = "bus,kw,kvar\n2,200,100\n3,100,0\n4,100,0\n"
PLAN = """4 buses, 4 lines
loss before: 28 kW
loss after: 12 kW (proved least)
lines to open: 2 - 3
lines to close: 4 - 1
step 1: close 4 - 1, then open 2 - 3
"""


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(lines=LINES, loads=LOADS, flags="--source 1 --kv 1", command="feeder"):
        Path("lines.csv").write_text(lines, "utf-8")
        Path("loads.csv").write_text(loads, "utf-8")
        status = main([command, "lines.csv", *shlex.split(flags), "--loads", "loads.csv"])
        return status, *capsys.readouterr()

    return run


def headed(header, table=LINES):
    return header + table[table.index("\n") :]


def with_statuses(name, closed, opened):
    return LINES.replace("closed", closed).replace("open", opened).replace("status", name)


@pytest.mark.parametrize(
    "lines",
    [
        LINES,
        headed("From Bus,To Bus,R (Ω),Status"),
        headed("from_bus,to_bus,resistance [ohm],state"),
        headed("fbus,tbus,rOhm,br_status"),
        headed("Sending end,Receiving end,R/Ohm,Normal state"),
        headed("bus1,bus2,ohms,switch state"),
        headed("Start node,End node,R in ohms,closed"),
        headed("Feeder 7\nfrom,to,R,status\n,,(ohm),"),
        headed("# from,to,r_ohm,status"),
        with_statuses("status", "1", "0"),
        with_statuses("in_service", "True", "False"),
        with_statuses("closed", "1.0", "0.0"),
        with_statuses("status", "NC", "NO"),
        with_statuses("switch", "Closed", "OPEN"),
        with_statuses("normally_open", "no", "yes"),
        with_statuses("is_open", "0", "1"),
        with_statuses("tie", "", "1"),
        LINES.replace(",", ";").replace(".", "0,"),
        LINES.replace(",", "  "),
        LINES.replace("r_ohm", "r_mohm")
        .replace(",.", ",")
        .replace(",c", "00,c")
        .replace(",o", "00,o"),
        re.sub(r"(?m)^(\d),", r"\1.0,", LINES),
        LINES + "Total,,0.7,\n",
        "from,to,r_ohm_per_km,length_m,parallel,status\n"
        "1,2,1,100,1,1\n2,3,.5,800,2,1\n3,4,.3,1000,,1\n4,1,.1,1000,1,0\n",
    ],
)
def test_tables_of_lines(run, lines):
    assert run(lines)[:2] == (0, PLAN)


@pytest.mark.parametrize(
    "loads",
    [
        headed("Node,P (kW),Q (kVAr)", LOADS),
        headed("Bus No.,Active power [kW],Reactive power [kvar]", LOADS),
        headed("id,load_kw,load_kvar", LOADS),
        LOADS + "1,500,\nTotal,900,100\n",
        "name,bus,p_mw,q_mvar\nmill,2,0.2,0.1\nfarm,3,0.1,0\ninn,4,0.1,-\n",
        "kvar,bus,w\n100,2,200000\n0,3,100000\n0,4,100000\n",
        "bus,kw,kvar\n2,150,100\n3,100,0\n4,100,0\n2,50,0\n",
        "bus,kw,kvar,pv_kw\n2,250,100,50\n3,100,0,\n4,100,0,\n",
        "bus,kw,kvar,scaling,in_service\n2,400,200,.5,1\n3,100,0,1,1\n4,100,0,1,1\n4,77,0,1,0\n",
        "bus,kw,kvar,x,y\n2,200,100,n/a,1\n3,100,0,1,1\n4,100,0,1,2\n",
    ],
)
def test_tables_of_loads(run, loads):
    assert run(loads=loads)[:2] == (0, PLAN)


def test_units_come_from_the_flag_or_are_left_alone(run):
    lines, loads = headed("from,to,r,status"), headed("bus_i,Pd,Qd", LOADS)
    assert run(lines, loads, "--source 1 --kv 1 --units ohm kW")[1] == PLAN
    assert "loss after: 12000 (proved least)" in run(lines, loads, "--source 1")[1]


def test_a_line_without_a_switch_stays_as_it_is(run):
    rows = zip(LINES.splitlines(), ["switchable", "yes", "no", "yes", "yes"], strict=True)
    out = run("\n".join(map(",".join, rows)))[1]
    assert "lines to open: 3 - 4" in out
    lines = with_statuses("switch", "", "open")
    assert "lines to open: none" in run(lines)[1]


def test_changes_are_limited(run):
    assert (
        "loss after: 28 kW (proved least)\nlines to open: none"
        in run(flags="--source 1 --kv 1 --max-changes 0")[1]
    )


def test_parallel_lines_are_told_apart(run):
    out = run(LINES + "2,1,0.05,open\n")[1]
    assert "open: 1 - 2 (line 2 of the file), 3 - 4\n" in out
    assert "close: 4 - 1, 2 - 1 (line 6 of the file)\n" in out


def test_a_present_state_that_is_not_radial_has_no_loss(run):
    for closed, fault in ("closed", "closes a cycle"), ("open", "the buses '2', '3', '4'"):
        status, out, err = run(with_statuses("status", closed, closed))
        assert (status, "loss before" in out, "loss after: 12 kW" in out) == (0, False, True)
        assert fault in err


def test_columns_that_are_not_used_are_named(run):
    assert "not used: 'capacitor'" in run(loads="bus,kw,capacitor\n2,1,1\n")[2]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"loads": LOADS + "9,1,1\n"}, "loads.csv, line 5: the bus '9' is unknown"),
        ({"lines": LINES + "5,6,1,closed\n"}, "supplies the buses '5', '6'"),
        (
            {"lines": LINES.replace(".2", "-.2")},
            "line 3: the line 2 - 3 has the negative resistance",
        ),
        ({"lines": LINES.replace(".2", "")}, "line 3: the r_ohm '' is not"),
        ({"lines": LINES.replace(".2", "0,2")}, "line 3: the row has 5 cells"),
        ({"lines": LINES.replace("open", "ajar")}, "line 5: the status 'ajar' is none of"),
        ({"lines": LINES.replace("open", "")}, "line 5: the status '' is none of"),
        ({"lines": LINES.replace("open", "-1")}, "line 5: the status '-1' is none of"),
        ({"lines": with_statuses("switch", "1", "0")}, "call it status or switchable"),
        ({"lines": headed("from,to,x_ohm,status")}, "a column such as r_ohm"),
        ({"lines": headed("from,to,r,status")}, "'r' names no unit"),
        ({"lines": headed("from,to,r_pu,status")}, "is per unit"),
        ({"lines": headed("from,to,r_kw,status")}, "cannot be in kw"),
        ({"lines": headed("from,to,r_ohm_per_km,status")}, "such as length_km"),
        ({"lines": headed("from,to,r_ohm,resistance")}, "'r_ohm' and 'resistance' say the same"),
        ({"lines": headed("")}, "no header row"),
        ({"loads": headed("bus,kva,pf", LOADS)}, "a column such as kw"),
        ({"loads": headed("bus,kw,q", LOADS)}, "'q' names no unit"),
        ({"loads": "bus,kw\n"}, "no rows"),
        ({"loads": "bus;kw\n2;1.500\n"}, "decimal mark or a thousands separator"),
        ({"flags": "--source 7"}, "the source '7' is not a bus"),
        ({"flags": "--kv 1"}, "needs --loads FILE and --source BUS"),
        ({"flags": "--source 1 --units kw mw"}, "one unit of resistance and one of power"),
        ({"flags": "--source 1 --output loads.csv"}, "will not overwrite"),
        (
            {"lines": with_statuses("status", "1", "1"), "flags": "--source 1 --max-changes 1"},
            "one supply for each bus to start from",
        ),
        (
            {"lines": headed("from,to,r_ohm,note"), "flags": "--source 1 --max-changes 1"},
            "needs a column status",
        ),
    ],
)
def test_bad_input_is_named(run, tables, message):
    status, out, err = run(**tables)
    assert (status, out) == (2, "")
    assert message in err


def test_verify_rechecks_the_result_against_the_tables(run):
    Path("result.json").write_text(text := run(flags="--source 1 --kv 1 --json")[1])
    assert json.loads(text)["upper"] == pytest.approx(12)
    status, out, _ = run(flags="result.json --kv 1", command="verify")
    assert (status, "The sources are ['1']" in out) == (0, True)
    assert run(loads=LOADS + "2,1,0\n", flags="result.json --kv 1", command="verify")[0] == 1
    assert run(flags="result.json --kv 2", command="verify")[0] == 1
    assert main(["verify", "lines.csv", "result.json"]) == 2


def test_a_line_from_a_bus_to_itself_is_opened(run):
    status, out, err = run(LINES + "3,3,1,closed\n")
    assert (status, "lines to open: 2 - 3, 3 - 3\n" in out, "closes a cycle" in err) == (
        0,
        True,
        True,
    )


def rated(name, rating, others="inf"):
    """With a rating on the line 4 - 1, which would carry 200 kVA in the best tree."""
    header, *rows = LINES.splitlines()
    cells = [name, others, others, others, rating]
    return "".join(f"{row},{cell}\n" for row, cell in zip([header, *rows], cells, strict=True))


@pytest.mark.parametrize(
    "lines",
    [
        rated("rating (kVA)", 150),
        rated("Rating MVA", 0.15),
        rated("kVA", 150),
        rated("ampacity_a", 87),
        rated("max_i_ka", 0.087),
        rated("Imax [A]", 87),
        rated("rateA", 0.15, others=0),
    ],
)
def test_a_column_of_ratings_is_used_and_rechecked(run, lines):
    status, out, _ = run(lines)
    assert (status, "lines to open: 3 - 4\n" in out) == (0, True)
    Path("plan.json").write_text(run(lines, flags="--source 1 --kv 1 --json")[1])
    assert run(lines, flags="plan.json --kv 1", command="verify")[0] in (0, 3)
    Path("plan.json").write_text(run(flags="--source 1 --kv 1 --json")[1])
    assert run(lines, flags="plan.json --kv 1", command="verify")[0] == 1


@pytest.mark.parametrize(
    ("lines", "flags", "status", "message"),
    [
        (rated("rating", 150), "--kv 1", 2, "need a unit"),
        (rated("rating_a", 87), "", 2, "need --kv"),
        (rated("rating_kva", ""), "", 2, "line 5: .* inf for no limit"),
        (rated("rating_kva", 0), "", 2, "line 5: .* inf for no limit"),
        (rated("rating_kva", 150, 150), "", 1, "proved that no tree keeps the ratings.* above 150"),
    ],
)
def test_ratings_that_are_in_doubt_or_cannot_be_kept(run, lines, flags, status, message):
    found, out, err = run(lines, flags=f"--source 1 {flags}")
    assert (found, out, bool(re.search(message, err))) == (status, "", True)


def test_loads_at_several_times_are_cases_and_never_added_up(run):
    loads = "time,bus,kw\nday,2,200\nday,3,100\nnight,2,0\nnight,4,300\n"
    status, _, err = run(loads=loads)
    assert (status, "--scenario 'time'" in err) == (2, True)
    _, out, _ = run(loads=loads, flags="--source 1 --kv 1 --scenario time")
    assert "loss after: 8.5 kW" in out  # by day 4 + 1 + 3, and 9 by night


def test_after_a_fault_the_changes_count_from_what_still_works(run):
    lines = "from,to,r_ohm,status,in_service\n1,2,.1,1,1\n2,3,.2,1,0\n3,4,.3,1,1\n4,1,.1,0,1\n"
    status, out, _ = run(lines, flags="--source 1 --kv 1 --max-changes 0")
    assert (status, "loss before" in out, out.splitlines()[-1]) == (0, False, "step 1: close 4 - 1")
