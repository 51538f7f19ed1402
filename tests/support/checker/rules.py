"""Small proofs that keep each rule for the steps, and that break each one."""

from tests.support.checker.proofs import kernel, whole_list

DIAMOND, SQUARE, TRIANGLE = "01 02 03 12 13", "01 12 23 03", "01 02 12"
NO_TREE, TREES = kernel(DIAMOND, 2), kernel(DIAMOND, 3)  # its stc is 3
START, LISTED = "LIST 0 1 0 4 {0 1 2 3}", whole_list(4)
MIRRORED = whole_list(4, is_mirrored=True)
WORKED = (
    f"{START} INSIDE 0 OUTSIDE 1 PATH 1 0 PATH 2 0 HEAVY INSIDE 2 HEAVY INSIDE 3 HEAVY HEAVY "
    "INSIDE 1 PATH 1 0 PATH 2 0 HEAVY INSIDE 2 ENCLOSED 2 INSIDE 3 ENCLOSED 3 HEAVY "
    "LEMMA 0 {1 2 3} END LEMMA 2 {0 1 3} END SYMMETRY 1 0 3 2"
)
OTHER_CENTROIDS = "LEMMA 2 {0 1 3} END SYMMETRY 1 0 3 2"
TOO_THIN = kernel(TRIANGLE, 1)
EACH_EDGE_IS_OUT = (
    "WATCH 0 OVERLOAD 0  1 1 0  1 2 2 1  LEARN 1 1 WATCH 1 OVERLOAD 1  2 1 1  2 2 2 0  LEARN 1 3"
)
LEAVES = "BRANCH 2 0 0 BRANCH 2 1 0 BRANCH 3 0 0 BRANCH 3 1 0"
FORGED = kernel("02 03 04 05 12 13 23 34 45", 3)  # its stc is 3

#: By name: the kernel and the steps.
VALID = {
    "worked example": (NO_TREE, WORKED),
    "mirrored list": (NO_TREE, f"{MIRRORED} LEMMA 0 {{1 2 3}} END {OTHER_CENTROIDS}"),
    "try and drop": (
        NO_TREE,
        f"{LISTED} LEMMA 0 {{1 2}} END LEMMA 0 {{1 2 3}} DROP {{3}} TRY {{2}} END END "
        f"{OTHER_CENTROIDS}",
    ),
    "count and prices": (
        NO_TREE,
        f"{LISTED} LEMMA 0 {{1 2 3}} PRICES 1 -1 2 COUNT END {OTHER_CENTROIDS}",
    ),
    "parametric flow": (
        kernel(TRIANGLE, 1),
        "LIST 0 1 0 0 {1 2} INSIDE 1 PATH 1 0 HEAVY PARAMETRIC 2 1 4  2 2 "
        "LEMMA 0 {1 2} END SYMMETRY 1 2 0",
    ),
    "packing": (
        kernel(TRIANGLE, 0),
        "LIST 0 1 0 0 {1 2} PACKING 2  0 0 LEMMA 0 {1 2} END SYMMETRY 1 2 0",
    ),
    "masses": (
        kernel(DIAMOND, 2, masses=[3, 3, 1, 1]),
        f"{whole_list(4, floor=2)} LEMMA 0 {{1 2 3}} END {OTHER_CENTROIDS}",
    ),
    "demands": (
        kernel(TRIANGLE, 2, traffic=[(0, 1, 1), (1, 2, 1)]),
        f"{whole_list(3)} LEMMA 0 {{1 2}} END LEMMA 1 {{0 2}} END LEMMA 2 {{0 1}} END",
    ),
    "included edge": (
        kernel(TRIANGLE, [1, 2, 2], included=[0]),
        "WATCH 0 OVERLOAD 0  1 1 0  1 2 2 1",
    ),
    "islands": (
        NO_TREE,
        f"{MIRRORED} ISLAND 0 {{0 1 3}} TRY 0 {{3}} END 1 END 3 "
        "ISLAND 1 {0 1 3} END 0 ISLAND 2 {0 1 2 3} END 0",
    ),
    "edge without room": (kernel("01", 0), "SPAN {0}"),
    "clauses": (TOO_THIN, f"{EACH_EDGE_IS_OUT} SPAN {{0}}"),
    "closed family": (NO_TREE, f"{LEAVES} CLOSED"),
    "family without a union that is no bond": (
        kernel("01 02 03", [0, 3, 0]),
        "BRANCH 2 0 0 CLOSED",
    ),
}

#: By name: the kernel, the steps, and what our checker says.
INVALID = {
    # The whole proof
    "no steps": (NO_TREE, "", "may be the centroid"),
    "a centroid is left": (NO_TREE, f"{LISTED} LEMMA 0 {{1 2 3}} END", "may be the centroid"),
    "lemma for a part only": (
        NO_TREE,
        f"{LISTED} LEMMA 0 {{1 2}} END {OTHER_CENTROIDS}",
        "may be the centroid",
    ),
    "cut off in a step": (NO_TREE, f"{WORKED} SYMMETRY 0", "middle of a step"),
    "cut off in a list": (NO_TREE, f"{WORKED} {START}", "middle of a step, a list"),
    "unknown step": (NO_TREE, f"{WORKED} 23", "unexpected step 23"),
    "lemma without a list": (NO_TREE, "LEMMA 0 {1 2 3} END", "unexpected step 8"),
    "island without a list": (NO_TREE, "ISLAND 0 {0 1} END 1", "unexpected step 15"),
    "set with a vertex too many": (NO_TREE, "SPAN {4}", "set with an unknown vertex"),
    "set with too many bounds": (NO_TREE, "SPAN 9  1 1 1 1 1 1 1 1 1", "too many bounds"),
    "symmetry to an unknown vertex": (NO_TREE, "SYMMETRY 0 1 2 4", "unknown vertex"),
    "symmetry that is none": (NO_TREE, "SYMMETRY 2 1 0 3", "changes the problem"),
    "symmetry that folds": (kernel(SQUARE, 1), "SYMMETRY 0 1 0 1", "changes the problem"),
    "symmetry that moves a room": (
        kernel(TRIANGLE, [1, 2, 2]),
        "SYMMETRY 1 2 0",
        "changes the problem",
    ),
    "symmetry that moves a mass": (
        kernel(TRIANGLE, 1, masses=[1, 1, 2]),
        "SYMMETRY 1 2 0",
        "changes the problem",
    ),
    "symmetry with demands": (
        kernel(SQUARE, 2, traffic=[(0, 1, 1), (2, 3, 1)]),
        "SYMMETRY 1 2 3 0",
        "changes the problem",
    ),
    # The head of a list
    "floor 0": (
        FORGED,
        f"{whole_list(6, floor=0)} LEMMA 0 {{1 2 3}} END",
        "floor must be at least 1",
    ),
    "flag 2": (NO_TREE, "LIST 2 1 0 4 {1 2 3}", "not 0 or 1"),
    "limit of an unknown edge": (NO_TREE, "LIST 0 1 5 4 {1 2 3}", "unknown edge"),
    "parent past the end": (NO_TREE, "LIST 0 1 0 5 {1 2 3}", "unknown parent"),
    "mirrored with a floor": (NO_TREE, "LIST 1 2 0 4 {1 2 3}", "must be whole"),
    "mirrored with a parent": (NO_TREE, "LIST 1 1 0 0 {1 2 3}", "must be whole"),
    "mirrored with two outside": (NO_TREE, "LIST 1 1 0 4 {2 3}", "must be whole"),
    "mirrored with none outside": (NO_TREE, "LIST 1 1 0 4 {0 1 2 3}", "must be whole"),
    # Assumptions and paths
    "lemma step in a list": (NO_TREE, f"{START} END", "list has the unknown step"),
    "unknown vertex inside": (NO_TREE, f"{START} INSIDE 4", "unknown vertex"),
    "unknown vertex outside": (NO_TREE, f"{START} OUTSIDE -1", "unknown vertex"),
    "two sides for a vertex": (NO_TREE, f"{START} INSIDE 0 OUTSIDE 0", "a side twice"),
    "path before an assumption": (NO_TREE, f"{START} PATH 0", "no start"),
    "path by an unknown edge": (NO_TREE, f"{START} INSIDE 0 PATH 3", "unknown edge"),
    "path that never arrives": (
        NO_TREE,
        f"{START} INSIDE 0 PATH 1 1 2 0",
        "goes round in circles",
    ),
    "path with an arc twice": (
        NO_TREE,
        f"{START} OUTSIDE 1 INSIDE 0 PATH 1 0 1 1",
        "goes round in circles",
    ),
    "full path": (NO_TREE, f"{START} OUTSIDE 1 INSIDE 0 PATH 0", "path is full"),
    "paths that zigzag": (
        kernel("01 02 12 13 23", 400, [100, 100, 1, 100, 100]),
        f"{START} OUTSIDE 3 INSIDE 0 {'PATH 0 1 2 PATH 1 1 2 ' * 10}PATH 0 1 2",
        "too many paths",
    ),
    # Closing a branch
    "flow at the limit": (TREES, f"{START} INSIDE 0 OUTSIDE 1 PATH 1 0 PATH 2 0 HEAVY", "too soon"),
    "half of the mass": (kernel(DIAMOND, 4), f"{START} INSIDE 0 INSIDE 1 HEAVY", "too soon"),
    "mass in a mirrored list": (
        TREES,
        "LIST 1 1 0 4 {1 2 3} INSIDE 1 INSIDE 2 INSIDE 3 HEAVY",
        "too soon",
    ),
    "just the floor is left": (TREES, "LIST 0 1 0 4 {3} HEAVY", "too soon"),
    "floor above half, with demands": (
        kernel(DIAMOND, 20, traffic=[(0, 1, 1)], masses=[1, 1, 9, 1]),
        "LIST 0 9 0 4 {0 1 2 3} HEAVY",
        "too soon",
    ),
    "one included edge": (
        kernel(DIAMOND, 3, included=[0]),
        f"{START} INSIDE 0 OUTSIDE 1 HEAVY",
        "too soon",
    ),
    "the parent has a neighbour left": (TREES, "LIST 0 1 0 2 {1 3} HEAVY", "too soon"),
    "demands at the limit": (
        kernel(TRIANGLE, 3, traffic=[(0, 1, 1), (1, 2, 9)]),
        "LIST 0 1 0 3 {0} INSIDE 0 HEAVY",
        "too soon",
    ),
    "enclosure of an unknown vertex": (TREES, f"{START} ENCLOSED 4", "unknown vertex"),
    "enclosure of a free vertex": (TREES, "LIST 0 1 0 4 {2} ENCLOSED 2", "needs both sides"),
    "enclosure without an outside": (TREES, f"{START} INSIDE 0 ENCLOSED 0", "needs both sides"),
    "enclosure with a gap": (TREES, f"{START} INSIDE 0 OUTSIDE 1 ENCLOSED 0", "has a gap"),
    "parametric flow to no side": (TREES, f"{START} PARAMETRIC 0 0 0", "needs a side"),
    "parametric flow in too fine a unit": (
        TREES,
        "LIST 0 1 0 4 {2} PARAMETRIC 2 65 0  0 0",
        "out of range",
    ),
    "parametric flow in too coarse a unit": (
        TREES,
        "LIST 0 1 0 4 {2} PARAMETRIC 2 -65 0  0 0",
        "out of range",
    ),
    "parametric flow that overflows": (
        TREES,
        "LIST 0 1 0 4 {2} PARAMETRIC 2 1 8  3 2",
        "overflows",
    ),
    "parametric flow that overflows backwards": (
        TREES,
        "LIST 0 1 0 4 {2} PARAMETRIC 2 0 1  -2 1",
        "overflows",
    ),
    "parametric flow through a full edge": (
        TREES,
        f"{START} OUTSIDE 1 INSIDE 0 PATH 1 1 PARAMETRIC 2 0 0  1 0",
        "overflows",
    ),
    "parametric flow backwards through a full edge": (
        kernel(SQUARE, 2),
        f"{START} OUTSIDE 0 INSIDE 3 PATH 0 0 0 PARAMETRIC 2 0 0  0 -1",
        "overflows",
    ),
    "parametric flow at the limit": (
        NO_TREE,
        "LIST 0 1 0 4 {2} PARAMETRIC 2 0 2  1 1",
        "parametric flow leaves room",
    ),
    "parametric flow at too high a price": (
        NO_TREE,
        "LIST 0 1 0 4 {2} PARAMETRIC 2 0 -1  1 1",
        "parametric flow leaves room",
    ),
    "parametric flow for the size of a mirrored list": (
        NO_TREE,
        "LIST 1 1 0 4 {1 2 3} INSIDE 1 INSIDE 2 PARAMETRIC 1 0 1  1",
        "parametric flow leaves room",
    ),
    "packing of a free edge": (
        kernel("01", 0, weights=0),
        "LIST 0 1 0 2 {1} PACKING 2  0",
        "packing leaves room",
    ),
    "packing with masses": (
        kernel(TRIANGLE, 0, masses=[1, 1, 2]),
        "LIST 0 1 0 0 {1 2} PACKING 2  0 0",
        "needs equal masses",
    ),
    "packing at the limit": (TOO_THIN, "LIST 0 1 0 0 {1 2} PACKING 2  0 0", "packing leaves room"),
    "packing of nothing": (TREES, "LIST 0 1 0 4 {2} PACKING 2  2", "packing leaves room"),
    # Lemmas
    "lemma at an unknown parent": (TREES, f"{LISTED} LEMMA 4 {{1}}", "unknown vertex"),
    "lemma past the region": (
        TREES,
        f"{whole_list(4, region=[1, 2])} LEMMA 0 {{3}} END",
        "beyond its list",
    ),
    "lemma at another parent": (
        TREES,
        f"{whole_list(4, parent=1)} LEMMA 0 {{3}} END",
        "beyond its list",
    ),
    "lemma above the limit": (
        kernel(DIAMOND, [1, 2, 2, 2, 2]),
        f"{LISTED} LEMMA 0 {{3}} END",
        "limit is too low",
    ),
    "lemma for nothing": (TREES, f"{LISTED} LEMMA 0 {{}} END", "ends too soon"),
    "false lemma": (TREES, f"{LISTED} LEMMA 0 {{1 2 3}} END", "ends too soon"),
    "lemma that forgets small shores": (
        TREES,
        f"{whole_list(4, floor=2)} LEMMA 0 {{2}} END",
        "ends too soon",
    ),
    "list step in a lemma": (TREES, f"{LISTED} LEMMA 0 {{2}} HEAVY", "lemma has the unknown step"),
    "try of no candidate": (NO_TREE, f"{LISTED} LEMMA 0 {{1 2}} TRY {{1}}", "no candidate"),
    "try of a set below the floor": (
        TREES,
        f"{whole_list(4, floor=2)} LEMMA 0 {{2}} TRY {{2}}",
        "no candidate",
    ),
    "try of an outside that was enclosed": (
        TREES,
        "LIST 0 1 0 4 {0 1 3} INSIDE 0 INSIDE 1 INSIDE 3 ENCLOSED 0 "
        "ENCLOSED 0 INSIDE 3 ENCLOSED 2 ENCLOSED 0 INSIDE 1 INSIDE 3 ENCLOSED 1 ENCLOSED 1 "
        "INSIDE 3 ENCLOSED 3 HEAVY LEMMA 2 {0 1 3} TRY {0 1 3}",
        "no candidate",
    ),
    "try of a set with two included edges": (
        kernel(DIAMOND, 3, included=[1, 3]),
        f"{LISTED} LEMMA 0 {{2}} TRY {{2}}",
        "no candidate",
    ),
    "drop without a lemma": (TREES, f"{LISTED} LEMMA 0 {{2}} DROP {{2}}", "without a lemma"),
    "count with a floor": (
        TREES,
        f"{whole_list(4, floor=2)} LEMMA 0 {{2}} COUNT",
        "prices need a list of all shores",
    ),
    "count without a surplus": (NO_TREE, f"{LISTED} LEMMA 0 {{2 3}} COUNT END", "ends too soon"),
    # Islands
    "island after a plain list": (TREES, f"{LISTED} ISLAND 0 {{0 1}}", "need a mirrored list"),
    "island with an unknown root": (TREES, f"{MIRRORED} ISLAND 4 {{0 1}}", "unknown vertex"),
    "part from an unknown vertex": (
        TREES,
        f"{MIRRORED} ISLAND 0 {{0}} TRY 4 {{1}}",
        "unknown vertex",
    ),
    "island that misses an unknown vertex": (
        TREES,
        f"{MIRRORED} ISLAND 0 {{0}} END 4",
        "unknown vertex",
    ),
    "list step in an island": (
        TREES,
        f"{MIRRORED} ISLAND 0 {{0}} HEAVY",
        "island has the unknown step",
    ),
    "island that has its vertex": (TREES, f"{MIRRORED} ISLAND 0 {{0}} END 0", "given up too soon"),
    "island with a part left": (NO_TREE, f"{MIRRORED} ISLAND 0 {{0 2}} END 2", "given up too soon"),
    "island that forgets a loose edge": (
        kernel("01 12", [0, 1]),
        f"{whole_list(3, is_mirrored=True)} ISLAND 1 {{1 2}} END 2",
        "given up too soon",
    ),
    "island with a second edge to a part": (
        kernel(TRIANGLE, 2),
        f"{whole_list(3, is_mirrored=True)} ISLAND 0 {{0 1 2}} TRY 0 {{1 2}} END 1",
        "given up too soon",
    ),
    "island lemma for a part only": (
        NO_TREE,
        f"{MIRRORED} ISLAND 0 {{0 1}} END 1",
        "may be the centroid",
    ),
    "island lemma of an older list": (
        NO_TREE,
        f"{MIRRORED} ISLAND 0 {{0 1 2 3}} END 1 {MIRRORED}",
        "may be the centroid",
    ),
    # Clauses
    "watch of an unknown edge": (TOO_THIN, "WATCH 3", "unknown edge"),
    "watch twice": (TOO_THIN, "WATCH 0 WATCH 0", "watched twice"),
    "span of nothing": (TREES, "SPAN {}", "two sides"),
    "span of everything": (TREES, "SPAN {0 1 2 3}", "two sides"),
    "overload without a watch": (TOO_THIN, "OVERLOAD 0  1 1 0", "not watched"),
    "overload to an unknown vertex": (TOO_THIN, "WATCH 0 OVERLOAD 0  3 1 0", "unknown vertex"),
    "overload by an unknown edge": (TOO_THIN, "WATCH 0 OVERLOAD 0  1 1 3", "unknown edge"),
    "overload by a long path": (TOO_THIN, "WATCH 0 OVERLOAD 0  1 3 0 1 2", "too long a path"),
    "overload by an empty path": (TOO_THIN, "WATCH 0 OVERLOAD 0  1 0", "full or empty"),
    "overload by a full path": (TOO_THIN, "WATCH 0 OVERLOAD 0  1 1 0  1 1 0", "full or empty"),
    "overload by a broken path": (TOO_THIN, "WATCH 0 OVERLOAD 0  1 1 1", "path is broken"),
    "overload there and back": (TOO_THIN, "WATCH 0 OVERLOAD 0  1 2 0 0", "path is broken"),
    "overload that stops at the room": (TOO_THIN, "WATCH 0 OVERLOAD 0  1 1 0", "middle of a step"),
    "clause with an unknown literal": (TOO_THIN, "LEARN 1 6", "unknown literal"),
    "long clause": (TOO_THIN, "LEARN 4  0 1 0 1", "too long a clause"),
    "clause that does not follow": (TREES, "SPAN {2} LEARN 1 2", "does not follow"),
    "edge with just room for itself": (kernel("01", 1), "SPAN {0}", "may be the centroid"),
    "clauses without the empty one": (TOO_THIN, EACH_EDGE_IS_OUT, "may be the centroid"),
    # A closed family
    "branch at an unknown root": (NO_TREE, "BRANCH 4 0 0", "unknown vertex"),
    "branch at an unknown parent": (NO_TREE, "BRANCH 0 4 0", "unknown vertex"),
    "branch of too many parts": (NO_TREE, "BRANCH 0 1 4", "too many parts"),
    "branch of a later one": (NO_TREE, "BRANCH 0 1 1 0", "unknown branch"),
    "branch with a part twice": (NO_TREE, "BRANCH 2 0 0 BRANCH 0 1 2 0 0", "overlap"),
    "branch that holds its parent": (NO_TREE, "BRANCH 2 2 0", "holds its parent"),
    "family without leaves": (NO_TREE, "BRANCH 2 0 0 CLOSED", "lacks a branch"),
    "family that spans": (kernel("01", 1), "BRANCH 0 1 0 BRANCH 1 0 0 CLOSED", "spans the graph"),
    "family without the step CLOSED": (NO_TREE, LEAVES, "may be the centroid"),
}

#: Steps that are allowed, though they do not make a proof.
ALLOWED = {
    "two included edges": (kernel(DIAMOND, 3, included=[1, 3]), "LIST 0 1 0 4 {2} INSIDE 2 HEAVY"),
    "certain traffic": (
        kernel(TRIANGLE, 3, traffic=[(0, 1, 2), (1, 2, 9)]),
        "LIST 0 1 0 3 {0} INSIDE 0 HEAVY",
    ),
    "the finest unit": (kernel("01", -1), "LIST 0 1 0 2 {1} PARAMETRIC 2 64 0  0"),
    "the rest of an enclosed outside": (
        kernel(SQUARE, 2),
        "LIST 0 2 0 4 {0 1} INSIDE 0 INSIDE 1 ENCLOSED 2 HEAVY HEAVY LEMMA 3 {0 1} TRY {0 1}",
    ),
    "both sides of a mirrored cut": (
        kernel("01", 1),
        "LIST 1 1 0 2 {1} INSIDE 1 ENCLOSED 0 HEAVY LEMMA 0 {1} TRY {1}",
    ),
    "the outside of a mirrored cut": (
        kernel("01", 1),
        "LIST 1 1 0 2 {1} INSIDE 1 ENCLOSED 0 HEAVY LEMMA 1 {0} TRY {0}",
    ),
    "the rest of a mirrored inside": (
        kernel("01", 1),
        "LIST 1 1 0 2 {1} INSIDE 1 ENCLOSED 1 HEAVY LEMMA 1 {0} TRY {0}",
    ),
    "a shore with an included edge": (
        kernel("01", 1, included=[0]),
        "LIST 0 1 0 2 {1} INSIDE 1 ENCLOSED 1 HEAVY LEMMA 0 {1} TRY {1}",
    ),
    "a part without room": (kernel(DIAMOND, [2, 1, 2, 2, 2]), f"{MIRRORED} ISLAND 0 {{0 2}} END 2"),
    "a part that is elsewhere": (NO_TREE, f"{MIRRORED} ISLAND 0 {{0 1 3}} TRY 0 {{3}} END 1 END 3"),
    "a loose edge out of the region": (
        kernel("23 01 12", [0, 5, 5]),
        f"{MIRRORED} ISLAND 0 {{0 2}} END 2",
    ),
    "a demand is no tree edge": (kernel(TRIANGLE, 9, traffic=[(0, 1, 1)]), "LEARN 1 7"),
}
