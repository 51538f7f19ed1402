"""Capacities as people write them."""

import math

import pytest

import nx_stc
from tests.support.files import graphml, links, pairs, read

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    ("cell", "bits"),
    [
        ("10G", 10**10),
        ("100 Mbps", 10**8),
        ("2.5 Gbit/s", 25 * 10**8),
        ("2,5 GBit/s", 25 * 10**8),
        ("100mbps", 10**8),
        ("10GbE", 10**10),
        ("40Gb", 4 * 10**10),
        ("1.1T", 11 * 10**11),
        ("64k", 64_000),
        ("9600 bps", 9600),
        ("125 MB/s", 10**9),
        ("0", 0),
        ("Inf", math.inf),
    ],
)
def test_a_speed_is_read_in_bits_per_second(cell, bits):
    text = f"from;to;speed\na;b;{cell}\nb;c;1G\n"
    for options in {"capacity": "speed"}, {}:
        assert links(read(text, **options), "speed") == [("a", "b", bits), ("b", "c", 10**9)]


@pytest.mark.parametrize("cell", ["100", "100m", "10GB", "5 km", "1e", "fast"])
def test_what_is_no_speed_among_speeds_is_refused(cell):
    with pytest.raises(ValueError, match=f"line 3: the speed '{cell}' has no unit"):
        read(f"from,to,speed\na,b,1G\nb,c,{cell}\n", capacity="speed")


def test_speeds_in_other_formats_and_other_columns():
    edge = '<edge source="a" target="b"><data key="x">10G</data></edge>'
    assert links(read(graphml(edge), capacity="x"), "x") == [("a", "b", 10**10)]
    assert links(read(graphml(edge)), "x") == [("a", "b", "10G")]
    matrix = ",a,b,c\na,0,1G,0\nb,1G,0,10M\nc,0,10M,0\n"
    assert links(read(matrix, capacity="weight")) == [("a", "b", 10**9), ("b", "c", 10**7)]
    with pytest.raises(ValueError, match="thousands separator"):
        read("from;to;speed\na;b;1.000 Mbit/s\n", capacity="speed")


def test_units_in_a_column_of_their_own():
    G = read("a b 100 Mbps\nb c 2.5 Gbps\n", capacity="weight")
    assert links(G) == [("a", "b", 10**8), ("b", "c", 25 * 10**8)]
    assert read("from,to,rate,unit\na,b,1,Gbps\n", capacity="rate").size("rate") == 10**9


def test_inf_is_no_limit_but_no_weight():
    for text in "a b inf\nb c 2.5\n", ",a,b,c\na,0,inf,0\nb,inf,0,2.5\nc,0,2.5,0\n":
        assert links(read(text, capacity="weight")) == [("a", "b", math.inf), ("b", "c", 2.5)]
    assert pairs(read(text, weight="weight")) == "b-c"  # as in a matrix of distances
    assert links(read("a b inf\nb a 2", capacity="weight", combine="min")) == [("a", "b", 2)]
    with pytest.raises(ValueError, match="has weight inf"):
        read("a b inf\n", weight="weight")


def test_a_capacity_of_zero_is_noted():
    with pytest.warns(UserWarning, match="line 3: a capacity of 0 keeps the link 'b'–'c' out"):
        read("from,to,rate\na,b,1\nb,c,0\n", capacity="rate")


def test_a_laplacian_is_named_and_the_advice_works():
    text = ",a,b,c\na,2,-2,0\nb,-2,5,-3\nc,0,-3,3\n"
    with pytest.raises(ValueError, match="Laplacian, so negate its entries off the diagonal"):
        read(text, weight="weight")
    G = read(text.replace("-", ""), weight="weight")
    assert [link for link in links(G) if link[0] != link[1]] == [("a", "b", 2), ("b", "c", 3)]


def test_units_in_two_headers_are_converted_for_the_solver_and_the_checker():
    G = read("from,to,Capacity (Gbit/s)\na,b,2\n", capacity="Capacity (Gbit/s)")
    for header in "from,to,demand_mbps", "from,to,demand\n,,Mbit/s":
        demands = read(f"{header}\na,b,500\nb,a,500\n", repeats="keep")
        result = nx_stc.solve(G, capacity="Capacity (Gbit/s)", demands=demands)
        assert result.upper == 0.5
        assert nx_stc.verify(G, result, capacity="Capacity (Gbit/s)", demands=demands)
