"""Text that splits into cells, yet is no list of links. Each of these only ever refuses."""

import re
from itertools import islice

import numpy as np

from nx_stc._files.layout.columns import named_ends
from nx_stc._files.layout.heading import is_heading
from nx_stc._files.layout.table import Table
from nx_stc._files.text import Text
from nx_stc._files.text.numbers import is_number, is_text, is_zero

_SAMPLE_ROWS = 1000
_WHOLE_LINK = re.compile(r"\w+ ?(<?-+>|--|[↔→]|\\\[\w+Edge\]) ?\w+|\d+([ -]\d+)+")
_FIRST_HEADING = re.compile(r"(?i)source|src|from|origin|start")
_LINKS_FOLLOW = re.compile(r"(?i)#\W*(edges|links)?\W*")
_SECTION = re.compile(
    r"(?im)^[^\w\n]*(nodes|vertices|buses|devices|(graph|table|sheet) ?\d+)[^\w\n]*+\d*+[^\w\n]*+$"
)


def refuse_notation(text: Text, table: Table) -> None:
    """Lists and matrices as Python, R, MATLAB or Mathematica print them."""
    head = table[:50].filled()
    lines = text.content.split("\n", head.line(-1)) if len(head) else []
    rows = [[*_unquoted(head.row(i), lines[head.line(i) - 1]), "", ""] for i in range(len(head))]
    is_spread = any(_depth("".join(row)) > 0 for row in rows[:2])
    if 2 * sum(map(_is_cut, rows)) > len(rows) or (
        is_spread and text.content.rstrip("; \n")[-1] in "])}"
    ):
        raise text.error(
            head.line(0),
            "this is a list in brackets, which --columns cannot take apart; write one link, or one "
            "row of a matrix, on each line and without brackets, or quote names that hold them",
        )
    may_be_whole = rows and (len(rows) == 1 or re.search("[>↔→]|--", "".join(rows[0])))
    if may_be_whole and all(map(_WHOLE_LINK.fullmatch, filter(None, rows[0][:2]))) and rows[0][0]:
        raise text.error(
            head.line(0),
            "this is a list of whole links or rows; write each on a line of its own, with no "
            "comma after it and a space between its names",
        )


def _unquoted(row: list[str], line: str) -> list[str]:
    """With a plain word for each name in quotes, which may hold anything."""
    start = line[:1000]
    return ["name" if '"{}"'.format(cell.replace('"', '""')) in start else cell for cell in row]


def _depth(cell: str) -> int:
    return sum(map(cell.count, "([{⟨⎡⎢⎣")) - sum(map(cell.count, ")]}⟩⎤⎥⎦"))


def _is_cut(row: list[str]) -> bool:
    """Whether a bracket holds more than one name. Only a pair of tuples is a link."""
    first, second, third = row[:3]
    is_list = first.startswith(("(", "[", "{")) and re.search("[ ,]", first)
    has_no_twin = not second or is_number(second) or third[:1] == first[:1] == "("
    is_angled = first[:1] == "<" and ">" not in first and second.endswith(">")
    return is_angled or _depth(first) > 0 or _depth(second) > 0 or bool(is_list and has_no_twin)


def refuse_other_shapes(text: Text, header: list[str] | None, body: Table) -> None:
    """Of the rows below the first heading."""
    if lines := _later_tables(text, body):
        raise text.error(
            min(lines),
            "another table or heading begins here; keep only the table of links, with one header, "
            "or if this line is a link, add --format edgelist",
        )
    if not named_ends(header or []) and _is_broken_matrix(header or [], body[:_SAMPLE_ROWS]):
        raise text.error(
            None,
            "this looks like a matrix, but not a square one with the same nodes in its rows and "
            "columns; if each row is a link, name its ends, as in --columns 1 2",
        )
    if header is None and body.widths.min() > max(4, 2 * len(body)) and len(body) <= 3:
        where = "one line" if len(body) == 1 else f"{len(body)} long rows"
        raise text.error(
            body.line(0),
            f"all cells are on {where}; write each link, or each row of a matrix, on a line of its "
            "own, or if each of these lines is one link, add --format edgelist",
        )
    if header is None and body.width > 2:
        _refuse_loose_cells(text, body)


def _later_tables(text: Text, body: Table) -> list[int]:
    """The lines of a second header, of links below a list of their nodes, or of a second part."""
    gaps = (np.flatnonzero(np.diff(body.lines) > 1) + 1)[:20].tolist()
    likely = np.flatnonzero(body.where(_FIRST_HEADING.match, body.column(0)))[:20].tolist()
    firsts = {*gaps, *(i + 1 for i in gaps if i + 1 < len(body))}  # or below a title
    starts = [body.line(i) for i in {*firsts, *likely} if is_heading(body, i, i in gaps)]
    for i in gaps[:1]:
        is_listed = body.present(body[:i].column(0))
        ends = np.r_[body[i:].column(0), body[i:].column(1)]
        is_marked = _LINKS_FOLLOW.fullmatch(
            text.content.split("\n", body.line(i))[body.line(i) - 2]
        )
        is_unlike = is_marked or body[:i].width != body[i:].width
        if is_unlike and is_listed.sum() == i and is_listed[ends].all():
            starts += [] if is_listed[body[:i].column(1)].all() else [body.line(i)]
    if _SECTION.match(text.content.lstrip()):
        parts = (x for x in _SECTION.finditer(text.content) if x[2] and x.start())
        starts += [text.line_at(x.start()) for x in islice(parts, 1)]
    return starts


def _is_broken_matrix(header: list[str], sample: Table) -> bool:
    """One that is cut short, or whose rows and columns are different things."""
    labels = set(filter(is_text, header)).intersection(sample.texts(sample.cells()[2]))
    if len(labels) > max(1, len(header) / 2 - 1) and len(header) > 3:
        return True
    entries = sample.from_column(int(sample.where(is_text, sample.column(0)).all()))
    if len(sample) < 3 or (width := min(int(entries.spans.min()), _SAMPLE_ROWS)) < 3:
        return False
    cells = np.column_stack([entries.column(j) for j in range(width)])
    if sample.holds_text(cells).mean() > 1 / 4:
        return False
    is_zeroed = (cells == 0) | sample.where(is_zero, cells)
    is_wide = sample.spans.max() > sample.usual_width
    if (is_zeroed | sample.where({"1", "1.0"}.__contains__, cells)).all():
        return bool(is_zeroed[:, 0].any() and (is_wide or (cells[:, 0] == cells[:, 1]).any()))
    return bool(
        is_wide and (is_zeroed[:, :2].all(axis=1).mean() >= 1 / 3 or is_zeroed.diagonal().all())
    )


def _refuse_loose_cells(text: Text, body: Table) -> None:
    """A name that holds the separator falls into several cells."""
    rows, columns, codes = body.cells(2)
    is_word = body.holds_text(codes)
    is_word[is_word] = body.where(lambda word: word[0] != "{", codes[is_word])
    has_word = np.bincount(rows[is_word], minlength=len(body)) > 0
    is_even = (body.spans == body.spans[0]).all()
    if not is_even and (too_wide := (body.widths > body.usual_width) & ~has_word).any():
        row = int(too_wide.argmax())
        raise text.error(
            body.line(row),
            f"the line has {body.widths[row]} cells, and others have not; name the columns with a "
            "link's ends, as in --columns 1 2, or the format, as in --format adjacency or metis",
        )
    is_heading = has_word[0] and has_word.sum() == 1 and len(body) > 1
    is_cut = any(name.count("(") != name.count(")") for name in body.row(0)[:2])
    is_column = is_even and (body.delimiter or has_word.all()) and not (is_heading or is_cut)
    if not has_word.any() or is_column:
        return
    ends = body.column(0), body.column(1)
    is_known = body.present(*(end[~has_word] for end in ends))
    is_known[ends[0][:1]] &= not is_heading
    is_sure = np.logical_and(*(is_known[end] | body.where(is_number, end) for end in ends))
    if (doubts := np.flatnonzero(is_word & ~is_sure[rows])).size:
        at = doubts[0]
        what = "weight" if columns[at] == 0 else "value"
        raise text.error(
            body.line(rows[at]),
            f"the {what} {body.words[codes[at]][:40]!r} is not a number; quote names that hold the "
            "separator, put # before a heading, or confirm the ends with --columns 1 2",
        )
