"""From a table of lines and a table of loads to a graph for `least_loss_tree`."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import compress
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_stc._core.model.graph import Floats
from nx_stc._feeders.tables import headings
from nx_stc._feeders.tables.headings import (
    AMPERES,
    LENGTHS,
    OHMS,
    VARS,
    VOLT_AMPERES,
    WATTS,
    Heading,
)
from nx_stc._feeders.tables.sheet import Sheet
from nx_stc._files.layout.columns import mirrors, role_of
from nx_stc._files.request import Request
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
    may have a `rating`, and a `partition` if it has no switch.

    `labels` name its edges for the user, in the order of the table. `closed` is None without a
    column of statuses. Given a voltage, loads are in kVA and losses in kW.
    """

    graph: nx.MultiGraph
    labels: dict[tuple[str, str, int], str]
    closed: list[tuple[str, str, int]] | None
    partition: str | None
    rating: str | None


def read_feeder(
    lines: Text, loads: Text, units: Units, request: Request, scenario: str | None = None
) -> FeederTables:
    """The column `scenario` of the loads tells their cases apart."""
    needed = {"from": "from", "to": "to", "resistance": "r_ohm"}
    sheet = Sheet(lines, request, _line_headings, needed)
    sheet.drop_total("from", "to")
    buses = sheet.buses("from", "to")
    ends = list(zip(buses[: len(sheet)], buses[len(sheet) :], strict=True))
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
    load_sheet = Sheet(loads, request, _load_headings, {"bus": "bus", "p": "kw"})
    unit = _add_loads(G, load_sheet, units, scenario)
    rating = "rating" if sheet.has("rating") else None
    if rating:
        nx.set_edge_attributes(
            G, dict(zip(edges, _ratings(sheet, units, unit), strict=True)), rating
        )
    sheet.note_unused(["reactance", "name"])
    closed = None if is_closed is None else list(compress(edges, is_closed))
    return FeederTables(G, labels, closed, None if all(has_switch) else "partition", rating)


def _line_headings(names: list[str]) -> list[Heading]:
    found = list(map(headings.line_heading, names))
    roles, pairs = [x.role for x in found], [x.ends for x in mirrors(names)]
    for i, j in [] if {"from", "to"} <= set(roles) else pairs:
        if {roles[i], roles[j]} <= {None, "from", "to"} and role_of(names[i]) != "value":
            found[i], found[j] = Heading("from", None), Heading("to", None)
            break
    if not {"closed", "open", "switch"} & set(roles):  # then it is the status, as in pandapower
        return [x._replace(role="closed") if x.role == "in service" else x for x in found]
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
    return values / _circuits(sheet)


def _circuits(sheet: Sheet) -> Floats:
    counts = np.array(sheet.numbers("parallel", 1) if sheet.has("parallel") else [1.0] * len(sheet))
    for row in np.flatnonzero((counts < 1) | (counts % 1 > 0))[:1].tolist():
        raise sheet.error(row, f"{counts[row]:g} is no number of parallel circuits")
    return counts


def _ratings(sheet: Sheet, units: Units, load_unit: float | None) -> list[float]:
    """In the unit of the loads, which is worth `load_unit` kVA if that is known."""
    values, name = np.array(sheet.numbers("rating", is_limit=True)), sheet.name("rating")
    if (unit := sheet.heading("rating").unit) == "matpower":
        values[values == 0], unit = np.inf, "mva" if load_unit else None
    for row in np.flatnonzero(values <= 0)[:1].tolist():
        raise sheet.error(row, f"the {name} {values[row]:g} is not above 0; write inf for no limit")
    worths = VOLT_AMPERES | WATTS
    if units.kv is not None:
        worths |= {word: math.sqrt(3) * units.kv * x for word, x in AMPERES.items()}
    if load_unit and unit in worths:
        values = values * (worths[unit] / load_unit)
    elif load_unit or unit not in (None, "pu"):
        needed = "a unit in its name, such as kVA or A" if load_unit else "loads with a unit"
        needed = "--kv" if unit in AMPERES else needed
        raise sheet.text.error(None, f"the ratings in the column {name!r} need {needed}")
    return (values * _circuits(sheet)).tolist()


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
    if is_closed is not None and sheet.has("in service"):  # a dead line is open for good
        is_alive = sheet.flags("in service", _TRUTHS, None)
        is_closed, has_switch = (list(map(min, x, is_alive)) for x in (is_closed, has_switch))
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


def _add_loads(G: nx.MultiGraph, sheet: Sheet, units: Units, scenario: str | None) -> float | None:
    """Those of one bus in one case add up. Return what their unit is worth in kVA, if known."""
    if sheet.cells("bus")[-1] not in G:
        sheet.drop_total("bus")
    buses, (powers, unit), cases = (
        sheet.buses("bus"),
        _powers(sheet, units),
        _cases(sheet, scenario),
    )
    place = {case: i for i, case in enumerate(dict.fromkeys(cases))}
    loads = {bus: [0j] * len(place) for bus in G}
    for row, (bus, case) in enumerate(zip(buses, cases, strict=True)):
        if bus not in G:
            raise sheet.error(row, f"the bus {bus!r} is unknown: no line leads to it")
        loads[bus][place[case]] += complex(powers[row])
    nx.set_node_attributes(G, {v: x if scenario else x[0] for v, x in loads.items()}, "load")
    counts = Counter(zip(buses, cases, strict=True))
    if repeated := [bus for (bus, _), count in counts.items() if count > 1]:
        sheet.text.note(None, f"the loads of a bus are added up, as at {repeated[0]!r}")
    if sheet.has("x") and sheet.has("y"):
        with suppress(FileFormatError):  # they are only for a picture
            for bus, x, y in zip(buses, sheet.numbers("x"), sheet.numbers("y"), strict=True):
                G.nodes[bus].update(x=x, y=y)
    sheet.note_unused(["name", "x", "y"])
    return unit


def _cases(sheet: Sheet, scenario: str | None) -> list[str]:
    """Of each row. Loads at different times are never added up."""
    if scenario is not None:
        sheet.take_as("case", scenario)
    cases = sheet.cells("case") if sheet.has("case") else [""] * len(sheet)
    if scenario is None:
        if len(set(zip(buses := sheet.cells("bus"), cases, strict=True))) > len(set(buses)):
            name = sheet.name("case")
            raise sheet.text.error(
                None,
                f"the column {name!r} parts the loads into cases, which are not added up; plan for "
                f"all of them with --scenario {name!r}, or keep the rows of one",
            )
        return [""] * len(sheet)
    if "" in cases:
        raise sheet.error(cases.index(""), f"the column {scenario!r} names no case")
    return cases


def _powers(sheet: Sheet, units: Units) -> tuple[NDArray[np.complex128], float | None]:
    """In kVA given a voltage, and otherwise as they stand; and that unit in kVA, if it is known."""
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
    parts = {
        x: np.array(sheet.numbers(x, 0)) * ((worth or 1) / unit) for x, worth in worths.items()
    }
    if sheet.has("power factor"):
        parts["q"] = _with_power_factor(sheet, parts["p"], parts.get("q", 0 * parts["p"]))
    powers = np.sum([part * factors[role] for role, part in parts.items()], axis=0, dtype=complex)
    if sheet.has("scaling"):
        powers = powers * np.array(sheet.numbers("scaling", 1))
    if sheet.has("in service"):
        powers = powers * np.array(sheet.flags("in service", _TRUTHS, None))
    return powers, None if unknown else unit


def _with_power_factor(sheet: Sheet, real: Floats, reactive: Floats) -> Floats:
    """The reactive power of each row that states none. A negative factor leads, as in OpenDSS."""
    factors = np.array(sheet.numbers("power factor", 1))
    for row in np.flatnonzero((factors == 0) | (abs(factors) > 1))[:1].tolist():
        raise sheet.error(row, f"the power factor {factors[row]:g} is not above 0 and at most 1")
    return np.where(reactive != 0, reactive, real * np.sqrt(1 - factors**2) / factors)
