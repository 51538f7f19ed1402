from nx_stc._core.budget import Budget
from nx_stc._core.graph import Ids

class Pursuit:
    has_escaped: bool
    is_caught: bool
    is_full: bool
    is_over: bool
    last_post: int
    def run(self, work: int, budget: Budget) -> int: ...
    def labels(self) -> Ids: ...
    def survivors(self) -> Ids: ...
