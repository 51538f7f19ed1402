"""The colours of every picture."""

import numpy as np

#: From an idle edge to the busiest. It darkens all the way, so it also works in grey.
HEAT = "#a9d8c8", "#4db3c4", "#2380bb", "#24429b", "#0a1445"
GREY, INK, RED = "#c3c7cc", "#33373d", "#d7191c"


def heat_colour(share: float) -> str:
    """At this share of the way along `HEAT`."""
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in HEAT])
    parts = (np.interp(share, np.linspace(0, 1, len(HEAT)), part) for part in stops.T)
    return "#" + bytes(map(round, parts)).hex()
