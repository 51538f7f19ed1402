"""Samples of files, and short ways to read them."""

import io
import json

import networkx as nx

from nx_stc import read_graph

PAW = {frozenset(edge) for edge in ["12", "23", "13", "34"]}
PAIRS = "1 2", "2 3", "1 3", "3 4"
SAMPLES = {
    "g.edges": "# a comment\n1 2\n2\t3\n\n1 3  # another\n3 4",
    "g.csv": "id,target,source\n9,2,1\n8,3,2\n7,3,1\n6,4,3\n",
    "g.tsv": "from\tto\n1\t2\n2\t3\n1\t3\n3\t4\n",
    "g.col": "c x\np edge 4 8\n" + "".join(f"e {p}\ne {p[::-1]}\n" for p in PAIRS),
    "g.gr": "p tw 4 4\n" + "\n".join(PAIRS),
    "g.mtx": "%%MatrixMarket matrix coordinate pattern general\n4 4 8\n"
    + "".join(f"{p}\n{p[::-1]}\n" for p in PAIRS),
    "dense.mtx": "%%MatrixMarket matrix array integer symmetric\n4 4\n" + "\n".join("0110010010"),
    "g.lst": "1: 2 3\n2: 1 3\n3: 1 2 4\n4: 3\n",
    "g.net": '*Vertices 4\n1 "1"\n*Edges\n1 2\n*Arcs\n2 3\n3 2\n*Edgeslist\n3 1 4\n',
    "matrix.net": "*vertices 4\n*matrix\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n",
    "g.gml": "\n".join(nx.generate_gml(nx.Graph(PAW))),
    "g.graphml": "\n".join(nx.generate_graphml(nx.Graph(PAW).to_directed())),
    "g.json": json.dumps(nx.node_link_data(nx.Graph(PAW), edges="links"), indent=1),
}


def read(text, **options):
    return read_graph(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def links(G, attribute="weight"):
    return sorted((*sorted((str(u), str(v))), x) for u, v, x in G.edges(data=attribute))


def pairs(G):
    return " ".join(sorted("-".join(sorted(edge)) for edge in G.edges()))


def table(rows, separator):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


TNTP = """<NUMBER OF NODES> 4
<NUMBER OF LINKS> 4
<END OF METADATA>
~\tInit node \tTerm node \tCapacity (veh/h)\tFree Flow Time\t;
\t1\t2\t1.5e+002\t6\t;
\t2\t1\t150\t6\t;
~ 9 9 9 9
2 3 40 7;
3 1 10 8
"""
TRIPS = "<TOTAL OD FLOW> 30\n<END OF METADATA>\nOrigin 1\n1 : 0.0; 3 : 10;\nOrigin\t3\n1:20;"


def graphml(body, keys=""):
    return f'<graphml>{keys}<graph><node id="a"/><node id="b"/>{body}</graph></graphml>'
