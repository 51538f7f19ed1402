"""What the names of a table's columns say about their roles."""

import re
from typing import NamedTuple

Ends = tuple[int, int]

MOST_SEARCHED_COLUMNS = 60

# The words in which the names of a link's two ends differ. Only a header has the sure ones.
_SURE_SIDES = str.split(
    "source/target source/destination from/to src/dst src/dest origin/destination tail/head "
    "start/end fbus/tbus bus0/bus1 init/term"
)
_OTHER_SIDES = str.split(
    "u/v i/j a/b a/z 1/2 0/1 f/t parent/child local/remote near/far left/right hv/lv orig/dest "
    "origin/dest upstream/downstream sender/receiver sender/recipient von/nach quelle/ziel "
    "van/naar origen/destino origine/destination"
)
_NODE_WORD = re.compile(
    r"node|vert(ex|ices)|bus\b|device|host|switch|router|station|\b(site|stop|airport|city|junction"
    r"|peer|neighbou?r|system|chassis|id|name)\b"
)
_VALUE_WORD = re.compile(
    r"(?<!air)ports?\b|\b(if|iface|intf?|interface|slot|pin|vlan|rack|kv|voltage|date|time"
    r"|timestamp|year|ed at|lat|latitude|lon|lng|longitude|type|kind|status|weight|cost|length|km"
    r"|w|group|class|category|role|level|capacity|speed|bandwidth|[gm]bps|[km](w|va|var)|[pq]d"
    r"|loads?|demands?|power|amount|traffic)\b"
)


class Mirror(NamedTuple):
    """Two columns whose names differ only in their `sides`. The `stem` is what they share."""

    ends: Ends
    sides: str
    stem: str

    @property
    def is_sure(self) -> bool:
        return self.sides in _SURE_SIDES


def mirrors(header: list[str]) -> list[Mirror]:
    """Those of the surest sides first, and among them the shortest."""
    names = [name[:100].lower() for name in header[:MOST_SEARCHED_COLUMNS]]
    found: dict[Ends, Mirror] = {}
    for sides in *_SURE_SIDES, *_OTHER_SIDES:
        first, second = sides.split("/")
        for i in sorted(range(len(names)), key=lambda i: len(names[i])):
            for match in re.finditer(first, name := names[i]):
                before, after = match.span()
                if (other := name[:before] + second + name[after:]) in names:
                    stem = in_words(f"{header[i][:before]} {header[i][after:]}")
                    ends = i, names.index(other)
                    found.setdefault(ends, Mirror(ends, sides, stem))
    return list(found.values())


def named_ends(header: list[str]) -> Ends | None:
    """Columns whose names would hardly be those of nodes, so that the row is a header."""
    return next((mirror.ends for mirror in mirrors(header) if mirror.is_sure), None)


def in_words(name: str) -> str:
    """StartPort, start_port and "Start port 2" are all "start port"."""
    parted = re.sub("(?<=[a-zA-Z])(?=[A-Z][a-z])|(?<=[a-z])(?=I[DP]|[A-Z]$)", " ", name[:100])
    return " ".join(re.findall(r"[^\W\d_]+", parted)).lower()


def role_of(name: str) -> str | None:
    """Whether the column seems to hold a "node" or some other "value", as a device's port is."""
    words = in_words(name)
    return "value" if _VALUE_WORD.search(words) else "node" if _NODE_WORD.search(words) else None


def is_anonymous(names: list[str]) -> bool:
    """Whether they are what pandas or R calls columns that have no names."""
    patterns = range(len(names)), *([f"{x}{i + 1}" for i in range(len(names))] for x in "VX")
    return len(names) > 1 and any(names == list(map(str, pattern)) for pattern in patterns)


def is_position(column: str | int) -> bool:
    return bool(re.fullmatch(r"-?[0-9]{1,9}", str(column)))
