"""A feeder whose present state may be any set of closed lines."""

from typing import Any

import networkx as nx

from nx_stc._problem import Model, read


def from_present_state(G: Any, model: Model, closed: list[Any]) -> tuple[Model, str | None]:
    """The model with these lines as its initial tree; or unchanged, and why they are none."""
    terms = model.feeder
    source = read(G, model._replace(feeder=terms._replace(max_changes=None)))
    try:
        source.tree_ids(closed)
    except nx.NetworkXError as error:
        fault = str(error).replace("T is not a tree: its edge", "the line")
        if terms.max_changes is not None:
            raise nx.NetworkXError(
                f"a limit on changes needs one supply for each bus to start from, but {fault}"
            ) from None
        return model, fault
    return model._replace(feeder=terms._replace(initial_tree=closed)), None
