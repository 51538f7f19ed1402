"""Formulas, and carrying solutions between a formula, its graph and that graph's expansion.

:func:`nx_stc.generators.stc_reduction_graph` turns a Boolean formula into a graph that has a tree
of low congestion exactly if the formula is satisfiable. This module makes such formulas, and turns
assignments into trees and back.

A *formula* is a list of clauses, all of which must hold: it is in conjunctive normal form (CNF). A
*clause* is a list of literals, one of which must hold. As in DIMACS files, the *literal* 3 says
that variable 3 is true, and -3 that it is false. An *assignment* is a dict from variables to bools.
"""

from nx_stc.reductions._conversion import ConvertedFormula, cnf_to_m2p1n
from nx_stc.reductions._formulas import (
    RandomFormula,
    random_m2p1n_formula,
    read_dimacs_cnf,
    validate_m2p1n,
)
from nx_stc.reductions._trees import (
    assignment_to_tree,
    tree_from_expansion,
    tree_to_assignment,
    tree_to_expansion,
)

__all__ = [
    "ConvertedFormula",
    "RandomFormula",
    "assignment_to_tree",
    "cnf_to_m2p1n",
    "random_m2p1n_formula",
    "read_dimacs_cnf",
    "tree_from_expansion",
    "tree_to_assignment",
    "tree_to_expansion",
    "validate_m2p1n",
]
