"""Every strategy, one row each. `Strategy` explains the columns; the scoreboard, who wins where.

Work is in units of about a nanosecond, and a share is against a worker's annealing. The numbers are
tuned on the scoreboard. Starts are late enough that small graphs are proved before the dearer
strategies cost them anything. Of rows that are due at once, the earlier goes first.
"""

from functools import partial

from nx_stc._core.model.instance import Instance
from nx_stc._core.model.objective import Load, Loss, Norm, Utilisation
from nx_stc._core.search.problem import Problem
from nx_stc._core.search.strategy import Strategy, work
from nx_stc._core.strategies import opening
from nx_stc._core.strategies.bounds.centroid.nested.flows import nested_steps
from nx_stc._core.strategies.bounds.centroid.spectrum.masses import spectrum_steps
from nx_stc._core.strategies.bounds.centroid.stages import centroid_steps
from nx_stc._core.strategies.bounds.norms.bounds import detour_steps, flow_tree_steps
from nx_stc._core.strategies.bounds.product.boundaries import product_steps
from nx_stc._core.strategies.bounds.pursuit.dual_pursuit import dual_pursuit_steps
from nx_stc._core.strategies.bounds.pursuit.ring_pursuit import ring_pursuit_steps
from nx_stc._core.strategies.bounds.routing.cuts import cut_steps, pair_steps
from nx_stc._core.strategies.bounds.routing.fractional import norm_routing_steps, routing_steps
from nx_stc._core.strategies.bounds.routing.relaxation import by_scenario, on_loads
from nx_stc._core.strategies.bounds.stretches.outer_faces import stretch_steps
from nx_stc._core.strategies.dense.matrix import is_dense
from nx_stc._core.strategies.dense.packing import packing_steps
from nx_stc._core.strategies.dense.regrouping import regrouping_steps
from nx_stc._core.strategies.exact.bond_cover.attempt import bond_steps, is_bogged_down
from nx_stc._core.strategies.exact.changes.descent import change_steps
from nx_stc._core.strategies.exact.clause_learning.descent import clause_steps, clause_urgency
from nx_stc._core.strategies.exact.feeders.openings import opening_steps
from nx_stc._core.strategies.exact.feeders.potentials import potential_steps
from nx_stc._core.strategies.exact.growth.attempt import growth_steps, is_long_and_thin
from nx_stc._core.strategies.exact.largest_part.attempt import (
    largest_part_steps,
    must_have_large_branch,
)
from nx_stc._core.strategies.exact.norms.exhaustive import (
    enumeration_share,
    enumeration_steps,
    subset_sum_steps,
)
from nx_stc._core.strategies.exact.strict_edges import strict_edge_steps
from nx_stc._core.strategies.exact.subsets.filling import fits_the_table, subset_start, subset_steps
from nx_stc._core.strategies.plane import unless_planar
from nx_stc._core.strategies.supply import is_a_feeder
from nx_stc._core.strategies.trees.annealing.branches_first import even_branch_steps
from nx_stc._core.strategies.trees.annealing.norm_rounds import NormRounds
from nx_stc._core.strategies.trees.annealing.rounds import AnnealingRounds
from nx_stc._core.strategies.trees.dual_trees import dual_tree_steps
from nx_stc._core.strategies.trees.exchanges.rounds import exchange_steps

_LARGEST = Load, Utilisation


def _need_of_trees(problem: Problem) -> float:
    if problem.question.needs_proof:
        return 0.2  # a tree could only show a stored bound false
    if problem.is_young and problem.spent > 2e9:
        return 4  # the quick proofs have had their chance
    return 0.4 if problem.is_stalled else 1


def _need_of_dual_trees(problem: Problem) -> float:
    """Once the pursuit has come this close it is nearly always tight, so the tree lags."""
    is_lagging = problem.question.bound.kind == "dual_pursuit" and problem.closeness > 0.99
    is_beaten = problem.finder == "annealing" and problem.closeness < 0.95 and problem.spent > 2e9
    return _need_of_trees(problem) * (4 if is_lagging else 0.3 if is_beaten else 1)


def _need_of_regrouping(problem: Problem) -> float:
    is_beaten = problem.finder == "annealing" and problem.spent > 5000 * problem.graph.n**2
    return _need_of_trees(problem) * (0.1 if is_beaten else 1)


def _need_of_exchanges(problem: Problem) -> float:
    """A feeder's best tree mostly comes long before its proof."""
    return 0.1 if problem.spent > 4 * problem.improved_at + 5e5 * problem.graph.m else 1


def _is_sparse_and_wide(problem: Problem) -> bool:
    return must_have_large_branch(problem.graph) and not is_long_and_thin(problem.graph)


def _need_of_short_cuts(problem: Problem) -> float:
    """What follows a cut edge by edge cannot catch up with a profile that has proved hundreds."""
    bound, graph = problem.question.bound, problem.graph
    is_profile = bound.kind in ("product", "centroid", "nearby", "nested") and graph.is_plain
    return 0.1 if is_profile and bound.value > 200 * graph.mean_weight else 1


def _need_of_bonds(problem: Problem) -> float:
    if is_bogged_down(problem):
        return 0.025
    # Small blocks are over by then, and in others so wide a gap takes a tree, not a listing.
    return 0.4 if problem.closeness < 0.25 and problem.spent > 1e8 else 1


def _patience_of_bonds(graph: Instance) -> float:
    """The larger the block, the less its hope; but along a thin one the listing is linear."""
    return max(min(1e9, 3e11 / graph.m), 5e4 * graph.m * is_long_and_thin(graph))


# fmt: off
STRATEGIES = (
    # These open the graph, cheapest first. A flow goes on if a large graph needs more turns.
    Strategy("degree", "bounds", opening.degree_steps, (Load,), opens="blocks"),
    Strategy("small", "proofs", opening.small_steps, (Load,), opens="graph"),
    Strategy("even-branches", "trees", even_branch_steps, (Load,), opens="graph"),
    Strategy("flow", "bounds", opening.flow_steps, (Load,), opens="graph", share=0.3),
    Strategy("tight", "bounds", opening.tight_steps, (Load,), opens="blocks"),

    Strategy("annealing", "trees", lambda problem: AnnealingRounds(problem).steps(), _LARGEST,
             urgency=_need_of_trees, needs="connected", per_worker=True),
    Strategy("dual-trees", "trees", dual_tree_steps, (Load,),
             urgency=_need_of_dual_trees, start=work(2e6)),
    Strategy("regrouping", "trees", regrouping_steps, (Load,), applies=is_dense,
             share=4, urgency=_need_of_regrouping, start=work(2e6), per_worker=True),
    Strategy("norm-annealing", "trees", lambda problem: NormRounds(problem).steps(), (Norm,),
             applies=lambda problem: not is_a_feeder(problem), needs="connected", per_worker=True),

    # It takes a few dozen searches, and settles a large grid at once.
    Strategy("stretches", "bounds", on_loads(stretch_steps), _LARGEST,
             share=3, start=work(1e6), patience=work(per_edge=2e4)),
    # A pursuit rises only by whole games, so it gets much patience.
    Strategy("dual-pursuit", "bounds", on_loads(dual_pursuit_steps), _LARGEST,
             share=1.5, start=work(5e6, per_edge=1000), patience=work(per_edge=1e6)),
    Strategy("ring-pursuit", "bounds", on_loads(unless_planar(ring_pursuit_steps)), _LARGEST,
             urgency=_need_of_short_cuts, start=work(2e7), patience=work(per_edge=2e5)),
    Strategy("centroid", "bounds", unless_planar(centroid_steps), _LARGEST,
             applies=lambda problem: problem.graph.demands is None,
             start=work(2e7, per_edge=1000), patience=work(per_edge=2e4)),
    Strategy("nested-flows", "bounds", unless_planar(nested_steps), _LARGEST,
             applies=lambda problem: problem.graph.demands is None and problem.graph.m > 8000,
             start=work(2e7, per_edge=1000), patience=work(per_edge=2e4)),
    Strategy("spectrum", "bounds", by_scenario(spectrum_steps), (Utilisation,),
             share=2, start=work(1e7), patience=work(1e8, per_edge=5e5)),
    # It ends by itself, at once unless the block is a product.
    Strategy("product", "bounds", on_loads(product_steps), _LARGEST, share=4, start=work(2e6)),
    Strategy("near-product", "bounds", on_loads(partial(product_steps, has_gaps=True)), _LARGEST,
             share=4, start=work(3e7, per_edge=1000)),
    # It ends by itself too, and finds the roots for `regrouping`.
    Strategy("packing", "bounds", packing_steps, (Load,), applies=is_dense,
             share=6, start=work(5e6)),
    # It has something to do only when the best tree changes.
    Strategy("cuts", "bounds", by_scenario(cut_steps), (Utilisation,),
             share=0.05, needs="connected"),
    Strategy("pairs", "bounds", by_scenario(pair_steps), (Utilisation,),
             share=0.5, patience=work(per_edge=2e4), needs="connected"),
    Strategy("routing", "bounds", by_scenario(routing_steps), (Utilisation,),
             share=0.8, start=work(2e6), patience=work(per_edge=2e5), needs="connected"),
    # The bounds on a norm seldom meet a tree, so the trees get most of the work.
    Strategy("detours", "bounds", detour_steps, (Norm,), share=0.15, patience=work(per_edge=2e4)),
    Strategy("flow-tree", "bounds", flow_tree_steps, (Norm,),
             share=0.15, patience=work(per_edge=2e4)),
    Strategy("norm-routing", "bounds", norm_routing_steps, (Norm,),
             share=0.15, patience=work(per_edge=2e4)),

    # It closes most small blocks, so it starts at once.
    Strategy("bonds", "proofs", bond_steps, _LARGEST, urgency=_need_of_bonds, per_worker=True,
             share=2, start=work(per_edge=30), patience=_patience_of_bonds, needs="connected"),
    # Up to a few changes it takes no time, and beyond about six it is hopeless.
    Strategy("changes", "proofs", change_steps, (Utilisation, Norm), needs="nothing",
             applies=lambda problem: problem.graph.changes is not None,
             share=4, patience=work(5e9)),
    Strategy("largest-part", "proofs", largest_part_steps, _LARGEST, applies=_is_sparse_and_wide,
             share=1.4, urgency=_need_of_short_cuts,
             start=work(5e6), patience=work(3e8, per_edge=1e5)),
    # Where it works at all, nothing else does; its patience is a few of its passes.
    Strategy("growth", "proofs", growth_steps, _LARGEST,
             applies=lambda problem: is_long_and_thin(problem.graph),
             share=8, start=work(2e6, per_edge=300), patience=work(per_edge=5e5)),
    # A table's time is known and short, so once it starts it may as well finish.
    Strategy("subsets", "proofs", subset_steps, _LARGEST,
             applies=fits_the_table, share=20, start=subset_start),
    Strategy("subset-sums", "proofs", subset_sum_steps, (Norm,),
             applies=fits_the_table, share=20, start=subset_start),
    Strategy("strict-edges", "proofs", strict_edge_steps, (Load,),
             applies=lambda problem: problem.graph.has_double_weights, share=2, start=work(1e6)),
    # The last resort, unless light bonds are countless. Its flows see one set of cuts' weights.
    Strategy("clauses", "proofs", clause_steps, _LARGEST,
             applies=lambda problem: not (problem.graph.scenarios or problem.graph.excess.any()),
             urgency=clause_urgency, share=0.1, start=work(5e6, per_edge=2000)),
    Strategy("all-trees", "proofs", enumeration_steps, (Norm,),
             applies=lambda problem: not is_a_feeder(problem),
             urgency=lambda problem: enumeration_share(problem.graph),
             start=lambda graph: 1e5 / enumeration_share(graph)),

    # Feeders. The potentials go first, since even a finished search hands them to the checker.
    Strategy("potentials", "proofs", potential_steps, (Loss, Norm), applies=is_a_feeder,
             needs="nothing"),
    Strategy("exchanges", "trees", exchange_steps, (Loss, Norm), applies=is_a_feeder,
             urgency=_need_of_exchanges, needs="nothing", per_worker=True),
    Strategy("openings", "proofs", opening_steps, (Loss, Norm), applies=is_a_feeder,
             share=1.5, patience=work(2e9), needs="nothing"),
)
# fmt: on
