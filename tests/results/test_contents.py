"""What a report says, read from its file."""

import re
from collections import Counter
from xml.etree import ElementTree

import igraph
import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_stc
from nx_stc._cli.main import main
from tests.support import brute_force
from tests.support import reports as samples
from tests.support.reports import EXAMPLES, MARKUP, Page
from tests.support.strategies import array_graphs, to_multigraph


def unordered(pairs):
    return Counter(frozenset(map(str, pair[:2])) for pair in pairs)


@given(graph=array_graphs(connected=False), is_duplex=st.booleans(), rng=st.randoms())
def test_each_link_has_its_true_load(tmp_path_factory, graph, is_duplex, rng):
    G, edges = to_multigraph(graph), brute_force.edges_of(graph)
    joined = [(u, v) for u in G for v in nx.descendants(G, u)]
    demands = [(*pair, rng.randint(1, 9)) for pair in rng.sample(joined, min(4, len(joined)))]
    result = nx_stc.solve(G, weight="w1", tree_weight="w2", demands=demands, duplex=is_duplex)
    page = Page.of(G, result, tmp_path_factory.mktemp("report"))

    tree = [key for _, _, key in result.edges]
    loads = brute_force.ratios(edges, tree, [1] * len(edges), demands, is_duplex)
    expected = {frozenset(map(str, edges[e][:2])): x for e, x in zip(tree, loads, strict=True)}
    shown = zip(page.pairs("tree"), page.data["tree"]["load"], strict=True)
    assert {frozenset(pair): float(load) for pair, load in shown} == expected
    assert unordered(page.pairs("tree") + page.pairs("leftOut")) == unordered(edges)


@given(graph=array_graphs(connected=False))
def test_the_nodes_beyond_a_link_are_a_run(tmp_path_factory, graph):
    """The page's scripts find cuts from these runs alone."""
    G = to_multigraph(graph)
    page = Page.of(G, nx_stc.solve(G), tmp_path_factory.mktemp("report"))
    pairs, nodes = page.pairs("tree"), page.data["nodes"]
    for pair, v in zip(pairs, page.data["tree"]["v"], strict=True):
        beyond = brute_force.component(pair[1], [other for other in pairs if other != pair])
        assert set(page.names[v : nodes["end"][v]]) == beyond
        assert nodes["size"][v] == len(beyond)


def test_the_trunk_is_wider_than_the_twigs(tmp_path):
    G = nx.path_graph(41)
    page = Page.of(G, nx_stc.solve(G), tmp_path)
    widths = dict(zip(page.pairs("tree"), page.data["tree"]["thickness"], strict=True))
    assert widths["20", "21"] > widths["30", "31"] > widths["39", "40"]


class TestVerdict:
    def test_proved(self, tmp_path):
        G = nx.petersen_graph()
        page = Page.of(G, result := nx_stc.solve(G), tmp_path)
        assert "<h1>stc = 5</h1>" in page.html
        assert "exhaustive search" in page.text("proof")
        assert "leaves no evidence" in page.text("proof")
        assert "holds the evidence" in Page.of(G, nx_stc.certify(G, result), tmp_path).text("proof")

    def test_open(self, tmp_path):
        G = nx.hypercube_graph(8)
        page = Page.of(G, result := nx_stc.solve(G, time_limit=0.1), tmp_path)
        assert f"<h1>{result.lower} ≤ stc ≤ {result.upper}</h1>" in page.html

    @pytest.mark.parametrize(
        ("amount", "words"), [(10, "traffic fits:"), (10.000001, "traffic fits no tree:")]
    )
    def test_whether_the_traffic_fits(self, tmp_path, amount, words):
        G = nx.cycle_graph(4)
        nx.set_edge_attributes(G, 10, "gbps")
        result = nx_stc.solve(G, capacity="gbps", demands={(0, 2): amount})
        assert words in Page.of(G, result, tmp_path).text("verdict")

    def test_a_feeder(self, tmp_path):
        page = Page.of(*samples.feeder(), tmp_path)
        assert "<h1>loss = 9</h1>" in page.html
        line = page.pairs("tree").index(("s", "j"))
        assert (page.data["tree"]["flow"][line], page.data["tree"]["loss"][line]) == (3, 9)

    def test_a_limit_on_changes_is_part_of_it(self, tmp_path):
        G, _ = samples.feeder()
        tree = [("s", "a"), ("a", "j"), ("s", "b")]
        result = nx_stc.least_loss_tree(G, ["s"], initial_tree=tree, max_changes=0)
        verdict = Page.of(G, result, tmp_path).text("verdict")
        assert verdict.startswith("Among the trees that open at most 0 of the closed lines")
        assert "loses 18," in verdict


class TestPositions:
    @pytest.mark.parametrize("keys", [("x", "y"), ("lon", "lat"), None], ids=str)
    def test_coordinates_are_used(self, tmp_path, keys):
        G, places = nx.cycle_graph("abc"), {"a": (0, -1), "b": (4, 0), "c": (0, 1)}
        for v, place in places.items():
            G.nodes[v].update(zip(keys, place, strict=True) if keys else {"pos": place})
        a, b, c = map(Page.of(G, nx_stc.solve(G), tmp_path).places("Map").get, "abc")
        assert a[0] == c[0]
        assert b[0] - a[0] == 2 * abs(c[1] - a[1]) > 0

    def test_missing_ones_are_made_up_and_counted(self, tmp_path):
        G = nx.path_graph(3)
        nx.set_node_attributes(G, {0: (0, 0), 1: (1, 1)}, "pos")
        assert "1 node is made up" in Page.of(G, nx_stc.solve(G), tmp_path).text("limits")

    def test_pos_must_place_every_node(self, tmp_path):
        G = nx.path_graph(3)
        with pytest.raises(ValueError, match="every node"):
            Page.of(G, nx_stc.solve(G), tmp_path, {0: (0, 0), 1: (1, 1)})


class TestInput:
    def test_igraph_gives_its_names(self, tmp_path):
        G = igraph.Graph.Formula("a-b-c-a")
        assert sorted(Page.of(G, nx_stc.solve(G), tmp_path).names) == ["a", "b", "c"]

    def test_the_same_graph_in_another_order(self, tmp_path):
        G, again = nx.path_graph("abc"), nx.path_graph("cba")
        pos = {"a": (0, 0), "b": (1, 0), "c": (5, 0)}
        places = Page.of(again, nx_stc.solve(G), tmp_path, pos).places("Map")
        assert places["c"][0] - places["a"][0] == 5 * (places["b"][0] - places["a"][0]) > 0

    def test_another_graph_is_refused_and_the_old_file_kept(self, tmp_path):
        old = Page.of(*samples.feeder(), tmp_path)
        with pytest.raises(ValueError, match="another graph"):
            Page.of(nx.path_graph(4), nx_stc.solve(nx.cycle_graph(4)), tmp_path)
        assert old.path.read_text("utf-8") == old.html

    def test_a_stored_result_is_pointed_to_from_dict(self, tmp_path):
        G = nx.cycle_graph(4)
        with pytest.raises(TypeError, match="from_dict"):
            Page.of(G, nx_stc.solve(G).to_dict(), tmp_path)

    def test_names_stay_text(self, tmp_path):
        page = Page.of(*samples.with_markup(), tmp_path)
        assert sorted(page.names) == sorted(MARKUP)
        assert (page.html.count("<script"), page.html.count("<img")) == (2, 0)


class TestSize:
    def test_ten_thousand_nodes_are_all_there(self, tmp_path):
        page = Page.of(*samples.grid(100), tmp_path)
        assert (len(page.pairs("tree")), len(page.pairs("leftOut"))) == (9999, 9801)
        assert not page.text("limits")
        assert page.path.stat().st_size < 5e6

    def test_beyond_that_the_trunk_is(self, tmp_path):
        G, result = samples.grid(101)
        page = Page.of(G, result, tmp_path)
        assert "only the trunk" in page.text("limits")
        assert len(page.pairs("tree")) <= 5200
        assert max(page.data["tree"]["load"]) == result.upper

    def test_many_links_and_long_names_still_fit(self, tmp_path):
        G = igraph.Graph.Full(700) + igraph.Graph.Ring(9300)
        G.vs["name"] = [f"{v:🙂>300}" for v in range(G.vcount())]
        page = Page.of(G, nx_stc.solve(G, time_limit=0.3), tmp_path)
        assert page.path.stat().st_size < 5e6
        assert "links left out" in page.text("limits")
        assert "names are shortened" in page.text("limits")
        assert len(set(page.names)) == G.vcount()


class TestCommand:
    def test_solve(self, tmp_path):
        path = tmp_path / "tree.html"
        assert main(["solve", str(EXAMPLES / "backbone.edges"), "--report", str(path)]) == 0
        assert "<title>backbone.edges: stc = 7</title>" in Page(path).html

    def test_feeder_has_units_and_a_map(self, tmp_path):
        lines, loads = (str(EXAMPLES / f"feeder-{x}.csv") for x in ("lines", "loads"))
        flags = ["--source", "north", "south", "--kv", "11", "--report", str(tmp_path / "a.html")]
        assert main(["feeder", lines, "--loads", loads, *flags]) == 0
        page = Page(tmp_path / "a.html")
        assert "<h1>loss = 35.1437 kW</h1>" in page.html
        assert "from 56.8567 kW to 35.1437 kW" in page.html
        assert "Map" in page.data["layouts"]

    @pytest.mark.parametrize("name", ["tree.pdf", "missing/tree.html"])
    def test_a_bad_destination_fails_before_the_search(self, tmp_path, capsys, name):
        arguments = ["solve", str(EXAMPLES / "backbone.edges"), "--report", str(tmp_path / name)]
        assert (main(arguments), capsys.readouterr().out) == (2, "")


class TestNotebook:
    def test_a_summary_and_a_line_for_each_edge(self):
        shown = ElementTree.fromstring(nx_stc.solve(nx.petersen_graph())._repr_html_())
        assert shown.findtext("div/b") == "stc = 5"
        assert len({path.get("d") for path in shown.iter("path")}) == 15

    def test_it_stays_small(self):
        shown = samples.grid(100)[1]._repr_html_()
        assert len(shown) < 60_000
        assert "trunk" in shown

    def test_names_stay_text(self):
        assert not re.search("<script|<img|<!--", samples.with_markup()[1]._repr_html_())
