"""(M2P1N) formulas, and carrying solutions between formulas, graphs and expansions.

Clauses are lists of DIMACS integers, and an assignment is a dict from variables to bools.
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
