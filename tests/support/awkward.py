"""Shapes that make a kernel do much work between two looks at the clock, as (u, v, w1, w2)."""

import random


def _plain(pairs):
    return [(u, v, 1, 1) for u, v in pairs]


def ring_of_routes(size):
    """A heavy path, closed by as many light routes: each path of a flow is long."""
    path = [(v, v + 1, size, size) for v in range(size)]
    return path + _plain((end, size + 1 + i) for i in range(size) for end in (0, size))


def ring_of_rungs(size):
    """The same with the routes joined to each other, so that no merge takes them away."""
    path = [(v, u, size, size) for v in range(size) for u in (v + 1, v + 2) if u <= size]
    routes = ring_of_routes(size)[size:]
    return path + routes + _plain((size + i, size + i + 1) for i in range(1, size))


def four_centres(size):
    """Four vertices beside everything: cuts have as many edges as the graph."""
    return _plain((centre, v) for centre in range(4) for v in range(4, size + 4))


def double_wheel(size):
    rim = [(v, (v + 1) % size) for v in range(size)]
    return _plain(rim + [(v, size + pole) for pole in (0, 1) for v in range(size)])


def thin_torus(size):
    around = [(v, v - v % 3 + (v + 1) % 3) for v in range(3 * size)]
    return _plain(around + [(v, (v + 3) % (3 * size)) for v in range(3 * size)])


def weighted_ladder(size):
    rng = random.Random(1)
    pairs = [(v, v + 1) for v in range(0, 2 * size, 2)] + [(v, v + 2) for v in range(2 * size - 2)]
    return [(u, v, w := rng.randint(1, 1000), w) for u, v in pairs]


def light_chords(size):
    """A heavy cycle with nearly weightless chords and large surcharges: countless light cuts."""
    rng = random.Random(1)
    chords = {tuple(sorted(rng.sample(range(0, size, 2), 2))) for _ in range(2 * size)}
    cycle = [(v, (v + 1) % size, 10**6, 10**6) for v in range(size)]
    return cycle + [(u, v, 1, rng.choice([1, 10**7])) for u, v in sorted(chords)]


SHAPES = [
    ring_of_routes,
    ring_of_rungs,
    four_centres,
    double_wheel,
    thin_torus,
    weighted_ladder,
    light_chords,
]
