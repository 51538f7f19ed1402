"""A limit on how far a tree may be from the one in use."""

from typing import NamedTuple

import numpy as np

from nx_stc._core.model.graph import Ids, Mask


class Changes(NamedTuple):
    """A tree may lack at `most` so many of the edges marked `initial`, which are a forest."""

    initial: Mask
    most: int

    def made_by(self, tree: Ids) -> int:
        return int(np.count_nonzero(self.initial) - np.count_nonzero(self.initial[tree]))
