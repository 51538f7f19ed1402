"""A result in words."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from nx_stc._results.display.problem import has_traffic, problem_in_words
from nx_stc._results.outcome import Outcome


def in_digits(value: float, digits: int = 6, rounding: str = ROUND_HALF_EVEN) -> str:
    """An integer keeps all its digits."""
    if isinstance(value, int):
        return f"{value:,}"
    # The last digits of a float are noise, which must not decide the rounding.
    rounded = Context(digits, rounding).create_decimal(Decimal(f"{value:.15g}")).normalize()
    return f"{rounded:,f}" if -7 < rounded.adjusted() < 15 else f"{rounded:e}"


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome

    @property
    def is_percent(self) -> bool:
        return self.outcome.problem.words.measure == "utilisation"

    def value(self, value: float, digits: int = 6, rounding: str = ROUND_HALF_EVEN) -> str:
        if self.is_percent:
            return f"{in_digits(100.0 * value, digits, rounding)}%"
        words = self.outcome.problem.words
        return f"{in_digits(words.factor * value, digits, rounding)} {words.unit}".strip()

    @property
    def gain(self) -> str:
        """Of following the outcome's `advice`."""
        assert self.outcome.advice is not None
        _, before, after, _, judge, _ = self.outcome.advice
        measure, digits = self.outcome.problem.words.measure, 4 if self.is_percent else 6
        subject = f"By {judge}, the {measure}" if judge else f"The {measure}"
        now, then = (x is not None and self.value(x, digits) for x in (before, after))
        if not before or now == then:
            return f"{subject} {'stays at' if now == then else 'is then'} {then}."
        verb, sign = ("falls", "a saving") if after < before else ("rises", "an increase")
        change, share = self.value(abs(before - after)), in_digits(100 * abs(1 - after / before), 3)
        by = "" if self.is_percent else f": {sign} of {change}, or {share}%"
        return f"{subject} {verb} from {now} to {then}{by}."

    @property
    def bounds(self) -> tuple[str, str]:
        """Open bounds are rounded outwards, so they stay true. None is rounded to 100%."""
        is_close = (
            self.is_percent
            and 0 < min(abs(self.outcome.lower - 1), abs(self.outcome.upper - 1)) < 1e-3
        )
        digits = 12 if is_close else 4 if self.is_percent else 6
        if self.outcome.is_optimal:
            return (self.value(self.outcome.upper, digits),) * 2
        lower = self.value(self.outcome.lower, digits, ROUND_FLOOR)
        return lower, self.value(self.outcome.upper, digits, ROUND_CEILING)

    @property
    def formula(self) -> str:
        (lower, upper), name = self.bounds, self.outcome.problem.words.measure
        return f"{name} = {upper}" if self.outcome.is_optimal else f"{lower} ≤ {name} ≤ {upper}"

    @property
    def sentence(self) -> str:
        (lower, upper), words = self.bounds, self.outcome.problem.words
        rest = "no tree does better"
        if not self.outcome.is_optimal:
            rest = f"the best tree is proved to have at least {lower}"
            if self.outcome.lower and math.isfinite(
                gap := 100 * (self.outcome.upper / self.outcome.lower - 1)
            ):
                rest += f", so this one is at most {in_digits(gap, 2, ROUND_CEILING)}% above it"
        joint = ", and" if self.outcome.is_optimal else ";"
        sentence = f"{words.scope}{self._fit}{words.finding.format(upper)}{joint} {rest}."
        return sentence[0].upper() + sentence[1:]

    @property
    def _fit(self) -> str:
        if not (self.is_percent and has_traffic(self.outcome.problem)):
            return ""
        full = self.outcome.problem.scale.tolerated(1)
        if self.outcome.upper <= full:
            return "the traffic fits: "
        return (
            "the traffic fits no tree: "
            if self.outcome.lower > full
            else "no tree was found to fit: "
        )

    @property
    def problem(self) -> str:
        return (
            self.outcome.problem.words.statement
            or f"The problem: {problem_in_words(self.outcome.problem)}."
        )

    @property
    def proof(self) -> str:
        return f"What proves the lower bound: {self.outcome.reason}."

    @property
    def rechecking(self) -> str:
        if self.outcome.bound.is_checkable:
            return "The result holds the evidence, which nx-stc's verify can recheck."
        graph = self.outcome.problem.graph
        if graph.p < math.inf or graph.scenarios or graph.changes:
            return "That leaves no full evidence, so nx-stc's verify cannot recheck all of it."
        return "That leaves no evidence; nx-stc's certify can write a proof for others to recheck."
