"""A result as a page to explore and to pass on."""

from nx_stc._common.types import FilePath, Graph, Positions
from nx_stc._files.writing.replacing import replacing
from nx_stc._results.display.report import report_of
from nx_stc._results.result import AnyResult, Result


def write_report(G: Graph, result: AnyResult, path: FilePath, pos: Positions | None = None) -> None:
    """Write `result` as one HTML file, which any browser opens without a network.

    It has the verdict, the tree to zoom and search, tables of the busiest links and of those left
    out, and the bounds over time. A click on a link shows its load, and what crosses it. Above
    10,000 nodes it has only the tree's trunk and its busiest links, and says so.

    Parameters
    ----------
    G : graph
        The graph that was solved. Its nodes may have gained coordinates since.
    result : Result
        From :func:`solve`, :func:`least_loss_tree` or :func:`certify`. It brings its own weights
        and model.
    path : path
        Usually ending in ``.html``.
    pos : dict or sequence, optional
        Two coordinates for each node. By default they are found as in :func:`draw`.

    Raises
    ------
    ValueError
        If `G` is not the graph of `result`, or `pos` lacks a node.
    TypeError
        If `result` is no :class:`Result`. :meth:`Result.from_dict` makes one from a stored result.

    Examples
    --------
    >>> import networkx as nx, nx_stc, pathlib, tempfile
    >>> G = nx.petersen_graph()
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "petersen.html")
    ...     nx_stc.write_report(G, nx_stc.solve(G), path)
    ...     "<h1>stc = 5</h1>" in path.read_text("utf-8")
    True
    """
    if not isinstance(result, Result):
        hint = "; Result.from_dict(G, stored) makes one" if isinstance(result, dict) else ""
        raise TypeError(f"a report needs a Result, not {type(result).__name__}{hint}")
    page = report_of(G, result._outcome, pos).html()
    with replacing(path) as file:
        file.write(page)
