"""GML, also with the unquoted text that Gephi and others write."""

import re
from contextlib import suppress
from typing import Any

from networkx.readwrite.gml import LIST_START_VALUE, unescape

from nx_stc._files.listing import Links, Listing
from nx_stc._files.request import Request
from nx_stc._files.text import Text
from nx_stc._files.text.numbers import number_or_text

#: Each key with all its values.
Record = dict[str, list[Any]]

_ITEM = re.compile(
    r"""
    \s*+ (?>(?:\#.*+\s*+)*)
    (?: (?P<close>\])
      | (?P<key>[^\W\d][\w.:-]*+) \s*+
        (?: (?P<open>\[)
          | (?: "(?P<text>[^"]*+)" | (?P<word>[^\s\[\]"]++) )
            # What follows on the line and cannot be the next pair is part of a flawed value.
            (?P<rest>(?>(?:
                [ \t]*+ (?![^\W\d][\w.:-]*+(?:[ \t]++[^\s\]]|\s*+\[|"[^"\n]*"))
                [^\s\[\]\#][^\s\[\]]*+
            )*))
        )
      | (?P<other>\S.{0,40})
      | \Z
    )""",
    re.VERBOSE,
)
_SWALLOWED = re.compile(r"\n[ \t]*+(\]\s*\n|(node|edge)\s*\[|(source|target|id)\s+\d+\s*\n)")
_DEEPEST = 100


def read_gml(text: Text, request: Request) -> Listing:
    graphs = _records(text, _parse(text), "graph")
    linked = [graph for graph in graphs if "edge" in graph]
    if request.index is None and len(graphs) > len(linked) == 1:
        text.note(None, f"of the file's {len(graphs)} graphs, the only one with edges is read")
        graphs = linked
    graph = text.pick(graphs, request.index)
    links, labels, nameless = Links(), {}, []
    for node in map(_plain, _records(text, graph, "node")):
        if "id" not in node:
            nameless.append(node)
        elif (name := str(node.pop("id"))) in links.index:
            raise text.error(None, f"not valid GML: two nodes have the id {name!r:.60}")
        else:
            if "label" in node:
                labels[len(links.index)] = str(node.pop("label"))
            links.add_node(name, node)
    is_directed = any(value not in (0, "false") for value in graph.get("directed", []))
    for i, edge in enumerate(map(_plain, _records(text, graph, "edge"))):
        ends = [str(edge.pop(end, "")) for end in ("source", "target")]
        for end in ends:
            if end not in links.index:
                raise text.error(
                    None, f"not valid GML: edge {i} ends at {end!r:.60}, which is no node"
                )
        edge.pop("key", None)
        links.add(links.index[ends[0]], links.index[ends[1]], edge, has_mirror=is_directed)
    for i, node in enumerate(nameless, 1):  # no edge can end there
        links.add_node(f"node {i} without an id", node)
    listing = links.listing(text, request.used).by_tail()
    is_igraphs = not (labels or request.exact_names)
    return listing.with_names(text) if is_igraphs else listing.with_labels(text, labels)


def _records(text: Text, record: Record, key: str) -> list[Record]:
    if not all(isinstance(value, dict) for value in record.get(key, [])):
        raise text.error(None, f"not valid GML: expected '[' after {key}")
    return record.get(key, [])


def _parse(text: Text) -> Record:
    def error(item: re.Match[str], problem: str) -> Exception:
        return text.error(
            text.line_at(item.start(item.lastgroup or 0)), f"not valid GML: {problem}"
        )

    stack: list[Record] = [{}]
    for count, item in enumerate(_ITEM.finditer(text.content)):
        close, key, is_open, quoted, word, rest, other = item.groups()
        if count % 2**14 == 0:
            text.on_progress(item.start())
        if other or (close and len(stack) == 1):
            raise error(item, f"expected a key and its value, not {other or close!r}")
        if close:
            stack.pop()
        elif is_open:
            if len(stack) > _DEEPEST:
                raise error(item, "the brackets are nested too deeply")
            stack.append({})
            stack[-2].setdefault(key, []).append(stack[-1])
        elif key:
            if quoted and "\n" in quoted and _SWALLOWED.search(quoted):
                raise text.error(text.line_at(item.start("key")), "a quote is not closed")
            stack[-1].setdefault(key, []).append(_value(quoted, word, rest))
    if len(stack) > 1:
        raise text.error(None, "not valid GML: the file ends before its last ']'")
    return stack[0]


def _value(quoted: str | None, word: str, rest: str) -> object:
    if quoted is None:
        if word.lstrip("+-").lower() in ("inf", "nan"):
            with suppress(ValueError):
                return float(word)
        return number_or_text(word + rest)
    if "\n" in quoted:
        quoted = " ".join(map(str.strip, quoted.split("\n")))
    if quoted in ("()", "[]"):  # as NetworkX writes empty sequences
        return () if quoted == "()" else []
    value = quoted + (rest and f'"{rest}'.removesuffix('"'))
    return unescape(value) if "&" in value else value


def _plain(record: Record) -> dict[str, object]:
    """A key that occurs once has its value, and one that repeats a list."""
    plain = {}
    for key, values in record.items():
        values = [_plain(value) if isinstance(value, dict) else value for value in values]
        plain[key] = values[0] if len(values) == 1 else values[values[0] == LIST_START_VALUE :]
    return plain
