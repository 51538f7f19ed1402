"""What the caller says about a file."""

from collections.abc import Sequence
from dataclasses import dataclass

REPEATS = ("auto", "merge", "keep")
COMBINATIONS = ("min", "max", "sum")


@dataclass(frozen=True)
class Request:
    """The keywords of `read_graph` that bear on the graph."""

    format: str | None = None
    weight: str | None = None
    tree_weight: str | None = None
    capacity: str | None = None
    partition: str | None = None
    repeats: str = "auto"
    combine: str | None = None
    columns: Sequence[str | int] | None = None
    decimal: str | None = None
    index: int | None = None
    header: bool | None = None
    exact_names: bool = False

    def __post_init__(self) -> None:
        check_choice("repeats", self.repeats, REPEATS)
        check_choice("combine", self.combine, (None, *COMBINATIONS))
        check_choice("header", self.header, (None, True, False))
        check_choice("decimal", self.decimal, (None, ".", ","))
        if self.combine and self.repeats == "keep":
            raise ValueError("repeats that are kept cannot be combined; choose one of the two")
        if (columns := self.columns) is not None and (
            isinstance(columns, str) or not len(set(map(str, columns))) == len(columns) == 2
        ):
            raise ValueError(f"columns must be two different names or positions, not {columns!r}")

    @property
    def merges(self) -> bool:
        """Whether it asks for the listings of a link to become one."""
        return self.repeats == "merge" or self.combine is not None

    @property
    def numeric(self) -> list[str]:
        """The attributes in use that hold numbers."""
        names = self.weight, self.tree_weight, self.capacity
        return list(dict.fromkeys(name for name in names if name is not None))

    @property
    def used(self) -> list[str]:
        return self.numeric if self.partition is None else [*self.numeric, self.partition]


def check_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {choices}, not {value!r}")
