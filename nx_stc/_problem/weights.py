"""Turning the user's weights into the integers that the core needs."""

import math
from fractions import Fraction

import numpy as np

from nx_stc._common.types import Column
from nx_stc._core.kernels.forests import greedy_forest
from nx_stc._core.model.graph import MAX_TOTAL_WEIGHT, Floats, Ids, Weights
from nx_stc._core.model.instance import Instance
from nx_stc._problem.names import Names
from nx_stc._problem.scale import DECIMAL_NOISE, Scale
from nx_stc._problem.traffic import Traffic
from nx_stc._problem.values import Numbers, as_meant, checked

_LOAD_BITS = 60
_MAX_DECIMAL_PLACES = 12
_MAX_DECIMAL_UNITS = 2.0**40  # well below the size at which any float passes for a decimal


def weighted_graph(
    names: Names,
    light: Column | None,
    heavy: Column | None,
    demands: Traffic | None = None,
    is_duplex: bool = False,
) -> tuple[Instance, Scale]:
    """Check the weights and tree weights, where given, and build the core's graph.

    In the general model there are `demands`, if only none, and they become its last edges.
    """
    n, tails, heads, name_edge = len(names.nodes), names.tails, names.heads, names.describe
    light, heavy = as_meant(light, heavy)
    w1: Numbers
    w1 = np.ones(len(tails), np.int64) if light is None else checked(light, "weight", name_edge)
    w2 = w1 if heavy is None else checked(heavy, "tree_weight", name_edge)
    if light is None and heavy is None and demands is None:
        return Instance(n, tails, heads, w1, w2), Scale((w1, w2))
    if (w2 < w1).any():
        e = int(np.argmax(w2 < w1))
        raise ValueError(f"edge {name_edge(e)!r} has tree_weight {w2[e]}, below its weight {w1[e]}")

    bits = 62
    if demands is not None:
        # Surcharges that stand for capacities need the rest, and duplex doubles the loads.
        bits = _LOAD_BITS - is_duplex
        tails, heads = np.r_[tails, demands.tails], np.r_[heads, demands.heads]
        w1, w2 = np.r_[w1, demands.amounts], np.r_[w2, demands.amounts]
    unit, is_float = Fraction(1), "f" in (w1.dtype.kind, w2.dtype.kind)
    if not is_float:
        if (total := _exact_total(w2)) > 2**bits:
            raise ValueError(f"the integer weights total {total}, past the limit of 2**{bits}")
    else:
        w1, w2 = w1.astype(float), w2.astype(float)
        with np.errstate(over="ignore"):
            if not np.isfinite(w1.sum() + (w2 - w1).max(initial=0)):
                raise ValueError("the weights total more than a float can hold")
        places = _decimal_places(np.concatenate([w1, w2]))  # twice each, so with room for duplex
        if places is None:
            return rounded_down(n, tails, heads, w1, w2, demands is None, min(bits, _LOAD_BITS))
        unit = Fraction(1, 10**places)
    originals, is_noisy = (w1, w2), False
    if is_float:
        per_one = float(1 / unit)
        w1, w2 = (np.rint(w * per_one).astype(np.int64) for w in originals)
        is_noisy = not np.array_equal((w1 / per_one, w2 / per_one), originals)
    divisor = int(np.gcd.reduce(np.gcd(w1, w2))) or 1
    graph = Instance(n, tails, heads, w1 // divisor, w2 // divisor)
    return graph, Scale(originals, unit * divisor, is_float, is_noisy=is_noisy)


def _exact_total(weights: Weights) -> int:
    return (int((weights >> 31).sum()) << 31) + int((weights & (2**31 - 1)).sum())


def _decimal_places(weights: Floats) -> int | None:
    """The fewest decimal places that write every weight, if there are few."""

    def fits(values: Floats, places: int) -> bool:
        scaled = values * 10.0**places
        return bool((np.abs(scaled - np.rint(scaled)) <= DECIMAL_NOISE * scaled).all())

    largest = min(_MAX_DECIMAL_UNITS, 2**_LOAD_BITS / max(1, len(weights)))
    for places in range(_MAX_DECIMAL_PLACES + 1):
        if weights.max(initial=0) * 10.0**places > largest:
            break
        if fits(weights[:64], places) and fits(weights, places):
            return places
    return None


def rounded_down(
    n: int,
    tails: Ids,
    heads: Ids,
    w1: Floats,
    w2: Floats,
    may_cap: bool = True,
    bits: int = _LOAD_BITS,
) -> tuple[Instance, Scale]:
    """Scale by the power of two that makes the heaviest load nearly fill `bits`."""
    capped = w2
    if may_cap and (w2 > w1).any():
        # The minimum spanning forest for w2 has congestion at most `enough`, so a good tree has
        # no edge above that. The cap keeps a huge tree weight from rounding the others to 0.
        forest = greedy_forest(n, tails, heads, np.argsort(w2).astype(np.int32))
        enough = float(w2[forest].max()) + float(w1.sum())
        capped = np.minimum(w2, 2 * enough or w2[w2 > 0].min())
    shift = bits - math.frexp(w1.sum() + (capped - w1).max())[1]
    light, heavy = (np.floor(np.ldexp(w, shift)).astype(np.int64) for w in (w1, capped))
    ample = int(heavy.max()) - 1 if (capped < w2).any() else MAX_TOTAL_WEIGHT
    scale = Scale((w1, w2), Fraction(2) ** -shift, is_float=True, is_exact=False, ample=ample)
    return Instance(n, tails, heads, light, heavy), scale
