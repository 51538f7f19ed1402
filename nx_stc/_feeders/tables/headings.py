"""What the name of a column in a feeder's table says: its role, and its unit."""

import re
import unicodedata
from typing import NamedTuple

#: What each is worth in ohms, in kW, kvar or kVA, in km, and in amperes.
OHMS = {"ohm": 1.0, "ohms": 1.0, "mohm": 1e-3, "milliohm": 1e-3}
WATTS = {"w": 1e-3, "kw": 1.0, "mw": 1e3}
VARS = {"var": 1e-3, "kvar": 1.0, "mvar": 1e3}
LENGTHS = {"m": 1e-3, "km": 1.0, "ft": 3.048e-4, "kft": 0.3048, "mi": 1.609344, "mile": 1.609344}
LENGTHS["miles"] = LENGTHS["mile"]
VOLT_AMPERES = {"va": 1e-3, "kva": 1.0, "mva": 1e3}
AMPERES = {"a": 1.0, "amp": 1.0, "amps": 1.0, "ka": 1e3}
UNITS = {*OHMS, *WATTS, *VARS, *LENGTHS, *VOLT_AMPERES, *AMPERES, "pu"}

_OF_A_BUS = {"bus", "node", "end", "id", "no", "nr", "num", "number", "name"}
_OF_A_LOAD = {"load", "demand", "power", "peak"}
_OF_A_LINE = {"line", "branch", "br", "is", "initial", "initially", "normal", "normally"}

#: For each role, the words that say nothing more, and what may be left of the name without them.
_LINE_ROLES = {
    "from": (_OF_A_BUS, "from|f|fbus|frombus|fromnode|source|src|start|send|sending|u|i"),
    "to": (_OF_A_BUS, "to|t|tbus|tobus|tonode|target|dst|dest|rec|receiving|end|v|j"),
    "resistance": (_OF_A_LINE, "r|r1|res|resistance"),
    "reactance": (_OF_A_LINE, "x|x1|reactance"),
    "length": (_OF_A_LINE, "length|len"),
    "rating": (
        {*_OF_A_LINE, "thermal"},
        "rating|rated( current| power)?|ampacity|capacity|limit|[is] ?max|max ([is]|current|power)"
        "|current (limit|rating)|norm ?amps",
    ),
    "parallel": (set(), "parallel"),
    "closed": (_OF_A_LINE, "(switch )?(status|state|closed)"),
    "in service": (_OF_A_LINE, "in service|inservice|enabled"),
    "open": (_OF_A_LINE, "(switch )?open|tie|tie switch"),
    "switchable": (_OF_A_LINE, "switchable|switched|has switch"),
    "switch": (_OF_A_LINE, "switch"),
    "name": (_OF_A_LINE, "name|id|no|nr|number|label|line|branch"),
}
_LOAD_ROLES = {
    "bus": (
        _OF_A_BUS,
        "(load )?bus(es|1)?|nodes?|i|bus (id|no|nr|num|number)|node (id|no|nr|num|number)",
    ),
    "name": (_OF_A_BUS, "name|id|no|nr|number|(bus|node) name"),
    "p": (
        _OF_A_LOAD,
        "p|pd|pl|pload|real|active|loads?|demands?|power|(peak )?load (demand|power)",
    ),
    "q": (_OF_A_LOAD, "q|qd|ql|qload|reactive"),
    "generated p": ({"power"}, "pg|pgen|(p )?(gen|generation|pv|dg)( p)?"),
    "generated q": ({"power"}, "qg|qgen|q (gen|generation|pv|dg)|(gen|generation|pv|dg) q"),
    "power factor": (set(), "pf|power factor|cos ?(phi|φ|fi)?|powerfactor"),
    "case": (set(), "scenario|case|time|timestamp|date|hour|step|time step|season|period"),
    "scaling": (set(), "scaling"),
    "in service": (set(), "in service|inservice"),
    "x": ({"coord"}, "x|lon|longitude"),
    "y": ({"coord"}, "y|lat|latitude"),
}


class Heading(NamedTuple):
    """`per` is the unit of length, in a resistance for each km or the like."""

    role: str | None
    unit: str | None
    per: str | None = None


def words_of(name: str) -> list[str]:
    """Both "R (Ω/km)" and "rOhmPerKm" give r, ohm, per, km."""
    name = unicodedata.normalize("NFKC", name[:100]).replace("MΩ", " megaohm")
    name = name.replace("mΩ", " mohm").replace("Ω", " ohm").replace("/", " per ")
    name = re.sub(r"(?i)(?<![a-z])([km]?(w|var?)|mohm|ka)(?![a-z])", lambda x: x[0].lower(), name)
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    return re.findall(r"[^\W_]+", re.sub(r"\bp\.u\b|\bper unit\b", "pu", name))


def line_heading(name: str) -> Heading:
    words, per = words_of(name), None
    if words[:2] == ["rate", "a"] or words[:1] == ["ratea"]:
        return Heading("rating", "matpower")
    if words[-2:-1] == ["per"] and words[-1] in LENGTHS:
        words, per = words[:-2], words[-1]
    words, unit = _without_unit(words)
    role = _role(words, _LINE_ROLES)
    if not words:
        kinds = {"resistance": OHMS, "length": LENGTHS, "rating": {*VOLT_AMPERES, "amps", "ka"}}
        role = next((role for role, units in kinds.items() if unit in units), None)
    return Heading(role, unit, per)


def load_heading(name: str) -> Heading:
    words, unit = _without_unit(words_of(name))
    role = _role(words, _LOAD_ROLES) if words else "p" if unit in WATTS | VARS else None
    if unit in VARS and role in ("p", "generated p") and "p" not in words:
        role = role[:-1] + "q"
    return Heading(role, unit)


def _without_unit(words: list[str]) -> tuple[list[str], str | None]:
    units = [word for word in words if word in UNITS and (word != "a" or word == words[-1])]
    if len(units) != 1:
        return words, None
    rest = [word for word in words if word != units[0]]
    has_joint = rest[-1:] in (["in"], ["per"])  # as in "P in kW" and "P/kW"
    return rest[: len(rest) - has_joint], units[0]


def _role(words: list[str], roles: dict[str, tuple[set[str], str]]) -> str | None:
    if words in (["end", "bus"], ["end", "node"]):
        words = ["to"]
    for role, (idle, pattern) in roles.items():
        names = " ".join(words), " ".join(word for word in words if word not in idle)
        if any(re.fullmatch(pattern, name) for name in names):
            return role
    return None
