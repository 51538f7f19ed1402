"""A file from which a search goes on, as in docs/long-runs.md."""

import hashlib
import json
import os
import time
from collections.abc import Callable
from pathlib import Path

from nx_stc._common.messages import warn_user
from nx_stc._common.types import FilePath, Graph
from nx_stc._core.model.graph import Ids
from nx_stc._core.search.problem import Notes
from nx_stc._files.text import Text
from nx_stc._files.writing.replacing import may_write, replacing
from nx_stc._problem.problem import UserProblem
from nx_stc._problem.stored import StoredNames
from nx_stc._results.outcome import Outcome
from nx_stc._results.stored import bound_of, stored
from nx_stc._solving.earlier import Known, is_about, known_from

FORMAT_VERSION = 1
SAVE_SECONDS = 3.0
_SHARE_OF_RUN, _SHARE_OF_SAVING = 1 / 50, 1 / 10  # of the time, between two saves


class Checkpoint:
    """`progress` is what the exact searches have noted. They go on adding to it."""

    def __init__(self, path: FilePath) -> None:
        self._path = os.fspath(path)
        if self._path == "-" or not (Path(path).parent.is_dir() and may_write(path)):
            raise ValueError(f"cannot write the checkpoint {self._path}: it needs a writable file")
        self.progress: dict[str, Notes] = {}
        self._started = time.monotonic()
        self._next_save = self._started + SAVE_SECONDS

    def read(self, G: Graph, problem: UserProblem) -> tuple[Ids, Known] | None:
        """The checksum vouches for it, so its bound is not rechecked."""
        if not Path(self._path).exists():
            return None
        try:
            file = json.loads(Text.read(self._path).content)
            version, checksum = file["checkpoint_version"], file.pop("sha256")
        except (KeyError, TypeError, ValueError, RecursionError):
            raise self._refusal("it is damaged, or no checkpoint") from None
        if version != FORMAT_VERSION:
            raise self._refusal(f"it has format version {version!r:.20}; we read {FORMAT_VERSION}")
        if checksum != _checksum(json.dumps(file)):
            raise self._refusal("it is damaged, or was edited")
        result, self.progress, names = file["result"], file["progress"], StoredNames(G)
        if not is_about(problem, result["certificate"]):
            raise self._refusal("it is for another graph or problem")
        bound = bound_of(problem, names, result["certificate"])
        return problem.tree_ids(names.edges(result["edges"])), known_from(
            problem, result["lower"], bound
        )

    def save_if_due(self, outcome: Callable[[], Outcome]) -> None:
        if (before := time.monotonic()) >= self._next_save:
            self.save(outcome())
            now = time.monotonic()
            waits = (now - self._started) * _SHARE_OF_RUN, (now - before) / _SHARE_OF_SAVING
            self._next_save = now + max(SAVE_SECONDS, *waits)

    def save(self, outcome: Outcome) -> None:
        """A full disk must not end the search, and leaves the last save whole."""
        progress = {key: dict(notes) for key, notes in self.progress.items()}  # workers add to them
        text = json.dumps(
            {"checkpoint_version": FORMAT_VERSION, "result": stored(outcome), "progress": progress}
        )
        try:
            with replacing(self._path) as file:
                file.write(f'{text[:-1]}, "sha256": "{_checksum(text)}"}}\n')
        except OSError as error:
            warn_user(f"cannot save the checkpoint {self._path}: {error.strerror}", RuntimeWarning)

    def _refusal(self, cause: str) -> ValueError:
        return ValueError(f"cannot go on from {self._path}: {cause}; choose another checkpoint")


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
