"""A feeder and its potentials in a certificate."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nx_stc._core.model.bound import Bound
from nx_stc._core.model.graph import Floats, Ids
from nx_stc._feeders.feeder import FeederSource
from nx_stc._problem.sources.source import Source
from nx_stc._verify.format import fingerprint, json_name, name_keys


def feeder_hashes(source: FeederSource) -> tuple[str, str]:
    """Of the lines, and of the loads."""
    lines, keys = source.lines, name_keys(source.nodes)
    values = lines.scale.originals[1].tolist()
    columns = [lines.graph.tails.tolist(), lines.graph.heads.tolist(), values, values]
    if lines.statuses is not None:
        columns.append(lines.statuses.tolist())
    loops = ((v, v, p, q) for v, p, q in _powers(source))
    return fingerprint(keys, zip(*columns, strict=True)), fingerprint(keys, loops)


def _powers(source: FeederSource) -> list[tuple[int, Any, Any]]:
    return [(v, p, q) for v, (p, q) in enumerate(source.loads.given) if p or q]


def feeder_keys(source: FeederSource, bound: Bound) -> dict[str, Any]:
    """All of a certificate but its version, its kind and its seal."""
    terms, (lines_hash, loads_hash) = source.model.feeder, feeder_hashes(source)
    _, resistance, _, partition = source.lines.stored_weights()
    feeder = {
        "sources": json_name(terms.sources),
        "resistance": json_name(resistance),
        "loads": loads_hash,
    }
    if isinstance(terms.load, Mapping):
        feeder["load_values"] = [[json_name(source.nodes[v]), p, q] for v, p, q in _powers(source)]
    else:
        feeder["load"] = json_name(terms.load)
    if terms.max_changes is not None:
        feeder |= {"initial_tree": json_name(terms.initial_tree), "max_changes": terms.max_changes}
    assert bound.vertices is not None
    return {
        "weight": None,
        "tree_weight": None,
        "graph": lines_hash,
        **({} if partition is None else {"partition": json_name(partition)}),
        "feeder": feeder,
        "nodes": [json_name(source.nodes[v]) for v in bound.vertices.tolist()],
        "potentials": (bound.evidence["potentials"] * _unit(source)).tolist(),
        "change_price": float(bound.evidence["change_price"] * _unit(source)[2]),
    }


def stored_bound(source: Source, certificate: Mapping[str, Any], vertices: Ids) -> Bound:
    """In the core's units again."""
    unit = _unit(source)
    evidence = {
        "potentials": np.reshape(certificate["potentials"], (-1, 3)) / unit,
        "change_price": certificate["change_price"] / unit[2],
    }
    return Bound(0, certificate["kind"], vertices, evidence)


def _unit(source: Source) -> Floats:
    """Of the two potentials and a price."""
    return float(source.scale.unit) ** np.array([1, 1, 2])
