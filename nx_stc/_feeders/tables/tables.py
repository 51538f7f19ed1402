"""From a table of lines and a table of loads to a graph for `least_loss_tree`."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import compress
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_stc._core.model.graph import Floats
from nx_stc._feeders.tables import headings
from nx_stc._feeders.tables.headings import LENGTHS, OHMS, VARS, WATTS, Heading
from nx_stc._feeders.tables.sheet import Sheet
from nx_stc._files.layout.columns import named_ends
from nx_stc._files.text import FileFormatError, Text

_TRUTHS = {"1": True, "0": False, "true": True, "false": False, "yes": True, "no": False}
_TRUTHS |= {"y": True, "n": False, "t": True, "f": False, "wahr": True, "falsch": False}
_IS_CLOSED = {
    "closed": True,
    "open": False,
    "close": True,
    "opened": False,
    "nc": True,
    "tie": False,
}
_IS_CLOSED |= {"on": True, "off": False, "normally closed": True, "normally open": False}


class Units(NamedTuple):
    """The line voltage, and units for the columns whose names give none."""

    kv: float | None = None
    given: Sequence[str] = ()


class FeederTables(NamedTuple):
    """A line loses its `loss_factor` times the square of its flow. A bus has a `load`, and a line
    without a switch has a `partition`.

    `labels` name its edges for the user, in the order of the table. `closed` is None without a
    column of statuses. Given a voltage, loads are in kVA and losses in kW.
    """

    graph: nx.MultiGraph
    labels: dict[tuple[str, str, int], str]
    closed: list[tuple[str, str, int]] | None
    partition: str | None


def read_feeder(lines: Text, loads: Text, units: Units, decimal: str | None) -> FeederTables:
    needed = {"from": "from", "to": "to", "resistance": "r_ohm"}
    sheet = Sheet(lines, decimal, _line_headings, needed)
    if not (sheet.cells("from")[-1] and sheet.cells("to")[-1]):
        sheet.drop_total()
    ends = list(zip(sheet.buses("from"), sheet.buses("to"), strict=True))
    resistances, factor, G = _resistances(sheet, ends), _loss_factor(sheet, units), nx.MultiGraph()
    edges = [
        (u, v, G.add_edge(u, v, resistance=r, loss_factor=r * factor))
        for (u, v), r in zip(ends, resistances.tolist(), strict=True)
    ]
    is_closed, has_switch = _statuses(sheet)
    for row, edge in enumerate(edges):
        if not has_switch[row]:
            is_in = is_closed is None or is_closed[row]
            G.edges[edge]["partition"] = "included" if is_in else "excluded"
    labels = dict(zip(edges, _labels(sheet, ends), strict=True))
    sheet.note_unused(["reactance", "name"])
    _add_loads(G, Sheet(loads, decimal, _load_headings, {"bus": "bus", "p": "kw"}), units)
    closed = None if is_closed is None else list(compress(edges, is_closed))
    return FeederTables(G, labels, closed, None if all(has_switch) else "partition")


def _line_headings(names: list[str]) -> list[Heading]:
    found = list(map(headings.line_heading, names))
    if not {"from", "to"} <= {heading.role for heading in found} and (ends := named_ends(names)):
        found[ends[0]], found[ends[1]] = Heading("from", None), Heading("to", None)
    return found


def _load_headings(names: list[str]) -> list[Heading]:
    """A table of buses may call them just by "name" or "id"."""
    found = list(map(headings.load_heading, names))
    if all(heading.role != "bus" for heading in found):
        return [x._replace(role="bus") if x.role == "name" else x for x in found]
    return found


def _worth(sheet: Sheet, role: str, worths: dict[str, float], fallback: str | None) -> float | None:
    """Of the column's unit, if that is known."""
    unit = sheet.heading(role).unit or fallback
    if unit not in (*worths, "pu", None):
        raise sheet.text.error(None, f"the column {sheet.name(role)!r} cannot be in {unit}")
    return worths.get(unit or "")


def _lacks_unit(sheet: Sheet, role: str, example: str) -> FileFormatError:
    name = sheet.name(role)
    if sheet.heading(role).unit == "pu":
        return sheet.text.error(None, f"the column {name!r} is per unit, so --kv does not apply")
    return sheet.text.error(
        None, f"the column {name!r} names no unit; add it, or give --units {example}"
    )


def _resistances(sheet: Sheet, ends: list[tuple[str, str]]) -> Floats:
    values = _not_negative(sheet, "resistance", ends)
    if per := sheet.heading("resistance").per:
        if not (sheet.has("length") and sheet.heading("length").unit in LENGTHS):
            name = sheet.name("resistance")
            raise sheet.text.error(None, f"the column {name!r} needs one such as length_{per}")
        ratio = LENGTHS[sheet.heading("length").unit or ""] / LENGTHS[per]
        values = values * _not_negative(sheet, "length", ends) * ratio
    if sheet.has("parallel"):
        counts = np.array(sheet.numbers("parallel", 1))
        for row in np.flatnonzero((counts < 1) | (counts % 1 > 0))[:1].tolist():
            raise sheet.error(row, f"{counts[row]:g} is no number of parallel circuits")
        values = values / counts
    return values


def _loss_factor(sheet: Sheet, units: Units) -> float:
    """For each unit of resistance."""
    ohms = _worth(sheet, "resistance", OHMS, next((x for x in units.given if x in OHMS), None))
    if units.kv is None:
        return 1
    if ohms is None:
        raise _lacks_unit(sheet, "resistance", "ohm")
    return ohms / (1000 * units.kv**2)


def _not_negative(sheet: Sheet, role: str, ends: list[tuple[str, str]]) -> Floats:
    values = np.array(sheet.numbers(role))
    for row in np.flatnonzero(values < 0)[:1].tolist():
        line = " - ".join(ends[row])
        raise sheet.error(row, f"the line {line} has the negative {role} {values[row]:g}")
    return values


def _statuses(sheet: Sheet) -> tuple[list[bool] | None, list[bool]]:
    """Whether each line is closed, and whether it has a switch."""
    roles = [role for role in ("closed", "open", "switch") if sheet.has(role)]
    if len(roles) > 1:
        names = " and ".join(repr(sheet.name(role)) for role in roles)
        raise sheet.text.error(
            None,
            f"the columns {names} each give a status; keep one, and call the switches switchable",
        )
    is_closed, has_switch = None, [True] * len(sheet)
    if roles == ["closed"]:
        is_closed = sheet.flags(
            "closed", {"closed": True, "open": False} | _TRUTHS | _IS_CLOSED, None
        )
    elif roles == ["open"]:
        opposites = {word: not truth for word, truth in _TRUTHS.items()}
        is_closed = sheet.flags("open", opposites | _IS_CLOSED, True)
    elif roles == ["switch"]:
        if any(cell.casefold() in _TRUTHS for cell in sheet.cells("switch")):
            raise sheet.text.error(
                None,
                f"the column {sheet.name('switch')!r} may say which lines are closed, or which "
                "have a switch; call it status or switchable",
            )
        is_closed = sheet.flags("switch", _IS_CLOSED, True)
        has_switch = [cell.casefold() in _IS_CLOSED for cell in sheet.cells("switch")]
        if not all(has_switch):
            sheet.text.note(None, f"a line with no {sheet.name('switch')!r} stays closed")
    if sheet.has("switchable"):
        has_switch = sheet.flags("switchable", _TRUTHS, None)
    return is_closed, has_switch


def _labels(sheet: Sheet, ends: list[tuple[str, str]]) -> list[str]:
    """A parallel line without a name is told apart by its place in the file."""
    names = sheet.cells("name") if sheet.has("name") else [""] * len(sheet)
    counts, labels = Counter(map(frozenset, ends)), []
    for row, (pair, name) in enumerate(zip(ends, names, strict=True)):
        if counts[frozenset(pair)] > 1 and not name:
            name = f"line {sheet.body.line(row)} of the file"
        labels.append(" - ".join(pair) + (f" ({name})" if name else ""))
    return labels


def _add_loads(G: nx.MultiGraph, sheet: Sheet, units: Units) -> None:
    """Those of one bus add up."""
    if sheet.cells("bus")[-1] not in G:
        sheet.drop_total()
    buses, powers = sheet.buses("bus"), _powers(sheet, units)
    nx.set_node_attributes(G, 0j, "load")
    for row, bus in enumerate(buses):
        if bus not in G:
            raise sheet.error(row, f"the bus {bus!r} is unknown: no line leads to it")
        G.nodes[bus]["load"] += complex(powers[row])
    if repeated := [bus for bus, count in Counter(buses).items() if count > 1]:
        sheet.text.note(None, f"the loads of a bus are added up, as at {repeated[0]!r}")
    if sheet.has("x") and sheet.has("y"):
        with suppress(FileFormatError):  # they are only for a picture
            for bus, x, y in zip(buses, sheet.numbers("x"), sheet.numbers("y"), strict=True):
                G.nodes[bus].update(x=x, y=y)
    sheet.note_unused(["name", "x", "y"])


def _powers(sheet: Sheet, units: Units) -> Any:
    """In kVA if the units are known, and otherwise as they stand."""
    given = next((x for x in units.given if x in WATTS), None)
    factors = {"p": 1, "q": 1j, "generated p": -1, "generated q": -1j}
    worths = {}
    for role in filter(sheet.has, factors):
        if role.endswith("p"):
            worths[role] = _worth(sheet, role, WATTS, given)
        else:  # reactive power is often headed kW too
            worths[role] = _worth(sheet, role, VARS | WATTS, given)
    unknown = [role for role, worth in worths.items() if worth is None]
    if unknown and (units.kv is not None or len(unknown) < len(worths)):
        raise _lacks_unit(sheet, unknown[0], "kW")
    unit = 1 if units.kv is not None else worths["p"] or 1
    powers = sum(
        np.array(sheet.numbers(role, 0)) * ((worth or 1) / unit) * factors[role]
        for role, worth in worths.items()
    )
    if sheet.has("scaling"):
        powers = powers * np.array(sheet.numbers("scaling", 1))
    if sheet.has("in service"):
        powers = powers * np.array(sheet.flags("in service", _TRUTHS, None))
    return powers
