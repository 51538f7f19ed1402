"""A report in headless Chromium, used with the mouse and the keyboard."""

import networkx as nx
import pytest

import nx_stc
from tests.support import browsers
from tests.support import reports as samples
from tests.support.reports import MARKUP, Page

MARGIN = 26  # as in map.js
CUT, TRAFFIC = "--cut", "#f09000"
COUNT_PIXELS = """async (colour) => {
  await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  const probe = document.createElement("canvas").getContext("2d");
  probe.fillStyle = getComputedStyle(document.documentElement).getPropertyValue(colour) || colour;
  probe.fillRect(0, 0, 1, 1);
  const wanted = probe.getImageData(0, 0, 1, 1).data, canvas = document.getElementById("map");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let i = 0; i < data.length; i += 4) {
    count += data[i + 3] > 99 && [0, 1, 2].every((j) => Math.abs(data[i + j] - wanted[j]) < 9);
  }
  return count;
}"""


@pytest.fixture(scope="module")
def browser():
    with browsers.chromium() as launched:
        yield launched


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report, which must raise no error and load nothing but itself."""
    tab, events = browser.new_page(viewport={"width": 1280, "height": 1000}), []
    tab.on("pageerror", events.append)
    tab.on("console", lambda message: message.type == "error" and events.append(message))
    tab.on("request", lambda request: request.url.endswith("report.html") or events.append(request))

    def opened(G, result):
        page = Page.of(G, result, tmp_path)
        tab.goto(page.path.as_uri())
        return tab, page

    yield opened
    tab.close()
    assert not events


def middle_of(tab, page, u, v):
    """Where the link is on the screen, before any zoom."""
    box, places = tab.locator("#map").bounding_box(), page.places(next(iter(page.data["layouts"])))
    xs, ys = zip(*places.values(), strict=True)
    scale = min(
        (box["width"] - 4 * MARGIN) / (max(xs) - min(xs)),
        (box["height"] - 2 * MARGIN) / (max(ys) - min(ys)),
    )
    x = box["x"] + box["width"] / 2 + scale * (places[u][0] + places[v][0] - min(xs) - max(xs)) / 2
    y = box["y"] + box["height"] / 2 + scale * (places[u][1] + places[v][1] - min(ys) - max(ys)) / 2
    return x, y


def selected(tab):
    return set(tab.inner_text("#details h3").replace("→", "–").split(" – "))


def column(tab, table, title):
    place = tab.locator(f"#{table} th button").all_text_contents().index(title)
    return tab.locator(f"#{table} tbody td:nth-child({place + 1})").all_text_contents()


def test_a_click_on_each_link_shows_its_load_and_its_cut(show):
    G, result = samples.grid(4)
    tab, page = show(G, result)
    for (u, v), load in nx_stc.edge_congestion(G, result.tree).items():
        tab.mouse.click(*middle_of(tab, page, str(u), str(v)))
        assert selected(tab) == {str(u), str(v)}
        assert tab.inner_text("#details b") == str(load)
        side = nx.node_connected_component(nx.restricted_view(result.tree, [], [(u, v)]), u)
        cut = {frozenset(map(str, edge)) for edge in nx.edge_boundary(G, side)}
        listed = tab.locator("#details li").all_inner_texts()
        assert {frozenset(text.split(" – ")) for text in listed} == cut - {frozenset(selected(tab))}


def test_the_cut_and_the_traffic_are_lit_and_go_dark_again(show):
    tab, page = show(*samples.campus())
    tab.click("#map", position={"x": 3, "y": 3})
    assert tab.evaluate(COUNT_PIXELS, CUT) == tab.evaluate(COUNT_PIXELS, TRAFFIC) == 0
    tab.mouse.click(*middle_of(tab, page, "halls", "library"))
    assert min(tab.evaluate(COUNT_PIXELS, CUT), tab.evaluate(COUNT_PIXELS, TRAFFIC)) > 50
    assert tab.inner_text("#details h3") == "halls → library"
    along, back = tab.inner_text("#details").split("Traffic over it")[1].split("The other way")
    assert "halls → datacentre: 6.5" in along
    assert "halls → library: 2" in along
    assert "datacentre → halls: 7" in back


def test_dragging_and_zooming_move_the_links(show):
    G, result = samples.grid(6)
    tab, page = show(G, result)
    box = tab.locator("#map").bounding_box()
    centre_x, centre_y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    link = max(page.pairs("tree"), key=lambda pair: middle_of(tab, page, *pair))
    x, y = middle_of(tab, page, *link)

    def hits(x, y):
        tab.click("#map", position={"x": 3, "y": 3})
        tab.mouse.click(x, y)
        return tab.locator("#details h3").count() and selected(tab) == set(link)

    tab.click("#zoom-out")
    assert not hits(x, y)
    assert hits(centre_x + (x - centre_x) / 1.6, centre_y + (y - centre_y) / 1.6)
    tab.click("#fit")
    tab.mouse.move(centre_x, centre_y)
    tab.mouse.down()
    tab.mouse.move(centre_x + 60, centre_y, steps=3)
    tab.mouse.up()
    assert hits(x + 60, y)
    tab.click("#fit")
    tab.mouse.move(centre_x, centre_y)
    tab.mouse.wheel(0, 300)
    tab.evaluate(COUNT_PIXELS, CUT)  # waits for the next frame
    assert hits((centre_x + x) / 2, (centre_y + y) / 2)


def test_search_finds_a_node(show):
    tab, _ = show(*samples.campus())
    tab.fill("#search", "CHEM")
    assert tab.inner_text("#details h3") == "chemistry"
    tab.fill("#search", "zoo")
    assert "No node has “zoo”" in tab.inner_text("#details")


def test_the_tables_sort_and_select(show):
    G, result = samples.campus()
    tab, _ = show(G, result)
    assert column(tab, "busiest", "Utilisation")[0] == "85%"
    assert len(column(tab, "left-out", "From")) == len(result.left_out)
    for is_falling in True, False:
        tab.locator("#busiest th button", has_text="Load").click()
        loads = [float(text) for text in column(tab, "busiest", "Load")]
        assert loads == sorted(loads, reverse=is_falling)
    tab.locator("#busiest tbody tr").first.click()
    assert selected(tab) == {column(tab, "busiest", end)[0] for end in ("From", "To")}
    tab.locator("#left-out tbody tr").first.click()
    assert "This link is left out." in tab.inner_text("#details")


def test_the_bounds_over_time_are_drawn(show):
    G = nx.petersen_graph()
    tab, _ = show(G, nx_stc.solve(G))
    assert tab.locator("#chart").is_visible()
    assert tab.locator("#chart circle").count() >= 3


def test_a_feeder_speaks_of_lines(show):
    tab, _ = show(*samples.feeder())
    assert selected(tab) == {"s", "j"}
    assert "Loss: 9" in tab.inner_text("#details")
    assert "Its cut: 2 open lines" in tab.inner_text("#details")


def test_names_stay_text(show):
    tab, _ = show(*samples.with_markup())
    for name in MARKUP:
        tab.fill("#search", name)
        assert tab.text_content("#details h3") == name
    assert tab.title() == f"{MARKUP[0]}: stc = 4"
    assert (tab.locator("script").count(), tab.locator("img").count()) == (2, 0)


@pytest.mark.parametrize(
    "G",
    [
        nx.empty_graph(1),
        nx.empty_graph(3),
        nx.MultiGraph([(0, 1), (0, 1), (1, 1), (2, 3)]),
        nx.path_graph([1, "1", (1,)]),
    ],
    ids=["one node", "no edges", "parallel edges and two components", "names that look alike"],
)
def test_odd_graphs_open(show, G):
    tab, _ = show(G, result := nx_stc.solve(G))
    for button in tab.locator("#tools button").all():
        button.click()
    assert tab.locator("#busiest tbody tr").count() == len(result.edges)


@pytest.mark.parametrize("side", [100, 110])
def test_a_large_report_starts_with_its_busiest_link(show, side):
    G, result = samples.grid(side)
    tab, _ = show(G, result)
    assert tab.inner_text("#details b") == str(result.upper)
    assert f"Its cut: {'at least ' * (side > 100)}{result.upper - 1} " in tab.inner_text("#details")
    assert ("only the trunk" in tab.inner_text("header")) == (side > 100)
    tab.click("#busiest .more")
    assert tab.locator("#busiest tbody tr").count() == 200


def test_two_fingers_zoom(show):
    tab, _ = show(*samples.grid(6))
    box, touch = tab.locator("#map").bounding_box(), tab.context.new_cdp_session(tab)
    before = tab.evaluate(COUNT_PIXELS, "#33373d")
    for kind, apart in ("touchStart", 20), ("touchMove", 60), ("touchMove", 160), ("touchEnd", 0):
        points = [{"x": box["x"] + 400 + x, "y": box["y"] + 200} for x in (-apart, apart) if apart]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert tab.evaluate(COUNT_PIXELS, "#33373d") < before / 4  # few nodes are still in view
