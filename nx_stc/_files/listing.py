"""The links of a file as it lists them: what every reader returns."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_stc._core.model.graph import Ids, Indices, Mask
from nx_stc._files.text import FileFormatError, Text
from nx_stc._problem.sources.from_columns import Values, values_of
from nx_stc._problem.sources.source import MISSING

_SPARE_CELLS = 10_000_000
_MOST_COLUMNS = 1000


class Layout(NamedTuple):
    """How to speak of a table's `ends`, and of its `others` by the attributes that they became."""

    ends: str
    others: dict[str, str]
    is_named: bool  # beyond doubt, by a flag or the header
    delimiter: str | None = None
    first: str | None = None  # the name of its first column
    headings: Mapping[str, str] = {}  # of its `others`, as they stand and with any row of units


@dataclass
class Listing:
    """Links between positions in `nodes`, with a column for each attribute.

    Attributes
    ----------
    lines : array or None
        Where each link stands in the file.
    has_mirror : bool or array
        Whether v–u, if listed too, is the same link as u–v by the format's custom.
    is_simple : bool
        The format knows no parallel edges.
    kind : str or None
        The attribute in which parallel links differ. Links of two kinds are never one.
    is_two_way : bool
        The format lists every link at both ends, so that needs no note.
    is_one_sided : bool
        The format lists a link once for both its directions.
    flaws : dict
        For some attributes, the error to raise if they are used as numbers; under None, for any.
    units : dict
        For an attribute that was written with units, and is now in bits per second or in watts,
        True; or the unit that its name gives.
    """

    nodes: list[str]
    tails: Ids
    heads: Ids
    columns: dict[Any, Values] = field(default_factory=dict)
    lines: NDArray[np.integer] | None = None
    node_data: dict[int, dict[Any, Any]] = field(default_factory=dict)
    has_mirror: bool | Mask = True
    is_simple: bool = False
    kind: str | None = None
    is_two_way: bool = False
    is_one_sided: bool = False
    flaws: dict[Any, FileFormatError] = field(default_factory=dict)
    layout: Layout | None = None
    units: dict[Any, bool | str] = field(default_factory=dict)

    def line(self, link: int) -> int | None:
        return None if self.lines is None else int(self.lines[link])

    def heading(self, name: str) -> str:
        """What an attribute is called in the file, even if it was asked for by its position."""
        headings = self.layout.headings if self.layout else {}
        found = (x for key, x in headings.items() if key.casefold() == str(name).casefold())
        return next(found, "") or str(name)

    def describe(self, link: int) -> str:
        return f"the link {self.nodes[self.tails[link]]!r}–{self.nodes[self.heads[link]]!r}"

    def take(self, links: Ids | Indices | Mask) -> "Listing":
        return replace(
            self,
            tails=self.tails[links],
            heads=self.heads[links],
            columns={name: values[links] for name, values in self.columns.items()},
            lines=None if self.lines is None else self.lines[links],
            has_mirror=np.broadcast_to(self.has_mirror, len(self.tails))[links],
        )

    def by_tail(self) -> "Listing":
        """Arcs in NetworkX's order, on which the keys of parallel edges in results depend."""
        is_directed = np.all(self.has_mirror)
        return self.take(np.argsort(self.tails, kind="stable")) if is_directed else self

    def with_labels(self, text: Text, labels: Mapping[int, str]) -> "Listing":
        """Name the nodes by their labels, unless that would make two of them one."""
        names = [labels.get(v, name) for v, name in enumerate(self.nodes)]
        if not labels or len(set(names)) == len(names):
            return replace(self, nodes=names)
        ((label, _),) = Counter(names).most_common(1)
        text.note(None, f"several nodes have the label {label!r}, so nodes go by their ids")
        for v, label in labels.items():
            self.node_data.setdefault(v, {})["label"] = label
        return self

    def with_names(self, text: Text) -> "Listing":
        """igraph numbers its nodes, and keeps what they are called in the attribute `name`."""
        names = {v: str(data["name"]) for v, data in self.node_data.items() if "name" in data}
        return self.with_labels(text, names) if len(names) == len(self.nodes) else self

    def check_two_way(self, text: Text) -> None:
        """Each link must be listed as often at one end as at the other."""
        tails, heads, n = self.tails.astype(np.int64), self.heads.astype(np.int64), len(self.nodes)
        forward, backward = np.sort(tails * n + heads), np.sort(heads * n + tails)
        if (odd := np.flatnonzero(forward != backward)).size:
            ours, theirs = forward[odd[0]], backward[odd[0]]
            link = np.argmax(
                tails * n + heads == ours if ours < theirs else heads * n + tails == theirs
            )
            raise text.error(
                self.line(int(link)), f"{self.describe(int(link))} is listed at only one end"
            )
        self.is_two_way = True


def numbered_nodes(count: int, first: int = 1) -> list[str]:
    return list(map(str, range(first, first + count)))


def fits_in_columns(links: int, columns: int, values: int) -> bool:
    """If each link had attributes of its own, the columns would take quadratic space."""
    return columns <= _MOST_COLUMNS and links * (columns - 100) <= _SPARE_CELLS + 10 * values


class Links:
    """Collects a listing link by link. `index` numbers node names as they are looked up."""

    def __init__(self) -> None:
        self.index: dict[str, int] = defaultdict(count().__next__)
        self.node_data: dict[int, dict[Any, Any]] = {}
        self._rows: list[int] = []  # tail, head, line and has_mirror of each link
        self._values: dict[Any, tuple[list[int], list[Any]]] = defaultdict(lambda: ([], []))

    def add_node(self, name: str, data: dict[Any, Any]) -> int:
        v = self.index[name]
        if data:
            self.node_data.setdefault(v, {}).update(data)
        return v

    def add(
        self, u: int, v: int, data: Mapping[Any, Any], line: int = 0, has_mirror: bool = True
    ) -> None:
        for name, value in data.items():
            links, values = self._values[name]
            links.append(len(self._rows) // 4)
            values.append(value)
        self._rows += u, v, line, has_mirror

    def listing(self, text: Text, used: Sequence[str], nodes: list[str] | None = None) -> Listing:
        tails, heads, lines, has_mirror = np.array(self._rows, np.int32).reshape(-1, 4).T.copy()
        names = list(self._values)
        total = sum(len(links) for links, _ in self._values.values())
        if not fits_in_columns(len(tails), len(names), total):
            text.note(None, f"of {len(names):,} attributes, only those in use are kept")
            names = [name for name in names if name in used]
        columns = {name: np.full(len(tails), MISSING, object) for name in names}
        for name, column in columns.items():
            links, values = self._values[name]
            column[links] = values_of(values)
        return Listing(
            list(self.index) if nodes is None else nodes,
            tails,
            heads,
            columns,
            lines if lines.any() else None,
            self.node_data,
            has_mirror.astype(bool),
        )
