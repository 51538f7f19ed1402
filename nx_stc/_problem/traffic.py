"""Demands between the vertices of one graph."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from nx_stc._common.types import Demand, Node
from nx_stc._core.model.graph import Ids
from nx_stc._problem.names import Names
from nx_stc._problem.values import Numbers, as_meant, checked


@dataclass(frozen=True, eq=False)
class Traffic:
    """Each between two different vertices, and with a positive amount as given.

    It is also the rows (u, v, amount), and so one of the forms that `demands` may take.
    """

    names: Names
    tails: Ids
    heads: Ids
    amounts: Numbers

    @classmethod
    def of(cls, triples: list[Demand], names: Names, vertex_of: Mapping[Node, int]) -> "Traffic":
        ends = []
        for u, v, _ in triples:
            for node in u, v:
                try:
                    ends.append(vertex_of[node])
                except (KeyError, TypeError):
                    raise ValueError(
                        f"the demand {(u, v)!r} is at the node {node!r}, which is not in the graph"
                    ) from None
        tails, heads = np.array(ends, np.int32).reshape(-1, 2).T
        (column,) = as_meant([amount for *_, amount in triples])
        amounts = checked(column, "amount", lambda i: triples[i][:2], owner="demand")
        is_sent = (tails != heads) & (amounts > 0)
        # A stored result has only these, so a float that is not sent must not make the rest floats.
        amounts = amounts[is_sent] if is_sent.any() else np.zeros(0, np.int64)
        return cls(names, tails[is_sent], heads[is_sent], amounts)

    @classmethod
    def joined(cls, parts: list["Traffic"]) -> "Traffic":
        columns = zip(*((x.tails, x.heads, x.amounts) for x in parts), strict=True)
        return cls(parts[0].names, *map(np.concatenate, columns))

    def __len__(self) -> int:
        return len(self.amounts)

    def __iter__(self) -> Iterator[Demand]:
        pairs = zip(self.names.pairs(self.tails, self.heads), self.amounts.tolist(), strict=True)
        return ((u, v, amount) for (u, v), amount in pairs)
