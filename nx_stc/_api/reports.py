"""A result as a page to explore and to pass on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from nx_stc._files.writing.replacing import replacing
from nx_stc._results.display.layout import given_coordinates
from nx_stc._results.display.problem import unused_attributes
from nx_stc._results.display.report import Report
from nx_stc._results.display.view import TreeView
from nx_stc._results.result import Result


def write_report(G: Any, result: Result, path: Any, pos: Any = None) -> None:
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
        If `result` is no :class:`Result`. :func:`certify` makes one from a stored result.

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
    write_titled_report(G, result, path, pos)


def write_titled_report(
    G: Any,
    result: Result,
    path: Any,
    pos: Any = None,
    title: str = "",
    unit: str = "",
    remarks: Sequence[str] = (),
) -> None:
    """The command knows the name of the file, and sometimes the `unit` of a loss, and more."""
    if not isinstance(result, Result):
        hint = "; certify(G, stored) makes one" if isinstance(result, dict) else ""
        raise TypeError(f"a report needs a Result, not {type(result).__name__}{hint}")
    solved = result._source
    given = solved.restated(G, {})
    if not result._is_about(given):
        raise ValueError("the result is for another graph: the nodes, edges or their values differ")
    if unused := unused_attributes(given):
        remarks = [*remarks, f"Not used: {unused}."]
    names: Any = solved.names.nodes
    if isinstance(given.names.nodes, range):  # igraph keeps names in an attribute
        labels: Any = [data.get("name") for data in given.source.node_data()]
        names = [v if labels[v] is None else labels[v] for v in solved.names.nodes]
    if coordinates := given_coordinates(given, pos):
        coordinates = coordinates._replace(
            xy=coordinates.xy[given.names.vertices(solved.names.nodes)]
        )
    title = title or str(getattr(G, "name", "") or "A spanning tree, by nx-stc")
    view, verdict = TreeView.of(solved, result._tree_ids), replace(result._verdict, unit=unit)
    page = Report(view, verdict, result.log, names, coordinates, title, remarks).html()
    with replacing(path) as file:
        file.write(page)
