"""The two bounds over time, as SVG."""

import math
from collections.abc import Callable, Iterator, Sequence
from html import escape

from nx_stc._core.search.log import Improvement
from nx_stc._results.display.colours import HEAT, RED
from nx_stc._results.display.verdict import Verdict, in_digits

_LEFT, _RIGHT, _TOP, _BOTTOM = 80, 880, 14, 214
_EARLIEST = 1e-4  # seconds


def bounds_chart(log: Sequence[Improvement], verdict: Verdict) -> str:
    """Time goes by powers of ten. A first tree far above the last is cut off at the top."""
    times = [math.log10(max(row.seconds, _EARLIEST)) for row in log]
    first, last = math.floor(times[0]), math.floor(times[-1] + 0.1) + 1
    top = min(1.1 * log[0].upper, 3 * log[-1].upper) or 1

    def x(time: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * (time - first) / (last - first), 1)

    def y(value: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * min(value / top, 1.05), 1)

    parts = []
    for tick in _ticks(top):
        parts.append(f'<path class="grid" d="M{_LEFT} {y(tick)}H{_RIGHT}"/>')
        label = escape(verdict.value(tick))
        parts.append(f'<text x="{_LEFT - 8}" y="{y(tick) + 4}" text-anchor="end">{label}</text>')
    for power in range(first, last + 1):
        label = f"{10**power:,} s" if power >= 0 else f"{in_digits(10.0 ** (power + 3))} ms"
        parts.append(f'<path class="grid" d="M{x(power)} {_TOP}V{_BOTTOM}"/>')
        parts.append(f'<text x="{x(power)}" y="{_BOTTOM + 18}" text-anchor="middle">{label}</text>')
    for field, colour in ("upper", HEAT[-2]), ("lower", RED):
        parts += _steps(log, field, colour, list(map(x, times)), y, verdict)
    label = "The best tree and the lower bound over time"
    return f'<svg id="chart" viewBox="0 0 910 240" aria-label="{label}">{"".join(parts)}</svg>'


def _ticks(top: float) -> list[float]:
    power = 10.0 ** math.floor(math.log10(top) - 0.8) or top
    step = next((k * power for k in (1, 2, 5) if top < 6 * k * power), 10 * power)
    return [i * step for i in range(int(top / step + 1e-9) + 1)]


def _steps(
    log: Sequence[Improvement],
    field: str,
    colour: str,
    xs: list[float],
    y: Callable[[float], float],
    verdict: Verdict,
) -> Iterator[str]:
    values = [getattr(row, field) for row in log]
    changes = [i for i, value in enumerate(values) if not i or value != values[i - 1]]
    path = f"M{xs[0]} {y(values[0])}" + "".join(f"H{xs[i]}V{y(values[i])}" for i in changes)
    yield f'<path class="{field}" d="{path}H{_RIGHT}" stroke="{colour}"/>'
    for i in changes:
        tip = f"{verdict.value(values[i])} after {log[i].seconds:.3g} s, by {log[i].strategy}"
        where = f'cx="{xs[i]}" cy="{y(values[i])}"'
        yield f'<circle {where} r="3" fill="{colour}"><title>{escape(tip)}</title></circle>'
