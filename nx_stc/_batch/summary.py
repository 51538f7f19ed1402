"""What ``batch --summary`` prints."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, TypeAlias

FORMAT_VERSION = 1
MOST_EXTREMES = 100

#: One line of JSON.
Record: TypeAlias = dict[str, Any]


@dataclass
class Summary:
    """Of some graphs in a row. `extremes` are the first proved ones with the largest value."""

    graphs: int = 0
    histogram: Counter[float] = field(default_factory=Counter)
    errors: int = 0
    extremes: list[str] = field(default_factory=list)
    largest: float = -1
    uncertified: int = 0

    @classmethod
    def of_row(cls, row: Record, text: str) -> "Summary":
        uncertified = int(row.get("lower_rechecked") is False)
        if row["optimal"]:
            return cls(1, Counter([row["upper"]]), 0, [text], row["upper"], uncertified)
        return cls(1, errors=int(row["upper"] is None), uncertified=uncertified)

    def extend(self, later: "Summary") -> None:
        self.graphs += later.graphs
        self.histogram.update(later.histogram)
        self.errors += later.errors
        self.uncertified += later.uncertified
        if later.largest > self.largest:
            self.largest, self.extremes = later.largest, []
        if later.largest == self.largest:
            self.extremes += later.extremes[: MOST_EXTREMES - len(self.extremes)]

    def to_dict(self) -> Record:
        return {
            "format_version": FORMAT_VERSION,
            "graphs": self.graphs,
            "histogram": dict(sorted(self.histogram.items())),
            "open": self.graphs - self.histogram.total() - self.errors,
            "errors": self.errors,
            "extremes": self.extremes,
        }
