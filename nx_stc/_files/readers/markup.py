"""What GraphML and GEXF share: parsing XML, typed values, and edges that name their nodes."""

import re
from contextlib import suppress
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from nx_stc._files.listing import Links
from nx_stc._files.text import Text
from nx_stc._files.text.numbers import number_or_text

_BLOCK, _MOST_DEFAULTS = 2**20, 30
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_CONTROL = re.compile("[\x01-\x08\x0b\x0c\x0e-\x1f]")
_LOOSE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)|&(?=#x?0*[0-8];)")


def parse_xml(text: Text, what: str) -> Element:
    """Tags keep their prefixes, since files in use often fail to declare them."""
    try:
        return _parse(text, text.content)
    except (expat.ExpatError, LookupError, ValueError) as error:
        # Writers that do not escape leave such characters in labels.
        mended = _CONTROL.sub(lambda found: f"&#{0x2400 + ord(found[0])};", text.content)
        with suppress(expat.ExpatError, LookupError, ValueError):
            return _parse(text, _LOOSE_AMPERSAND.sub("&amp;", mended))
        text.check_decoded()
        raise text.error(None, f"not valid {what}: {error}") from None


def _parse(text: Text, content: str) -> Element:
    """Bytes that were not UTF-8 go to the parser as they came, and it heeds their declaration."""

    def refuse_entity(*_: object) -> None:
        raise ValueError("entities are refused, since they can expand without bound")

    builder, parser = TreeBuilder(), expat.ParserCreate(None if text.has_stray_bytes else "utf-8")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse_entity
    data = content.lstrip().encode("utf-8", "surrogateescape")
    for start in range(0, len(data), _BLOCK):
        parser.Parse(data[start : start + _BLOCK])
        text.on_progress(start)
    parser.Parse(b"", True)
    return builder.close()


def few_defaults(text: Text, defaults: dict[str, object], used: list[str]) -> dict[str, object]:
    """Every node or edge gets a copy of each."""
    if len(defaults) <= _MOST_DEFAULTS:
        return defaults
    text.note(None, f"of {len(defaults):,} defaults of attributes, only those in use are kept")
    return {x: value for x, value in defaults.items() if x.casefold() in map(str.casefold, used)}


def tag_of(element: Element) -> str:
    return element.tag.rpartition(":")[2]


def children(element: Element, tag: str) -> list[Element]:
    return [child for child in element if tag_of(child) == tag]


def typed(value: str, kind: str) -> object:
    """A value that is not of its declared type stays text."""
    if kind == "boolean":
        return _BOOLEANS.get(value.strip().lower(), value)
    if kind in ("int", "integer", "long", "short", "byte", "biginteger"):
        return number_or_text(value)
    if kind in ("float", "double", "bigdecimal"):
        with suppress(ValueError):
            return float(value)
        return number_or_text(value)
    return value


def node_id(text: Text, node: Element) -> str:
    if (name := node.get("id")) is None:
        raise text.error(None, "a node has no id")
    return name


def edge_ends(text: Text, links: Links, edge: Element) -> tuple[int, int]:
    """An end need not have been declared, as in igraph and NetworkX, but it must have a name."""
    u, v = edge.get("source"), edge.get("target")
    if u is None or v is None or (not (u and v) and "" not in links.index):
        raise text.error(None, f"the edge from {u!r} to {v!r} ends at no node")
    return links.index[u], links.index[v]


def note_undeclared(text: Text, links: Links, declared: int) -> None:
    if 0 < declared < len(names := list(links.index)):
        text.note(
            None,
            f"edges end at {len(names) - declared:,} nodes that are not declared, "
            f"such as {names[declared]!r}",
        )
