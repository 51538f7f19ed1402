"""The user's executor or Dask client, for a stream of graphs or for the pieces of one search."""

from collections.abc import Callable, Mapping
from concurrent import futures
from concurrent.futures import Future
from typing import Any, Protocol, TypeAlias, TypeVar, runtime_checkable

from nx_stc._common.cores import core_count
from nx_stc._common.messages import warn_user

T = TypeVar("T")


@runtime_checkable
class DaskClient(Protocol):
    def nthreads(self) -> Mapping[str, int]: ...
    def get_executor(self, *, pure: bool) -> futures.Executor: ...


Executor: TypeAlias = futures.Executor | DaskClient


def plain_executor(executor: Executor) -> futures.Executor:
    if isinstance(executor, DaskClient):
        return executor.get_executor(pure=False)
    if not hasattr(executor, "submit"):
        kinds = "a concurrent.futures.Executor or a Dask client"
        raise TypeError(f"executor must be {kinds}, not {type(executor).__name__}")
    return executor


def cores_of(executor: Executor | None) -> int:
    """Of a cluster that has no workers yet, and of any other executor, those of this machine."""
    threads = sum(executor.nthreads().values()) if isinstance(executor, DaskClient) else 0
    return threads or core_count()


class Cluster:
    """Dask reruns what a lost worker held. If work fails even so, the search goes on at home."""

    def __init__(self, executor: Executor) -> None:
        self._given, self._executor = executor, plain_executor(executor)
        self._has_failed = False

    def __bool__(self) -> bool:
        return not self._has_failed

    def cores(self) -> int:
        return self._attempt(cores_of, self._given) or 1

    def submit(self, function: Callable[..., T], /, *arguments: Any) -> Future[T]:
        return self._attempt(self._executor.submit, function, *arguments) or Future()

    def answer(self, future: Future[T]) -> T | None:
        return self._attempt(future.result)

    def _attempt(self, call: Callable[..., T], *arguments: Any) -> T | None:
        from asyncio import CancelledError

        try:
            return call(*arguments)
        except (Exception, CancelledError) as error:  # Dask reports lost work in many kinds
            if not self._has_failed:
                cause = f"{type(error).__name__}: {error}"
                warn_user(
                    f"the executor failed ({cause}); the search goes on without it", RuntimeWarning
                )
            self._has_failed = True
            return None
