"""What the graphs of all libraries have in common."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import repeat
from typing import Any

from nx_stc._common.messages import have
from nx_stc._common.types import Attributes, Column, Graph, Node, PerEdge, Tree
from nx_stc._core.model.graph import Ids
from nx_stc._problem.functions import EdgeValues, evaluated
from nx_stc._problem.matching import ListedTree, listed_edges
from nx_stc._problem.model import USUAL_WEIGHTS, Model
from nx_stc._problem.names import Names

#: The value of an attribute on an edge that lacks it. None is a value like any other.
MISSING = ...


class Source:
    """A user's graph, read once. This base class has only `names`, and no hold on the graph.

    Its `units` are those of the attributes that came from a file.
    """

    def __init__(
        self, names: Names, G: Graph | None = None, units: Attributes | None = None
    ) -> None:
        self.names, self.units = names, units or {}
        self._G: Any = G

    def attribute_names(self) -> Iterable[Hashable]:
        """Those of the edges, perhaps with repeats."""
        return []

    def node_data(self) -> Sequence[Attributes]:
        return [{}] * len(self.names.nodes)

    def edge_data(self, ids: Ids) -> Sequence[Attributes]:
        return [{}] * len(ids)

    def vertex_index(self) -> Mapping[Node, int]:
        """By all that may stand for a vertex in a demand or a load."""
        return self.names.vertex_of

    def listed(self, T: Tree, attributes: Iterable[Hashable] = ()) -> ListedTree:
        """The `attributes` may tell parallel edges apart, in a tree that has no keys."""
        return listed_edges(self.names, T)

    def tree_maker(self, tree: Ids) -> Callable[[], Any]:
        """Copy the tree's attributes now; return a picklable function that builds the graph."""
        raise NotImplementedError

    def settled(self, model: Model) -> Model:
        """With values that cannot change, and names that the edges have."""
        given = {field: self.own(x) for field, x in model.per_edge.items() if x is not None}
        for field, name in given.items():
            is_usual = "weight" in field and isinstance(name, str) and name in USUAL_WEIGHTS
            if isinstance(name, Hashable) and not is_usual and name not in model.absent:
                self._require(name)
        return replace(model, **given) if given else model

    def own(self, given: PerEdge) -> Any:
        """A name stays one, and a function becomes its values."""
        if not isinstance(given := evaluated(self._G, given), Hashable | EdgeValues):
            raise TypeError(
                f"edge values are given by the name of an attribute or a function, not {given!r}"
            )
        return given

    def _require(self, name: Hashable) -> None:
        """Without it, another problem would be solved than the user meant."""
        if len(self.names.tails) and name not in self.attribute_names():
            known = have(self.attribute_names())
            raise ValueError(f"no edge has the attribute {name!r}; the edges {known}")

    def values(self, given: PerEdge, missing: object) -> Column:
        """On each edge. `given` is as `own` returned it."""
        if type(given) is EdgeValues:
            return [missing if x is None else x for x in given.of(self.names.edges())]
        return self._attribute(given, missing)

    def _attribute(self, name: PerEdge, missing: object) -> Column:
        return [missing] * len(self.names.tails)

    def weights(self, model: Model) -> tuple[Column | None, Column | None]:
        """And the tree weights. None stands for the default."""
        light = None if model.weight is None else self.values(model.weight, 1)
        if model.tree_weight is None:
            return light, None
        defaults = light or repeat(int(not model.has_demands))
        pairs = zip(self.values(model.tree_weight, MISSING), defaults, strict=False)
        return light, [default if value is MISSING else value for value, default in pairs]
