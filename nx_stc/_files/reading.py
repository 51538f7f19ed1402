"""From a file to a graph: decide what it is, read it, check it, and merge what it repeats."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nx_stc._common.collector import gc_paused
from nx_stc._common.messages import progress_bar, warn_user
from nx_stc._common.types import Readable
from nx_stc._files.formats import FORMATS, recognise
from nx_stc._files.listing import Listing
from nx_stc._files.readers.names import with_plain_names
from nx_stc._files.repeats import settled
from nx_stc._files.request import Request, check_choice
from nx_stc._files.text import MAX_NODES, MAX_UNPACKED_BYTES, Text
from nx_stc._files.used import check_used, note_columns
from nx_stc._problem.model import PER_EDGE
from nx_stc._problem.sources.from_columns import ColumnGraph

_SHOWN_FROM = 2**20  # characters; a smaller file is read before a bar could be seen


def load_graph(*args: Any, **kwargs: Any) -> ColumnGraph:
    """`read_graph` without NetworkX."""
    with opened(*args, **kwargs) as (text, request):
        return parse_graph(text, request)


@contextmanager
def opened(
    path: Readable,
    format: str | None = None,
    *,
    encoding: str | None = None,
    max_nodes: float = MAX_NODES,
    max_bytes: float = MAX_UNPACKED_BYTES,
    sheet: str | None = None,
    progress: bool = False,
    **settings: Any,
) -> Iterator[tuple[Text, Request]]:
    check_choice("format", format, (None, *FORMATS))
    request = Request(format, **settings)
    text = Text.read(path, encoding, max_bytes, format, sheet)
    text.max_nodes = max_nodes
    with showing_progress(text, progress):
        yield text, request


def parse_graph(text: Text, request: Request) -> ColumnGraph:
    with gc_paused():
        listing = parse_listing(text, request)
        check_used(text, listing, request)
        if listing.layout and not listing.layout.is_named:
            roles = {role: getattr(request, role) for role in PER_EDGE}
            note_columns(text, listing.layout, roles, "--columns picks other ends")
        return settled(text, listing, request)


def parse_listing(text: Text, request: Request) -> Listing:
    format = FORMATS[recognise(text, request)]
    if request.index and not format.holds_many:
        raise text.error(None, "a file of this format holds one graph, so it takes no index")
    listing = format.read(text, request)
    text.table = None
    if not listing.nodes:
        raise text.error(None, "the file holds no graph")
    return listing if request.exact_names else with_plain_names(text, listing)


@contextmanager
def showing_progress(text: Text, is_wanted: bool) -> Iterator[None]:
    """Notes wait until the bar is gone."""
    if not is_wanted or len(text.content) < _SHOWN_FROM:
        yield
        return
    style = {"unit": "B", "unit_scale": True, "leave": False}
    notes: list[str] = []
    text.notes = notes
    try:
        with progress_bar(desc=f"reading {text.name}", total=len(text.content), **style) as bar:
            text.on_progress = lambda position: bar.update(position - bar.n)
            yield
    finally:
        for note in notes:
            warn_user(note)
