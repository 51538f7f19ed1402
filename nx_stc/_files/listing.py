"""The links of a file as it lists them, and what becomes of those that it lists twice."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import networkx as nx

from nx_stc._files.text import Text

REPEATS = ("auto", "merge", "keep")


class Link(NamedTuple):
    u: str
    v: str
    data: dict[str, Any]
    line: int | None = None
    has_mirror: bool = True  # whether v–u, if listed too, is the same link by the format's custom


@dataclass
class Listing:
    """`is_simple` says that the format knows no parallel edges."""

    nodes: dict[str, dict[str, Any]] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    is_simple: bool = False

    def to_graph(self, text: Text, repeats: str, weights: list[str]) -> nx.Graph:
        """A Graph, or a MultiGraph if parallel edges remain."""
        bundles: dict[tuple[str, str], list[Link]] = defaultdict(list)
        for link in self.links:
            bundles[(link.u, link.v) if link.u <= link.v else (link.v, link.u)].append(link)
        merge_all = repeats == "merge" or (repeats == "auto" and self.is_simple)
        for ends, bundle in bundles.items():
            if len(bundle) > 1 and repeats != "keep":
                bundles[ends] = _merged(text, bundle, merge_all, weights)
        edges = [link for bundle in bundles.values() for link in bundle]

        if repeats == "auto" and len(edges) < len(self.links):
            how = "more than once" if merge_all else "in both directions"
            text.note(
                None,
                f"{len(self.links) - len(edges)} links are listed {how}, and each counts once; "
                "--repeats keep makes them parallel edges",
            )
        if repeats == "auto" and len(edges) > len(bundles):
            text.note(
                None,
                f"{len(edges) - len(bundles)} links repeat others, and count as parallel edges; "
                "--repeats merge counts each once",
            )
        G = nx.MultiGraph() if len(edges) > len(bundles) else nx.Graph()
        G.add_nodes_from(self.nodes.items())
        G.add_edges_from(link[:3] for link in edges)
        return G


def _merged(text: Text, bundle: list[Link], merge_all: bool, weights: list[str]) -> list[Link]:
    kept: list[Link] = []
    unpaired: dict[str, list[Link]] = defaultdict(list)  # by the end listed first
    for link in bundle:
        twins = kept if merge_all else unpaired[link.v] if link.has_mirror else []
        if not twins or (link.u == link.v and not merge_all):
            kept.append(link)
            if link.has_mirror:
                unpaired[link.u].append(link)
            continue
        twin = min(twins[:100], key=lambda other: len(_differences(other, link)))
        if not merge_all:
            twins.remove(twin)
        for key in _differences(twin, link):
            if key in weights:
                raise text.error(
                    link.line,
                    f"the link {link.u!r}–{link.v!r} is listed with {key} {twin.data.get(key)!r} "
                    f"and again with {link.data.get(key)!r}; --repeats keep counts both",
                )
            twin.data[key] = None  # neither value is right, and no solver takes this one
    return kept


def _differences(a: Link, b: Link) -> list[str]:
    return [key for key in a.data | b.data if a.data.get(key) != b.data.get(key)]
