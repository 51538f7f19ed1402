"""Reading graphs from files, and writing trees to them."""

from collections.abc import Sequence

import networkx as nx

from nx_stc._common.types import (
    Demands,
    FilePath,
    Graph,
    NotGiven,
    PerEdge,
    Readable,
    Scenarios,
)
from nx_stc._files.origin import read_into
from nx_stc._files.text import MAX_NODES, MAX_UNPACKED_BYTES
from nx_stc._files.writing.graphs import write_loaded_tree
from nx_stc._problem.sources.from_columns import ColumnGraph
from nx_stc._results.result import TreeOrResult, problem_of, tree_ids


@nx._dispatchable(name="read_stc_graph", graphs=None, returns_graph=True)
def read_graph(
    path: Readable,
    format: str | None = None,
    *,
    weight: str | None = None,
    tree_weight: str | None = None,
    capacity: str | None = None,
    partition: str | None = None,
    repeats: str = "auto",
    combine: str | None = None,
    columns: Sequence[str | int] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    index: int | None = None,
    header: bool | None = None,
    exact_names: bool = False,
    sheet: str | None = None,
    max_nodes: float = MAX_NODES,
    max_bytes: float = MAX_UNPACKED_BYTES,
    progress: bool = False,
) -> nx.Graph:
    """Read a graph file, in a format told by its content or extension.

    Nodes are named by text, so ``007`` and ``7`` differ. Whatever was decided for you, such as
    merging the two directions of a link, is a warning.

    With ``backend="stc_igraph"`` the graph is an igraph one, with the names in ``vs["name"]``.
    Passed as `demands`, the graph gives what the command's ``--demands`` finds in the file.

    Parameters
    ----------
    path : path or open file
        The file, or ``"-"`` for standard input. It may be an Excel workbook, or be compressed with
        gzip, bzip2, xz or Zstandard.
    format : str, optional
        One of edgelist, csv, matrix, adjacency, metis, konect, tntp, sif, graphml, gexf, gml, json,
        pajek, dimacs, mtx, graph6 and planar_code.
    weight, tree_weight, capacity, partition : str, optional
        Attributes that will be used. They become numbers even if stored as text, and a bad value
        is reported with its line. A flaw in any other attribute does not stop the read.
    repeats : {"auto", "merge", "keep"}, default "auto"
        For links listed more than once: follow the format's convention, count each once, or make
        them parallel edges.
    combine : {"min", "max", "sum"}, optional
        What a link that is counted once takes from the weights of its listings. By default they
        must agree.
    columns : pair of str or int, optional
        The columns of a table that hold the ends of a link: names, or positions from 1.
    decimal : {".", ","}, optional
        A table's decimal mark, if its numbers leave that in doubt.
    encoding : str, optional
        Needed only for text that is neither UTF-8 nor UTF-16.
    index : int, optional
        Which graph of a file that holds several, from 0.
    header : bool, optional
        Whether a table's first row names its columns. By default its cells decide, or the file is
        refused.
    exact_names : bool, default False
        Whether to take names as they stand. By default the Unicode forms of a name are one node,
        ``1.0`` in a table is node 1, igraph's ``name`` names a node, and a table is refused if two
        of its names look like one that is spelt in two ways.
    sheet : str, optional
        Which sheet of an Excel workbook that has several with data.
    max_nodes, max_bytes : int, optional
        The most nodes that a header may claim, and bytes that an archive may unpack to.
    progress : bool, default False
        Whether to show a progress bar for a large file.

    Returns
    -------
    Graph or MultiGraph
        An undirected NetworkX graph. It is a multigraph if there are parallel edges.

    Raises
    ------
    ValueError
        Naming the line and the cause, if the file is malformed or ambiguous.

    Examples
    --------
    >>> import io, nx_stc
    >>> G = nx_stc.read_graph(io.StringIO("from;to;km\\nBonn;Köln;24,5"))
    >>> list(G.edges(data=True))
    [('Bonn', 'Köln', {'km': 24.5})]
    """
    return read_into(ColumnGraph.to_networkx, **locals())


def write_tree(
    G: Graph,
    tree: TreeOrResult,
    path: FilePath,
    weight: PerEdge | NotGiven = ...,
    tree_weight: PerEdge | NotGiven = ...,
    *,
    capacity: PerEdge | NotGiven = ...,
    demands: Demands | NotGiven = ...,
    scenarios: Scenarios | NotGiven = ...,
    duplex: bool | NotGiven = ...,
    partition: PerEdge | NotGiven = ...,
    p: float | NotGiven = ...,
) -> None:
    """Write a spanning tree of `G`, with the ``congestion`` of each edge.

    Node names become text. With capacities, each edge also gets what it ``carries``, and its
    ``utilisation`` in percent. With `duplex`, those are for its heavier direction, from
    ``busy_from`` to ``busy_to``.

    A result of :func:`least_loss_tree` gets each line's ``loss``, ``real_flow`` and
    ``reactive_flow`` instead; flows count away from the source.

    Parameters
    ----------
    G : graph
        As in :func:`spanning_tree_congestion`.
    tree : Result, graph or iterable of edges
        A spanning tree of `G`. A Result brings the problem that it was solved for.
    path : path
        Its extension picks the format: .edges or .txt, .csv, .tsv, .graphml or .json, each
        optionally followed by .gz.
    weight, tree_weight, capacity, demands, scenarios, duplex, partition, p : optional
        The problem, as in :func:`spanning_tree_congestion`. What is given here replaces a Result's
        own, even if it is None. A new `weight` also drops the Result's `tree_weight`.

    Raises
    ------
    NetworkXError
        If `tree` is not a spanning tree or forest of `G`, or breaks the partition.
    ValueError
        If the extension is none of those above.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import networkx as nx, nx_stc
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "tree.csv")
    ...     nx_stc.write_tree(nx.complete_graph(4), nx.path_graph(4), path)
    ...     print(path.read_text(), end="")
    "source","target","congestion"
    "0","1",3
    "1","2",4
    "2","3",3
    """
    problem = problem_of(G, tree, locals())
    write_loaded_tree(problem, tree_ids(problem, tree), path)
