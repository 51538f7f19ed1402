"""What each chain can be in a tree: closed and feeding its tail, open, or feeding its head."""

import numpy as np

from nx_stc._core.model.graph import Mask
from nx_stc._core.strategies.exact.feeders.chains import Chains


class States:
    """Those of chain c are ``starts[c]`` to ``starts[c + 1]``, in that order.

    In state s the flow lies between the two rows of ``ranges[s]``. It makes ``openings[s]``, or -1
    if it is closed. It counts towards the *quota* ``quotas[s]``: that of the junction which it
    feeds, or after all those the quota of changes, or else 0, which is none.
    """

    def __init__(self, chains: Chains) -> None:
        self.chains, graph = chains, chains.graph
        self.starts = chains.starts + 2 * np.arange(graph.m + 1, dtype=np.int32)
        count, backward, forward = self.starts[-1], self.starts[:-1], self.starts[1:] - 1
        self.chain = np.repeat(np.arange(graph.m), np.diff(self.starts))
        self.is_open = np.ones(count, bool)
        self.is_open[backward] = self.is_open[forward] = False
        self.openings = np.where(self.is_open, np.cumsum(self.is_open) - 1, -1)
        self.ranges = np.empty((count, 2, chains.demands.shape[1]))
        self.quotas = np.empty(count, np.int32)
        self.ranges[backward], self.quotas[backward] = chains.backward, graph.tails
        self.ranges[forward], self.quotas[forward] = chains.forward, graph.heads
        self.ranges[self.is_open] = chains.settings[:, None]
        self.quotas[self.is_open] = graph.n * chains.is_change
        self.is_possible = self.is_open | (self.quotas > 0)  # nothing feeds the ground

    def narrow(self) -> Mask:
        """Cut the ranges down to what the ratings allow, and return which states are left."""
        boxes = self.chains.discs.boxes()[self.chain]
        low = np.maximum(self.ranges[:, 0], boxes[:, 0])
        high = np.minimum(self.ranges[:, 1], boxes[:, 1])
        is_left = (low <= high).all(axis=1)
        self.ranges[is_left] = np.stack([low, high], axis=1)[is_left]
        return self.is_possible & is_left
