"""Adding our functions to NetworkX's namespaces, for which it has no official hook."""

from collections.abc import Callable, Iterable
from types import ModuleType


def attach(functions: Iterable[Callable[..., object]], *modules: ModuleType) -> None:
    """Only add names: one that NetworkX or anyone else has put there stays."""
    for function in functions:
        for module in modules:
            if not hasattr(module, function.__name__):
                setattr(module, function.__name__, function)
