"""How the checker refuses."""

import networkx as nx


class VerificationError(nx.NetworkXError, ValueError):
    """A result does not hold for the graph."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise VerificationError(message)
