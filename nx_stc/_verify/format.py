"""The parts of the stored format that its writer and its checker must agree on."""

import hashlib
import json
import math
import numbers
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from json.encoder import encode_basestring_ascii
from typing import Any

FORMAT_VERSION = 6

_NUMBERS = re.compile(r"[-\d.,() ]+")  # one, or a tuple


def json_name(value: Any) -> Any:
    """A node or key as JSON: text and numbers as they are, tuples as lists, others by `repr`."""
    if value is None or type(value) in (int, str, bool):
        return value
    if isinstance(value, tuple | list):
        return [json_name(part) for part in value]
    if hasattr(value, "tolist"):
        plain = value.tolist()  # a long double stays what it is
        return json_name(float(plain) if type(plain) is type(value) else plain)
    if isinstance(value, frozenset):
        return "{" + ", ".join(sorted(map(name_key, value))) + "}"
    if isinstance(value, numbers.Integral):
        return int(value)
    return value if isinstance(value, float) and math.isfinite(value) else repr(value)


def name_key(value: object) -> str:
    """The same text for a node and for its JSON."""
    if type(value) is str:
        return encode_basestring_ascii(value)  # as json.dumps does, several times faster
    return str(value) if type(value) is int else json.dumps(json_name(value))


def name_keys(nodes: Iterable[Any]) -> list[str]:
    keys = list(map(name_key, nodes))
    if len(set(keys)) < len(keys):
        raise ValueError("two nodes have the same repr, so cannot be told apart; relabel them")
    return keys


def spellings(nodes: Sequence[Any]) -> Iterator[list[str]]:
    """The keys that a result may have for these nodes: their own, or as a file would name them.

    A file names the node 7 as the text "7". Any names that stay distinct are the same graph.
    """
    yield (own := name_keys(nodes))
    for spell in _as_text, _as_numbers:
        if (keys := list(map(spell, nodes))) != own and len(set(keys)) == len(keys):
            yield keys


def _as_text(node: object) -> str:
    return name_key(str(node))


def _as_numbers(node: Any) -> str:
    is_numeric = isinstance(node, str) and _NUMBERS.fullmatch(node)
    return node.replace("(", "[").replace(")", "]") if is_numeric else name_key(node)


def norm_name(p: float) -> str:
    """With all its digits: the 1.9999996-norm is not the 2-norm."""
    return f"{repr(float(p)).removesuffix('.0')}-norm"


def fingerprint(keys: list[str], edges: Iterable[tuple[Any, ...]]) -> str:
    """A hash of the named nodes, and of the edges with their values, in any order."""
    lines = []
    for u, v, w1, w2, *more in edges:
        a, b, light = keys[u], keys[v], str(_number(w1))
        line = f"{a} {b}" if a < b else f"{b} {a}"
        line = f"{line} {light} {light if w2 == w1 else _number(w2)}"
        lines.append(" ".join([line, *(str(_number(x)) for x in more)]) if more else line)
    return hashlib.sha256("\n".join(sorted(keys) + sorted(lines)).encode()).hexdigest()


def seal(certificate: Mapping[str, object], lower: float, upper: float) -> str:
    """A checksum that exposes an edit even where the bound cannot be rechecked."""
    body = {key: value for key, value in certificate.items() if key != "seal"}
    text = json.dumps([body, _number(lower), _number(upper)], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _number(value: Any) -> Any:
    if type(value) is float:
        return int(value) if value.is_integer() else value
    return value if value is None or isinstance(value, str) or value != int(value) else int(value)
