"""How the checker refuses."""

import reprlib

import networkx as nx


class VerificationError(nx.NetworkXError, ValueError):
    """A result does not hold for the graph.

    :func:`verify` and :func:`certify` raise it, with the reason as its message. It is both a
    ``NetworkXError`` and a ``ValueError``.
    """


def require(condition: object, message: str) -> None:
    if not condition:
        raise VerificationError(message)


def shown(value: object) -> str:
    """A value from a result, for a message: it may be of any length and depth."""
    return reprlib.repr(value)
