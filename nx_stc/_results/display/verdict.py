"""A result in words."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from nx_stc._feeders.feeder import FeederSource
from nx_stc._problem import Source
from nx_stc._results.display.problem import has_traffic, problem_in_words
from nx_stc._verify.format import norm_name


def measure_name(source: Source) -> str:
    """What the bounds are on."""
    if isinstance(source, FeederSource):
        return "loss"
    if source.scale.is_norm:
        return norm_name(source.graph.p)
    if source.scale.capacities is not None:
        return "utilisation"
    return "stc" if source.graph.is_plain else "congestion"


def in_digits(value: float, digits: int = 6, rounding: str = ROUND_HALF_EVEN) -> str:
    """An integer keeps all its digits."""
    if isinstance(value, int):
        return f"{value:,}"
    # The last digits of a float are noise, which must not decide the rounding.
    rounded = Context(digits, rounding).create_decimal(Decimal(f"{value:.15g}")).normalize()
    return f"{rounded:,f}" if -7 < rounded.adjusted() < 15 else f"{rounded:e}"


@dataclass(frozen=True)
class Verdict:
    """`unit` follows each value, where the caller knows one."""

    source: Source
    lower: float
    upper: float
    reason: str
    is_checkable: bool
    unit: str = ""

    @property
    def is_percent(self) -> bool:
        return measure_name(self.source) == "utilisation"

    def value(self, value: float, digits: int = 6, rounding: str = ROUND_HALF_EVEN) -> str:
        if self.is_percent:
            return f"{in_digits(100.0 * value, digits, rounding)}%"
        return in_digits(value, digits, rounding) + self.unit

    @property
    def bounds(self) -> tuple[str, str]:
        """Open bounds are rounded outwards, so they stay true. None is rounded to 100%."""
        is_close = self.is_percent and 0 < min(abs(self.lower - 1), abs(self.upper - 1)) < 1e-3
        digits = 12 if is_close else 4 if self.is_percent else 6
        if self.lower == self.upper:
            return (self.value(self.upper, digits),) * 2
        lower = self.value(self.lower, digits, ROUND_FLOOR)
        return lower, self.value(self.upper, digits, ROUND_CEILING)

    @property
    def formula(self) -> str:
        (lower, upper), name = self.bounds, measure_name(self.source)
        return f"{name} = {upper}" if self.lower == self.upper else f"{lower} ≤ {name} ≤ {upper}"

    @property
    def sentence(self) -> str:
        (lower, upper), name = self.bounds, measure_name(self.source)
        found = f"this tree's busiest link carries {upper}"
        if self.is_percent:
            found += " of its capacity"
        elif name == "loss":
            found = f"this tree loses {upper}"
        elif self.source.scale.is_norm:
            found = f"the {name} of this tree's congestions is {upper}"
        rest = "no tree does better"
        if self.lower != self.upper:
            rest = f"the best tree is proved to have at least {lower}"
            if self.lower and math.isfinite(gap := 100 * (self.upper / self.lower - 1)):
                rest += f", so this one is at most {in_digits(gap, 2, ROUND_CEILING)}% above it"
        joint = ", and" if self.lower == self.upper else ";"
        sentence = f"{self._scope}{self._fit}{found}{joint} {rest}."
        return sentence[0].upper() + sentence[1:]

    @property
    def _scope(self) -> str:
        feeder = self.source.model.feeder if isinstance(self.source, FeederSource) else None
        if feeder is None or (most := feeder.max_changes) is None:
            return ""
        return f"among the trees that open at most {most:,} of the closed lines, "

    @property
    def _fit(self) -> str:
        if not (self.is_percent and has_traffic(self.source)):
            return ""
        full = self.source.scale.tolerated(1)
        if self.upper <= full:
            return "the traffic fits: "
        return "the traffic fits no tree: " if self.lower > full else "no tree was found to fit: "

    @property
    def problem(self) -> str:
        if isinstance(self.source, FeederSource):
            return "Losses are resistance × |flow|², without the drop in voltage."
        return f"The problem: {problem_in_words(self.source)}."

    @property
    def proof(self) -> str:
        return f"What proves the lower bound: {self.reason}."

    @property
    def rechecking(self) -> str:
        if self.is_checkable:
            return "The result holds the evidence, which nx-stc's verify can recheck."
        if self.source.graph.p < math.inf:
            return "That leaves no full evidence, so nx-stc's verify cannot recheck all of it."
        return "That leaves no evidence; nx-stc's certify can write a proof for others to recheck."
