"""Names are compared as text, so one name that is spelt in two ways would be two nodes."""

import re
import unicodedata
from dataclasses import replace
from decimal import Decimal
from itertools import count

import numpy as np

from nx_stc._files.listing import Listing
from nx_stc._files.text import Text

_FLOAT = re.compile(r"-?\d{1,15}([.,]\d++(e[-+]\d\d)?|e[-+]\d\d)", re.IGNORECASE)
_PHASES = re.compile(r"([^.]+)((?:\.[0-4]){1,5})")


def plain_names(names: list[str], are_cells: bool = True) -> list[str]:
    """In one Unicode form; and in cells, whole numbers without the dress of floats."""
    if not (joined := "\n".join(names)).isascii():
        names = [unicodedata.normalize("NFC", name) for name in names]
    if not (are_cells and any(mark in joined for mark in ".,+")):
        return names
    numbers = {x: Decimal(x.replace(",", ".")) for x in names if _FLOAT.fullmatch(x)}
    if any(number != int(number) for number in numbers.values()):
        return names  # such as the parts 1.0 and 1.1
    return [str(int(numbers[name])) if name in numbers else name for name in names]


def with_plain_names(text: Text, listing: Listing) -> Listing:
    names = plain_names(listing.nodes, are_cells=listing.layout is not None)
    if names != listing.nodes:
        vertex = dict(zip(dict.fromkeys(names), count()))
        place = np.array([vertex[name] for name in names], np.int32)
        node_data = {int(place[v]): data for v, data in listing.node_data.items()}
        tails, heads = place[listing.tails], place[listing.heads]
        listing = replace(listing, nodes=[*vertex], tails=tails, heads=heads, node_data=node_data)
    if listing.layout is not None:
        refuse_twins(text, listing.nodes)
    return listing


def refuse_twins(text: Text, names: list[str]) -> None:
    """Two names that look like one."""
    if (joined := "\0".join(names)).isascii() and joined.replace("\0", "").isdecimal():
        return
    loose = unicodedata.normalize("NFKC", joined).casefold()
    if not joined.isascii() or "  " in joined or ".\0" in joined + "\0":
        loose = re.sub(r"[\u200b\xad]|(?<=\s)\s|\.(?=\0|\Z)", "", loose)
    keys = names if loose == joined else loose.split("\0")
    twins = _suffixed(dict(zip(keys, names, strict=True))) if "." in loose else []
    if keys is not names and len(set(keys)) < len(keys):
        name_of = dict(zip(keys, names, strict=True))
        pairs = (
            (name, name_of[x]) for name, x in zip(names, keys, strict=True) if not _is_letter(x)
        )
        twins = [("letter case, spacing or a full stop", a, b) for a, b in pairs if a != b] + twins
    for how, one, other in twins[:1]:
        raise text.error(
            None,
            f"{one[:60]!r} and {other[:60]!r} differ only by {how}; spell them alike, or if they "
            "are different nodes, add --exact-names",
        )
    if 0 < 3 * len(words := [name for name in names if not name.isdecimal()]) < len(names):
        text.note(None, f"{words[0]!r} is read as a node, though most nodes are whole numbers")


def _is_letter(name: str) -> bool:
    return len(name) == 1 and name.isalpha()


def _suffixed(name_of: dict[str, str]) -> list[tuple[str, str, str]]:
    """Names such as sw1 and sw1.example.org, or as OpenDSS has them, 632.1 and 632.1.2.3."""
    dotted = [name for name in name_of if "." in name]
    if all(re.fullmatch(r"\d+(\.\d+){3}", name) for name in name_of):
        return []  # addresses
    if all(phases := list(map(_PHASES.fullmatch, dotted))):
        # Without a bare name or a second phase, sw.1 and sw.2 are two switches.
        whole = {x[1]: x[0] for x in phases if x and len(x[2]) > 2} | {x: x for x in name_of}
        found = ((whole.get(x[1], x[0]), x[0]) for x in phases if x)
        return [("a phase suffix", name_of[a], name_of[b]) for a, b in found if a != b]
    stems = ((x[: dot.start()], x) for x in dotted for dot in re.finditer(r"\.[a-z]", x[:255]))
    return [("a domain", name_of[stem], name_of[name]) for stem, name in stems if stem in name_of]


def refuse_ports(text: Text, names: list[str], link_count: int) -> None:
    """Each port has one cable, so links between names like sw1:eth0 would never meet."""
    if len(names) != 2 * link_count or not all(name.count(":") == 1 for name in names):
        return
    if 1 < len({name.partition(":")[0] for name in names}) < len(names):
        raise text.error(
            None,
            f"names like {names[0][:40]!r} seem to be ports, and no two links meet; keep only "
            "what is before the colon, or confirm them as the nodes with --exact-names",
        )
