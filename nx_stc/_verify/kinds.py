"""Every kind of lower bound that any release has stored, with the rule that rechecks it."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from nx_stc._verify import bounds, routing
from nx_stc._verify.centroid import flows
from nx_stc._verify.centroid.holdings import Profile
from nx_stc._verify.centroid.packing import packing
from nx_stc._verify.centroid.spectrum import spectrum
from nx_stc._verify.dual_pursuit import dual_pursuit
from nx_stc._verify.fields import Evidence
from nx_stc._verify.graph import Network, PlainGraph
from nx_stc._verify.product import product
from nx_stc._verify.ring_pursuit import ring_pursuit
from nx_stc._verify.stretches import dual_by_stretches


class Kind(NamedTuple):
    """`reason` is what a result says, filled in with two nodes and the evidence.

    A rule returns what the evidence proves. `of_loads` gives a load in units, and one that cannot
    tell the most is asked about the claim alone. `of_block` gives a load per capacity.
    `of_traffic` gives the least cut of each mass, from which the claim must follow at the centroid.
    """

    reason: str
    of_loads: Callable[[PlainGraph, Evidence, int], int | Fraction] | None = None
    of_block: Callable[[routing.Block, Evidence], Fraction] | None = None
    of_traffic: Callable[[Network, Evidence], Profile] | None = None


KINDS = {
    "none": Kind("no load is negative", lambda graph, evidence, claim: 0),
    "degree": Kind("some node is a leaf of the tree, and carries all its edges", bounds.degree),
    "flow": Kind("the edge connectivity between nodes {0!r} and {1!r}", bounds.flow),
    "dual": Kind("distances in the dual of a planar block", dual_by_stretches),
    "dual_pursuit": Kind("a pursuit in the dual of a planar block", dual_pursuit),
    "ring_pursuit": Kind("a pursuit along any tree, with rings of cycles", ring_pursuit),
    "product": Kind(
        "the boundary of a branch at any tree's centroid, in a Cartesian product", product
    ),
    "packing": Kind("the branches at any tree's centroid are too small to hold all nodes", packing),
    "centroid": Kind(
        "a flow that must cross the heaviest branch at any tree's centroid",
        of_traffic=flows.all_pairs,
    ),
    "nearby": Kind(
        "flows between nearby nodes that must cross the heaviest branch at any tree's centroid",
        of_traffic=flows.nearby,
    ),
    "nested": Kind(
        "nested flows that must cross the heaviest branch at any tree's centroid",
        of_traffic=flows.nested,
    ),
    "spectrum": Kind(
        "all traffic must reach the tree's centroid, and large branches exchange much of it",
        of_traffic=spectrum,
    ),
    "cut": Kind("the traffic across a cut, over its capacity", of_block=routing.cut),
    "pair": Kind(
        "the traffic that separates nodes {0!r} and {1!r}, over the widest path between them",
        of_block=routing.pair,
    ),
    "routing": Kind(
        "no routing does better, even if it may split the traffic", of_block=routing.routing
    ),
    # check.py has the rules for these two, and says that the rest are not rechecked.
    "sum": Kind("the bridges, and for each other block its detours, flows or best split routing"),
    "proof": Kind("exhaustive search, with a proof that can be replayed"),
    "electrical": Kind("the electrical flow, with a price on each junction's supply"),  # losses.py
    "blocks": Kind("the bridges, and a bound for each other block"),
    "tight": Kind("the cactus of minimum cuts admits no tree made of them"),
    "search": Kind("exhaustive search"),
    "stored": Kind("the word of a stored result, which has no proof"),
    "plugin": Kind("the word of the solver {solver!r}"),
}
