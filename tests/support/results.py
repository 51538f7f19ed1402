"""Results as JSON gives them back."""

import json

import networkx as nx

import nx_stc
from tests.support.paths import DATA


def stored(G, **options):
    return json.loads(json.dumps(nx_stc.solve(G, None, **options).to_dict()))


def version_1(kind):
    document = json.loads((DATA / "results-v1.json").read_text())[kind]
    return nx.from_sparse6_bytes(document["graph"].encode()), document["result"]


def through_json(result):
    return json.loads(json.dumps(result.to_dict(), allow_nan=False))
