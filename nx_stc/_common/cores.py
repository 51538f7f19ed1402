"""How many workers this machine has room for."""

import os

ALL_CORES = -1  # as `workers`


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
