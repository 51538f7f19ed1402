"""What the readers of a report do with it, in Chromium and in Firefox."""

import re

import networkx as nx
import pytest

import nx_stc
from nx_stc._cli.main import main
from tests.support import browsers
from tests.support.paths import EXAMPLES
from tests.support.reports import Page

CAMPUS = [
    *("solve", str(EXAMPLES / "campus-links.csv"), "--capacity", "gbps", "--partition", "status"),
    *("--demands", str(EXAMPLES / "campus-demands.csv")),
]
FOCUS = "document.activeElement.tagName + ' ' + document.activeElement.textContent"


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def reader(request, tmp_path_factory):
    if request.param == "firefox":
        with browsers.firefox(tmp_path_factory.mktemp("firefox")) as browser:
            yield browser
    else:
        with browsers.chromium() as browser:
            yield browsers.Chromium(browser.new_page())


def report(folder, *arguments):
    assert main([*arguments, "--report", str(folder / "report.html")]) == 0
    return Page(folder / "report.html")


def text(reader, selector):
    return reader.ask(f"document.querySelector('{selector}').innerText")


def is_in_view(reader, selector):
    box = f"document.querySelector('{selector}').getBoundingClientRect()"
    return reader.ask(f"{box}.height > 0 && {box}.top >= 0 && {box}.bottom <= innerHeight")


def test_tab_goes_through_the_whole_report(reader, tmp_path):
    page = report(tmp_path, *CAMPUS)
    reader.open(page.path)
    reader.click("#search")
    stops = []
    for _ in range(60):
        reader.press("Tab")
        stops.append(reader.ask(FOCUS))
    assert len({stop for stop in stops if stop.startswith("TR")}) == 17


def test_a_row_takes_enter_and_cancels_no_other_key(reader, tmp_path):
    reader.open(report(tmp_path, *CAMPUS).path)
    reader.click("#busiest tbody td")
    reader.ask(
        "addEventListener('keydown', (event) => (window.wasCancelled ||= event.defaultPrevented))"
    )
    reader.press("f", "Tab", "Enter")
    assert not reader.ask("window.wasCancelled")
    assert text(reader, "#details h3") == "datacentre – medicine"
    assert "medicine" in text(reader, "tr[aria-current]")


def test_the_focus_stays_in_the_details(reader, tmp_path):
    reader.open(report(tmp_path, *CAMPUS).path)
    reader.ask("document.querySelector('#details button').focus()")
    reader.press("Enter")
    assert reader.ask("document.activeElement.id") == "details"
    assert reader.ask("document.querySelectorAll('#left-out tr[aria-current]').length") == 1


def test_a_printed_feeder_has_every_line_and_step(reader, tmp_path):
    ring = [f"b{i}" for i in range(150)]
    lines = [f"{u},{v},0.1,closed" for u, v in nx.utils.pairwise(ring)] + ["b0,b149,0.1,open"]
    (tmp_path / "lines.csv").write_text("\n".join(["from,to,r_ohm,status", *lines]))
    (tmp_path / "loads.csv").write_text("\n".join(["bus,kw", *(f"{v},10" for v in ring[1:])]))
    tables = str(tmp_path / "lines.csv"), "--loads", str(tmp_path / "loads.csv")
    reader.open(report(tmp_path, "feeder", *tables, "--source", "b0", "--kv", "11").path)
    paper = reader.printed()
    assert re.search(r"Close b0 - b149, then open b7\d - b7\d", paper)
    assert len(set(re.findall(r"b\d+ +b\d+ +(?:\d|to open)", paper))) == 150
    assert paper.count("Loss, kW") > 2  # a heading on each page
    assert "Show more" not in paper


def test_a_narrow_screen_has_whole_names_and_the_answer_in_view(reader, tmp_path):
    reader.open(report(tmp_path, *CAMPUS).path, 375, 667)
    assert reader.ask("document.documentElement.scrollWidth <= innerWidth")
    assert reader.ask("document.querySelector('#busiest tbody tr').offsetHeight") < 35
    reader.click("#left-out tbody td")
    assert is_in_view(reader, "#details h3")
    reader.resize(667, 375)
    assert is_in_view(reader, "#details h3")
    reader.resize(375, 667)
    reader.click("#search")
    reader.press(*"zoo")
    assert is_in_view(reader, "#found")


def test_search_takes_a_trailing_space_and_long_lists_go_on(reader, tmp_path):
    G = nx.star_graph(20)
    reader.open(Page.of(G, nx_stc.solve(G), tmp_path).path)
    reader.click("#search")
    reader.press("0", "Space")
    assert text(reader, "#details h3") == "0"
    assert text(reader, "#details li:last-child") == "and 8 more"
    reader.click("#details li:last-child button")
    assert reader.ask("document.querySelector('#details ul').children.length") == 20


def test_a_part_of_a_large_graph_does_not_pass_for_the_whole(reader, tmp_path):
    G = nx.random_regular_graph(3, 20_000, seed=1)
    page = Page.of(G, nx_stc.solve(G, 0.3), tmp_path)
    reader.open(page.path)
    absent = next(x[:-1] for x in page.names if len(x) > 3 and x[:-1] not in page.names)
    linked = {page.names[v] for v in page.data["tree"]["u"] + page.data["tree"]["v"]}
    reader.click("#search")
    reader.press(*absent)
    assert text(reader, "#found") == f"“{absent}” is not in this report."
    reader.press(*["Backspace"] * len(absent), *min(set(page.names) - linked))
    assert "are not in this report" in text(reader, "#details")


def test_a_feeders_report_opens_with_the_saving_and_the_steps(tmp_path, capsys):
    tables = str(EXAMPLES / "feeder-rated-lines.csv"), "--loads", str(EXAMPLES / "feeder-loads.csv")
    page = report(tmp_path, "feeder", *tables, "--source", "north", "south", "--kv", "11")
    printed = capsys.readouterr().out
    before, after = (float(re.search(rf"loss {x}: (\S+)", printed)[1]) for x in ("before", "after"))
    assert f"from {before} kW to {after} kW: a saving of {before - after:.3f}"[:-1] in page.html
    steps = [f"{x[0].upper()}{x[1:]}" for x in re.findall(r"step \d: (.*)", printed)]
    assert re.findall("<li>(.*?)</li>", page.html) == steps != []
    assert "|S|² / V², where S is its flow and V is 11 kV" in page.text("problem")
    tree = page.data["tree"]
    assert sum(tree["loss"]) == pytest.approx(after, rel=1e-5)
    assert tree["loading"] == pytest.approx(
        [x / y for x, y in zip(tree["flow"], tree["rating"], strict=True)]
    )


def test_traffic_that_does_not_fit_is_explained_and_flagged(tmp_path):
    page = report(tmp_path, *CAMPUS)
    assert "the traffic to and from halls is 15.5" in page.text("why")
    assert page.data["tree"]["isOverloaded"] == [x > 1 for x in page.data["tree"]["utilisation"]]
    assert ">100%</b>" in page.html
    assert "<h2>Links to switch off</h2>" in page.html
    rows = (EXAMPLES / "campus-demands.csv").read_text().splitlines()[2:]
    assert sorted(page.pairs("demands")) == sorted(tuple(row.split(",")[:2]) for row in rows)


def test_few_changes_come_first_and_each_scenario_has_its_loads(tmp_path):
    flags = "--initial-tree", str(EXAMPLES / "campus-tree.csv"), "--max-changes", "1", "--duplex"
    page = report(tmp_path, *CAMPUS, "--demands", str(EXAMPLES / "campus-night.csv"), *flags)
    assert "falls from 250% to 90%" in page.html
    assert [x.split()[1] for x in re.findall("<li>(.*?)</li>", page.html)] == ["off", "on"]
    (_, day), (_, night) = page.data["scenarios"]
    assert list(map(max, day, night)) == page.data["tree"]["load"]
    assert not page.text("limits")
