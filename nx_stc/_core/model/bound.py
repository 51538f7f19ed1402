"""A lower bound with what proves it."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from nx_stc._core.model.graph import Ids

_MOST_PARTS_TIMES_EDGES = 30_000_000  # the checker then takes about a minute


@dataclass(frozen=True)
class Bound:
    """stc is at least `value`.

    `evidence` is the certificate's JSON for this `kind`, as in docs/certificates.md. It refers to
    vertices by their position in `vertices`, and to no weights, so it survives a change of units.
    """

    value: Any  # a whole number; a float where p is finite
    kind: str
    vertices: Ids | None = None
    evidence: dict[str, Any] = field(default_factory=dict)

    @property
    def is_checkable(self) -> bool:
        return self.kind not in ("tight", "search", "plugin", "blocks", "stored")

    def beats(self, other: "Bound") -> bool:
        return (self.value, self.is_checkable) > (other.value, other.is_checkable)

    def renamed(self, old_ids: Ids) -> "Bound":
        return self if self.vertices is None else replace(self, vertices=old_ids[self.vertices])


def sum_of(parts: list[Bound], value: float, edges: int) -> Bound:
    """The bound `value` on a graph of so many `edges`, from those of blocks that add up."""
    parts = [part for part in parts if part.kind != "none"]
    if not all(part.is_checkable for part in parts):
        return Bound(value, "search")
    if len(parts) * edges > _MOST_PARTS_TIMES_EDGES:
        return Bound(value, "blocks")
    vertices = [part.vertices for part in parts if part.vertices is not None]
    evidence = [
        {"kind": part.kind, "size": len(own), **part.evidence}
        for part, own in zip(parts, vertices, strict=True)
    ]
    everyone = np.concatenate([np.empty(0, np.int32), *vertices])
    return Bound(value, "sum", everyone, {"parts": evidence})
