"""The command says why traffic does not fit."""

import pytest

from nx_stc._cli.main import main

RING = "from,to,gbps\nhub,a,10\na,b,10\nb,c,10\nc,hub,10\nc,leaf,100\n"


@pytest.fixture
def printed(tmp_path, capsys):
    def run(command, demands, *flags):
        (tmp_path / "links.csv").write_text(RING)
        (tmp_path / "demands.csv").write_text("from,to,amount\n" + demands)
        files = [str(tmp_path / "links.csv"), "--demands", str(tmp_path / "demands.csv")]
        main([command, *files, "--capacity", "gbps", *flags])
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("command", [["solve"], ["decide", "-k", "1"]])
def test_an_overloaded_cut_is_named_with_its_nodes_and_links(printed, command):
    text = printed(command[0], "a,hub,9\nb,hub,9\nleaf,hub,9\n", *command[1:])
    assert "why: the traffic to and from hub is 27, more than any routing can carry" in text
    assert "bottleneck: hub - a, hub - c, with a capacity of 20 in all" in text


def test_the_heavier_direction_is_named(printed):
    text = printed("decide", "leaf,hub,101\nhub,leaf,60\n", "-k", "1", "--duplex")
    assert " is 101, more than" in text
    assert any(
        f"the traffic {words} is" in text for words in ("to hub", "from leaf, c", "from leaf")
    )


def test_traffic_that_fits_only_if_split_is_shown_in_the_best_tree(printed):
    text = printed("solve", "b,hub,12\n")
    assert "why: a tree cannot split traffic" in text
    assert " is 12\nbottleneck: all of it takes " in text
    assert "a loop would be needed to use" in text


def test_nothing_is_explained_if_it_fits(printed):
    assert "why" not in printed("solve", "b,hub,9\n") + printed("decide", "b,hub,9\n", "-k", "1")
