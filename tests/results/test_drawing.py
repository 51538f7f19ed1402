import io

import igraph
import networkx as nx
import pytest

import nx_stc
from nx_stc._cli.main import main

figure = pytest.importorskip("matplotlib.figure")


@pytest.fixture
def ax():
    ax = figure.Figure().add_subplot()
    yield ax
    ax.figure.savefig(io.BytesIO())  # some faults only show when it is rendered


def layer(ax, label):
    return next(artist for artist in ax.collections if artist.get_label() == label)


def test_a_tree_is_coloured_by_load_with_its_worst_cut_at_the_given_positions(ax):
    G, T = nx.complete_graph(4), nx.path_graph(4)
    pos = {0: (0, 0), 1: (1, 0), 2: (1, 1), 3: (0, 1)}
    assert nx_stc.draw(G, T, ax, pos=pos) is ax
    (tree,) = (artist for artist in ax.collections if artist.get_array() is not None)
    assert tree.get_array().tolist() == [3, 4, 3]
    assert layer(ax, "busiest edge").get_segments()[0].tolist() == [[1, 0], [1, 1]]
    assert len(layer(ax, "its cut").get_segments()) == 3


def test_a_result_brings_its_weights_and_nodes_their_positions(ax):
    G = nx.Graph([("$a_$", "b", {"w": 7})])
    nx.set_node_attributes(G, {"$a_$": (2, 3), "b": (5, 8)}, "pos")
    nx_stc.draw(G, nx_stc.solve(G, weight="w"), ax)
    assert ax.get_title() == "stc = 7"
    assert layer(ax, "busiest edge").get_segments()[0].tolist() == [[2, 3], [5, 8]]


@pytest.mark.parametrize(
    "G", [nx.empty_graph(1), nx.MultiGraph([(0, 1), (0, 1), (2, 3), (4, 4)]), igraph.Graph.Full(5)]
)
def test_odd_graphs_are_drawn(ax, G):
    assert nx_stc.draw(G, nx_stc.solve(G), ax).get_title().startswith("stc = ")


def test_a_gadget_shows_roles_and_double_weights(ax):
    nx_stc.draw(nx_stc.generators.flower_gadget(5, 9), ax=ax)
    assert len(layer(ax, "double weight").get_segments()) == 4
    assert len(layer(ax, "terminal").get_offsets()) == 5


def test_a_cactus_names_the_vertices_of_its_nodes(ax):
    nx_stc.draw_cactus(nx_stc.minimum_cut_cactus(nx.barbell_graph(4, 0).subgraph(range(5))), ax)
    assert sorted(text.get_text() for text in ax.texts) == ["0, 1, 2, 3", "4"]


def test_incomplete_positions_are_refused(ax):
    with pytest.raises(ValueError, match="every node"):
        nx_stc.draw(nx.path_graph(2), ax=ax, pos={0: (0, 0)})


def test_the_command_plots(tmp_path):
    (tmp_path / "g.edges").write_text("a b\nb c\nc a\n")
    assert main(["solve", str(tmp_path / "g.edges"), "--plot", str(tmp_path / "g.png")]) == 0
    assert (tmp_path / "g.png").read_bytes().startswith(b"\x89PNG")


def test_with_capacities_the_colours_are_utilisation(ax):
    G = nx.Graph([(0, 1, {"c": 10}), (1, 2, {"c": 4})])
    nx_stc.draw(G, nx_stc.solve(G, capacity="c", demands={(0, 2): 3}), ax)
    (tree,) = (artist for artist in ax.collections if artist.get_array() is not None)
    assert (sorted(tree.get_array()), ax.get_title()) == ([0.3, 0.75], "utilisation = 75%")


def test_two_figures_can_share_a_grey_scale_and_have_their_loads_written():
    from matplotlib.figure import Figure

    G = nx.wheel_graph("habcde")
    T = nx.path_graph("habcde")
    axes = nx_stc.draw(G, T, Figure().add_subplot(), edge_labels=True, cmap="Greys", vmin=1, vmax=9)
    assert sorted(x.get_text() for x in axes.texts) == [*"34556", *"abcdeh"]
    (lines,) = (x for x in axes.collections if x.get_array() is not None)
    assert (lines.get_clim(), lines.get_cmap().name) == ((1, 9), "Greys")
    with pytest.raises(ValueError, match="must rise"):
        nx_stc.draw(G, T, Figure().add_subplot(), vmin=7)


def test_a_tikz_picture_has_the_loads_and_keeps_names_as_text(tmp_path):
    names = "a_1", r"\input{x}", "5%", "&"
    (tmp_path / "in.csv").write_text(
        "from,to\n" + "".join(f"{u},{v}\n" for u, v in nx.complete_graph(names).edges)
    )
    assert main(["solve", str(tmp_path / "in.csv"), "--plot", str(tmp_path / "tree.tex")]) == 0
    text = (tmp_path / "tree.tex").read_text()
    assert (text.count("{3}"), text.count("black!25")) == (3, 3)
    assert all(x in text for x in (r"{a\_1}", r"{\textbackslash{}input\{x\}}", r"{5\%}", r"{\&}"))
