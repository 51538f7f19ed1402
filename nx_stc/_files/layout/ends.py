"""Which columns of a table hold the ends of its links.

They are those that the user names; or the header's one mirrored pair that could hold nodes; or the
first two after any running number. Where the cells speak against that, the user is asked.
"""

import re
import shlex
from itertools import combinations, islice, pairwise

import numpy as np

from nx_stc._core.kernels.paths import component_labels
from nx_stc._core.model.graph import ArrayGraph, Ids
from nx_stc._files.layout.columns import (
    MOST_SEARCHED_COLUMNS,
    Ends,
    Mirror,
    is_anonymous,
    is_position,
    mirrors,
    role_of,
)
from nx_stc._files.layout.table import Table
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._files.text.numbers import TIME, is_text

_SAMPLE_ROWS = 2000
_INDEX_NAME = re.compile(r"|Unnamed: \d+|index|level_0|\.\.\.1")
#: Times, ports, measurements, arrows and truths.
_NO_NODE = re.compile(
    rf"(?i){TIME.pattern}|[a-z-]* ?\d+(/\d+)+|(eth?|ethernet|[xg]e|gi|te|fa|swp|ens|port).?\d+"
    r"|[-+]?\d*[.,]0*+\d+|<?[-=–]+>|<?--|[→↔]|true|false|yes|no|"
)


def find_ends(
    text: Text, header: list[str] | None, body: Table, request: Request
) -> tuple[Ends, bool]:
    """Also whether the user or the header has named them beyond doubt."""
    if columns := request.columns:
        first, second = (_given(text, header or [], body, column) for column in columns)
        if first == second:
            raise text.error(None, f"the columns {columns[0]!r} and {columns[1]!r} are the same")
        return (first, second), True
    names, first, body = header or [], 0, body.without_footer()
    while len(names) > first + 2 and _INDEX_NAME.fullmatch(names[first]):
        first += 1
    names = [] if is_anonymous(names[first:]) else names
    pairs = mirrors(names)
    if not len(body) or max(body.width, len(names)) - first <= 2:
        return pairs[0].ends if pairs else (first, first + 1), bool(pairs) or not first
    named = _named_pairs(names, body[:_SAMPLE_ROWS], pairs)
    if len(found := named or _by_their_cells(names, body, first)) > 1:
        raise _in_doubt(text, header or [], body, found)
    return found[0], len(named) == len(pairs) == 1


def _given(text: Text, header: list[str], body: Table, column: str | int) -> int:
    """A name in the header, or else a position from 1."""
    names = [name.casefold() for name in header]
    if isinstance(column, str) and column.casefold() in names:
        j = header.index(column) if column in header else names.index(column.casefold())
        if is_position(column) and int(column) not in (0, j + 1) and header[0] != "0":
            text.note(None, f"{column!r} is taken as the name of a column, not as its position")
        return j
    width = max(body.width, len(header))
    if not 1 <= int(column) <= width:
        raise text.error(None, f"there is no column {column}: the table has {width}, from 1")
    return int(column) - 1


def _named_pairs(names: list[str], sample: Table, pairs: list[Mirror]) -> list[Ends]:
    """The mirrored pairs that give different graphs, without those of ports, voltages and so on."""

    def is_bare(pair: Mirror) -> bool:
        return not pair.stem and pair.sides not in ("start/end", "0/1", "1/2")

    def may_be_ends(pair: Mirror) -> bool:
        if is_bare(pair):
            return not all(map(TIME.fullmatch, sample.texts(sample[:50].column(pair.ends[0]))))
        is_told = len(pair.sides) > 3 or role_of(pair.stem) or _shares_words(sample, pair.ends)
        return bool(is_told) and all(_may_hold_nodes(names, sample, j) for j in pair.ends)

    sound = list(filter(may_be_ends, pairs))
    if any(pair.stem.endswith("id") for pair in sound):  # two nodes may have one name
        sound = [pair for pair in sound if not pair.stem.endswith("name")]
    found = [pair.ends for pair in list(filter(is_bare, sound)) or sound]
    return found[:1] + [ends for ends in found[1:] if not _is_same(sample, found[0], ends)]


def _by_their_cells(names: list[str], body: Table, first: int) -> list[Ends]:
    """The first two columns after any running number, with the pairs that rival them."""
    sample, is_index = body[:_SAMPLE_ROWS], _is_running_number(bool(names), body.from_column(first))
    usual = (first, first + 1) if is_index is False else (first + 1, first + 2)
    doubts = [(first, first + 1)] if is_index is None else []
    if not names and (at := _stray_node(body, usual)) is not None:
        doubts.append((usual[0], at))
    columns = range(usual[0], min(body.width, MOST_SEARCHED_COLUMNS))
    sound = [j for j in columns if _may_hold_nodes(names, sample, j)]
    is_sound, shares = set(usual) <= set(sound), len(_shared(body, usual)) > 0
    if is_sound and _shares_words(sample, usual):
        return [usual, *doubts]
    wordy = [j for j in sound if sample.holds_text(sample[:50].column(j)).all()]
    rivals = [
        pair
        for pair in combinations(wordy, 2)
        if _shares_words(sample, pair)
        and (sample.column(pair[0]) != sample.column(pair[1])).mean() > 0.8
        and not _is_same(sample, usual, pair)
    ]
    if names and len(rivals) == 1 and not (is_sound and shares):
        return rivals
    if not (rivals or (is_sound and shares)):  # as between leaves and spines, anywhere in the row
        others = [(usual[0], j) for j in wordy if j > usual[1] and names]
        rivals = others if is_sound else [] if shares else [*islice(pairwise(sound), 1)]
    if not (rivals or shares) and "value" in map(role_of, names[usual[0] : usual[1] + 1]):
        doubts.append((usual[1], usual[1] + 1))  # as in a table of loads
    return list(dict.fromkeys([*rivals[:2], usual, *doubts]))


def _is_running_number(has_header: bool, rows: Table) -> bool | None:
    """Of the first column; None if it could just as well be an end, as in a list of parents."""
    firsts, seconds, thirds = map(rows.column, range(3))
    if len(rows) < 2 or not (thirds.all() and rows.is_distinct(0)):
        return False
    numbers = [re.fullmatch(r"\D*(\d{1,15})\.?", x) for x in rows.texts(firsts[:_SAMPLE_ROWS])]
    is_count = all(numbers) and set(np.diff([int(x[1]) for x in numbers if x])) == {1}
    is_apart, shares = not len(_shared(rows, (0, 1))), len(_shared(rows, (1, 2))) > 0
    if rows.holds_text(thirds).all() and rows.row(0)[2][0] != "{":
        if not (is_apart and rows.holds_text(seconds).all()):
            return False
        if is_count and (has_header or shares):
            return True
        return False if has_header else None
    if not all(rows.where(str.isdecimal, column).all() for column in (seconds, thirds)):
        return False
    # All three hold whole numbers. An index and two ends make a simple graph with cycles.
    is_poor = is_apart or (firsts == seconds).any()
    links = np.c_[seconds, thirds]
    is_better = is_count and shares and (seconds != thirds).all()
    is_better = is_better and len(rows) + 2 * is_poor > rows.present(seconds, thirds).sum()
    is_better = is_better and len(np.unique(links, axis=0)) == len(rows)
    if not has_header:
        return None if is_better else False
    parts = component_labels(ArrayGraph.from_edges(len(rows.words), np.c_[firsts, seconds]))
    if is_better and (is_poor or np.ptp(parts[firsts]) > 0):
        return True
    return None if shares or is_count else False


def _may_hold_nodes(names: list[str], sample: Table, j: int) -> bool:
    cells = sample.texts(sample[:50].column(j))
    is_value = j < len(names) and role_of(names[j]) == "value"
    return not is_value and sum(bool(_NO_NODE.fullmatch(x[:100])) for x in cells) < len(cells) / 2


def _shared(rows: Table, ends: Ends) -> Ids:
    one, other = (rows.present(rows.column(j)) for j in ends)
    return np.flatnonzero(one & other).astype(np.int32)


def _shares_words(rows: Table, ends: Ends) -> bool:
    """Numbers meet by chance."""
    return any(map(is_text, rows.texts(_shared(rows, ends))))


def _stray_node(body: Table, ends: Ends) -> int | None:
    """A column after the ends that holds the name of one of their nodes."""
    _, columns, codes = body.cells(ends[1] + 1)
    is_node = body.where(is_text, np.where(body.present(*map(body.column, ends))[codes], codes, 0))
    return ends[1] + 1 + int(columns[is_node.argmax()]) if is_node.any() else None


def _is_same(rows: Table, one: Ends, other: Ends) -> bool:
    """Whether they give one graph, as the ids and the names of its nodes do."""
    ours, theirs = (np.r_[rows.column(i), rows.column(j)].tolist() for i, j in (one, other))
    return len(set(ours)) == len(set(theirs)) == len(set(zip(ours, theirs, strict=True)))


def _in_doubt(text: Text, header: list[str], body: Table, pairs: list[Ends]) -> Exception:
    def flag(ends: Ends) -> str:
        own = [header[j] if j < len(header) else "" for j in ends]
        are_words = all(header.count(x) == 1 and x[:1].isalpha() and x.isprintable() for x in own)
        if header[:1] != ["0"] and not are_words:
            own = [str(j + 1) for j in ends]
        link = "–".join(body.words[body[:1].column(j)[0]][:20] for j in ends)
        return f"--columns {shlex.join(own)} (as in {link!r})"

    others = "" if header else ", or else add --format adjacency or sif"
    flags = " or ".join(map(flag, pairs))
    return text.error(
        None, f"it is not clear which columns are the ends; name them with {flags}{others}"
    )
