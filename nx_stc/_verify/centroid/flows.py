"""Rechecking the flows that show large sets to have heavy cuts."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

from nx_stc._verify.centroid.holdings import Profile
from nx_stc._verify.errors import require
from nx_stc._verify.fields import POSITIVE, SIGNED, WHOLE, Evidence, listed, rows, whole, wholes
from nx_stc._verify.graph import Network

_MOST_SCALES = 8


def masses_of(traffic: Network, evidence: Evidence) -> Sequence[int]:
    masses = wholes(evidence["masses"], WHOLE, "the masses")
    require(len(masses) == len(traffic), "each node needs a mass")
    return masses


def all_pairs(traffic: Network, evidence: Evidence) -> Profile:
    """Each node with mass sends its share to all others, so both sides send across a cut."""
    masses, vertices = masses_of(traffic, evidence), range(len(traffic))
    rate = whole(evidence["rate"], POSITIVE, "the rate")
    edges = rows(evidence["edges"], (vertices, vertices), "the edges")
    senders = wholes(evidence["senders"], vertices, "the senders")
    require(sorted(senders) == [v for v in vertices if masses[v]], "each node with mass must send")
    flows = listed(evidence["flows"], "the flows")
    is_full = [len(listed(flow, "a flow")) for flow in flows] == [len(edges)] * len(senders)
    require(is_full, "each sender needs a flow on each edge")
    loads, total = [0] * len(edges), sum(masses)
    for sender, flow in zip(senders, flows, strict=True):
        surplus = defaultdict(int, {v: -rate * masses[sender] * masses[v] for v in senders})
        for e, amount in enumerate(wholes(flow, SIGNED, "flows")):
            if amount:
                _send(amount, e, edges, surplus, loads)
        del surplus[sender]
        require(min(surplus.values(), default=0) >= 0, "a flow does not meet its demands")
    return Profile(masses, 2 * rate * _scale(traffic, edges, loads), lambda x: x * (total - x))


def nearby(traffic: Network, evidence: Evidence) -> Profile:
    """In each scale, each node with mass sends its share to nodes that have `reach` of the mass.

    At most x of that reach lies in a set with the mass x, and the rest crosses its cut outwards.
    That is concave in x, so it is least at an end of the masses that the scale serves.
    """
    masses, vertices = masses_of(traffic, evidence), range(len(traffic))
    senders, total = [v for v in vertices if masses[v]], sum(masses)
    edges = rows(evidence["edges"], (vertices, vertices), "the edges")
    scales = rows(evidence["scales"], (POSITIVE,) * 3, "the scales")
    lasts = [last for last, _, _ in scales]
    require(
        lasts == sorted(set(lasts)) and lasts[-1:] == [total // 2], "the scales must rise to a half"
    )
    require(len(scales) <= _MOST_SCALES, "there are too many scales")
    flows, factors = _sparse_flows(evidence, edges, len(scales) * len(senders)), []
    for last, reach, rate in scales:
        require(last <= reach, "a scale must reach as far as it serves")
        forward, backward = [0] * len(edges), [0] * len(edges)
        for sender in senders:
            surplus: dict[int, int] = defaultdict(int)
            share = rate * masses[sender]
            for e, amount in next(flows):
                _send(amount, e, edges, surplus, forward if amount > 0 else backward)
            surplus[sender] = share * masses[sender]
            require(min(surplus.values()) >= 0, "a flow starts at another node")
            served = sum(min(amount, share * masses[v]) for v, amount in surplus.items())
            require(served >= share * reach, "a flow does not meet its demands")
        if reach == total:  # then as much enters a set as leaves it
            factors.append(2 * rate * _scale(traffic, edges * 2, forward + backward))
        else:
            arcs = edges + [(v, u) for u, v in edges]
            factors.append(rate * _scale(traffic, arcs, forward + backward, is_directed=True))

    def shape(x: int) -> Fraction:
        """The least for any mass from x to a half."""
        return min(
            factor * y * (reach - y)
            for before, (last, reach, _), factor in zip([-1, *lasts], scales, factors, strict=False)
            for y in (max(x, before + 1), last)
            if x <= last
        )

    return Profile(masses, Fraction(1), shape)


def nested(traffic: Network, evidence: Evidence) -> Profile:
    """In each part, each token of the first half sends `rate`, and each of the second takes it.

    The tokens are the first part, and each part's halves are parts of the next level.
    """
    vertices, rate = range(len(traffic)), whole(evidence["rate"], POSITIVE, "the rate")
    tokens = wholes(evidence["tokens"], vertices, "the tokens")
    require(len(tokens).bit_count() == 1, "the number of tokens must be a power of two")
    edges = rows(evidence["edges"], (vertices, vertices), "the edges")
    loads = [0] * len(edges)
    for part, flow in enumerate(_sparse_flows(evidence, edges, len(tokens) - 1), 1):
        count = len(tokens) >> part.bit_length() - 1
        first = part * count - len(tokens)
        surplus: dict[int, int] = defaultdict(int)
        for i, v in enumerate(tokens[first : first + count]):
            surplus[v] += rate if 2 * i < count else -rate
        for e, amount in flow:
            _send(amount, e, edges, surplus, loads)
        require(not any(surplus.values()), "a flow does not meet its demands")
    counts, digits = Counter(tokens), len(tokens).bit_length() - 1
    # Harper's theorem: the edges that leave the first corners of a cube.
    leaving = accumulate((digits - 2 * i.bit_count() for i in range(len(tokens) // 2)), initial=0)
    least = list(accumulate(reversed(list(leaving)), min))[::-1]
    masses = [counts[v] for v in vertices]
    return Profile(masses, rate * _scale(traffic, edges, loads), least.__getitem__)


def _sparse_flows(
    evidence: Evidence, edges: list[tuple[int, ...]], count: int
) -> Iterator[Iterator[tuple[int, int]]]:
    """Each of `count` flows, as its edges with their amounts."""
    sizes = wholes(evidence["flow_sizes"], WHOLE, "the sizes of the flows")
    used = wholes(evidence["flow_edges"], range(len(edges)), "the edges of the flows")
    amounts = wholes(evidence["flows"], SIGNED, "flows")
    require(len(sizes) == count, f"there must be {count:,} flows")
    require(sum(sizes) == len(used) == len(amounts), "the flows do not have those sizes")
    spans = (slice(*ends) for ends in pairwise(accumulate(sizes, initial=0)))
    return (zip(used[span], amounts[span], strict=True) for span in spans)


def _send(
    amount: int, e: int, edges: list[tuple[int, ...]], surplus: dict[int, int], loads: list[int]
) -> None:
    u, v = edges[e]
    surplus[u] -= amount
    surplus[v] += amount
    loads[e] += abs(amount)


def _scale(
    traffic: Network, edges: list[tuple[int, ...]], loads: list[int], is_directed: bool = False
) -> Fraction:
    """The largest factor on the flows at which they fit in the weights; 0 if there are none."""
    between: Counter[tuple[int, ...]] = Counter()
    for ends, load in zip(edges, loads, strict=True):
        between[ends if is_directed else (min(ends), max(ends))] += load
    pairs = {(traffic[u].get(v, 0), load) for (u, v), load in between.items() if load}
    require(all(weight for weight, _ in pairs), "a flow uses a pair without weight")
    return min((Fraction(*pair) for pair in pairs), default=Fraction(0))
