"""Graphs with their results, and a reader for the reports made of them."""

import json
import re
from html import unescape

import networkx as nx

import nx_stc
from tests.support.paths import EXAMPLES

MARKUP = [
    "</script><script>document.title = 'ran'</script>",
    "<img src=x onerror=\"document.title = 'ran'\">",
    "<!--<script>",
    "$script ${data} &amp; \\u003c",
    "مدينة \u2028 🙂",
]


def campus():
    G = nx_stc.read_graph(EXAMPLES / "campus-links.csv")
    demands = nx_stc.read_graph(EXAMPLES / "campus-demands.csv", repeats="keep")
    return G, nx_stc.solve(G, capacity="gbps", partition="status", demands=demands, duplex=True)


def feeder():
    """Its best tree brings 3 over the direct line, and loses 9."""
    G = nx.Graph(["sa", "aj", "sj", "sb", "bj"])
    nx.set_edge_attributes(G, 1, "resistance")
    G.nodes["j"]["load"] = 3
    return G, nx_stc.least_loss_tree(G, ["s"])


def grid(side):
    G = nx.grid_2d_graph(side, side)
    nx.set_node_attributes(G, {v: v for v in G}, "pos")
    return G, nx_stc.solve(G, time_limit=0.3)


def with_markup():
    """In the names of the nodes, of the weight and of the graph."""
    G = nx.cycle_graph(MARKUP)
    G.name = MARKUP[0]
    nx.set_edge_attributes(G, 2, MARKUP[1])
    return G, nx_stc.solve(G, weight=MARKUP[1])


class Page:
    def __init__(self, path):
        self.path, self.html = path, path.read_text("utf-8")
        self.data = json.loads(re.search(r'id="data"[^>]*>(.*?)</script>', self.html)[1])
        self.names = self.data["nodes"]["name"]

    @classmethod
    def of(cls, G, result, folder, pos=None):
        nx_stc.write_report(G, result, folder / "report.html", pos)
        return cls(folder / "report.html")

    def text(self, element_id):
        return unescape(re.search(rf'<p id="{element_id}"[^>]*>(.*?)</p>', self.html)[1])

    def pairs(self, table):
        columns = self.data[table]
        ends = zip(columns["u"], columns["v"], strict=True)
        return [(self.names[u], self.names[v]) for u, v in ends]

    def places(self, layout):
        columns = self.data["layouts"][layout]
        return dict(zip(self.names, zip(columns["x"], columns["y"], strict=True), strict=True))
