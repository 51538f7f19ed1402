"""The keywords that steer a search, and do not change the problem."""

import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import networkx as nx
import numpy as np

from nx_stc._common.cores import ALL_CORES, core_count
from nx_stc._common.types import FilePath
from nx_stc._solving.cluster import Executor


@dataclass(frozen=True)
class Options:
    time_limit: float = math.inf
    gap: float | None = None
    seed: int = 0
    workers: int = 1
    method: str = "auto"
    progress: bool = False
    verbose: bool = False
    checkpoint: FilePath | None = None
    executor: Executor | None = None

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        """Checked, from a call's arguments, which may hold others and lack any."""
        seconds, gap, seed = map(keywords.get, ("time_limit", "gap", "seed"))
        workers = keywords.get("workers", 1)
        if not (seconds is None or (isinstance(seconds, numbers.Real) and float(seconds) >= 0)):
            raise ValueError(f"time_limit must be None or seconds, at least 0, not {seconds!r}")
        if not (gap is None or (isinstance(gap, numbers.Real) and 0 <= float(gap) < math.inf)):
            raise ValueError(f"gap must be None or a number, at least 0, such as 0.05; not {gap!r}")
        if not isinstance(workers, int | np.integer) or (workers < 1 and workers != ALL_CORES):
            raise ValueError(f"workers must be a positive integer, or -1 for all, not {workers!r}")
        if not (seed is None or isinstance(seed, numbers.Integral)):
            seed = nx.utils.create_py_random_state(seed).random() * 2**53
        return cls(
            math.inf if seconds is None else float(seconds),
            None if gap is None else float(gap),
            int(seed or 0) % 2**64,
            core_count() if workers == ALL_CORES else int(workers),
            **{
                name: keywords[name]
                for name in ("method", "progress", "verbose", "checkpoint", "executor")
                if name in keywords
            },
        )

    def is_close_enough(self, lower: float, upper: float) -> bool:
        return self.gap is not None and upper <= (1 + self.gap if self.gap else 1) * lower
