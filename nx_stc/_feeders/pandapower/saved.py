"""A network as JSON, opened without running anything that the file names.

pandapower saves an object as a dict with `_module`, `_class` and `_object`, and to open it imports
that module and calls that class. A table's `_object` is JSON in a string, which may hold more such
dicts. So each is screened first, and pandapower sees only what was parsed here, written anew.
"""

import json
import re
import sys
from enum import Enum
from typing import TYPE_CHECKING, TypeAlias

from nx_stc._feeders.pandapower.power_flow import import_pandapower
from nx_stc._files.text import Text

if TYPE_CHECKING:
    from pandapower import pandapowerNet

Json: TypeAlias = "dict[str, Json] | list[Json] | str | float | None"

#: Under this key in place of `_module`, a user's own object is a plain dict until it is saved.
UNOPENED = "_module_not_imported"

_DECEPTIVE_KEY = re.compile(rf"[\0\ud800-\udfff]|{UNOPENED}")  # pandas may drop these characters
_NETWORK = r"pandapower\.auxiliary:pandapowerNet"
_TABLE = r"pandas(\.core\.frame)?:DataFrame|pandas(\.core\.series)?:Series"
_GEODATA = r"geopandas\.geodataframe:GeoDataFrame|shapely:(Point|LineString|Polygon)"
_VALUE = (
    r"builtins:(tuple|set|frozenset|complex)|pandas:\w*Index|networkx:MultiGraph"
    r"|numpy:(array|bool_?|(u?int|float)\d+)"
)
_DTYPE = r"[A-Za-z]+(\d{1,3})?(\[\w+(, [\w/+:-]+)?\])?"
#: All that pandapower writes. It hands any others on, as to `pandas.read_json`.
_KEYS = {
    *("_module", "_class", "_object", "dtype", "orient", "typ", "crs", "columns", "is_multiindex"),
    *("index_name", "index_names", "column_name", "column_names", "is_multicolumn"),
}


class _NotData(ValueError):
    pass


def read_network(text: Text) -> "pandapowerNet":
    if "pandapowerNet" not in text.content:
        raise text.error(None, "this JSON is not a network saved by pandapower")
    pandapower = import_pandapower()
    try:
        screened = json.dumps(_screened(json.loads(text.content)))
        net = pandapower.from_json_string(screened, convert=True)
    except _NotData as error:
        raise text.error(None, f"a network may hold only data, but this has {error}") from None
    except Exception as error:  # it has no error class of its own
        raise text.error(None, f"pandapower cannot read it: {error}") from None
    if not isinstance(net, pandapower.pandapowerNet):
        raise text.error(None, "this JSON is not a network saved by pandapower")
    return net


def network_as_json(net: "pandapowerNet") -> str:
    """With the user's own objects as they came. At any depth, a key ends in the same way."""
    return re.sub(rf'"{UNOPENED}(?=\\*":)', '"_module', import_pandapower().to_json(net))


def _screened(value: Json) -> Json:
    if isinstance(value, list):
        return [_screened(part) for part in value]
    if isinstance(value, str) and "_module" in value:  # pandapower would save it as an object
        _screened(_parsed(value))
    if not isinstance(value, dict):
        return value
    for key in filter(_DECEPTIVE_KEY.search, value):
        raise _NotData(f"the key {key!r:.60}")
    parts = {key: part if key == "_object" else _screened(part) for key, part in value.items()}
    content = value.get("_object")
    inner = _parsed(content) if isinstance(content, str) else None
    if "_object" in value:
        parts["_object"] = _screened(content) if inner is None else json.dumps(_screened(inner))
    return _allowed(parts, inner is not None) if "_module" in value else parts


def _parsed(text: str) -> dict[str, Json] | list[Json] | None:
    try:
        value = json.loads(text)
    except ValueError:
        return None
    return value if isinstance(value, dict | list) else None


def _allowed(saved: dict[str, Json], is_inline: bool) -> dict[str, Json]:
    """`is_inline` says that its `_object` is JSON in a string, and so is no path."""
    module, kind = str(saved["_module"]), str(saved.get("_class"))
    name = f"{module}:{kind}"
    if kind == "function":
        raise _NotData(f"the function {module}.{saved.get('_object')!s:.60}")
    if re.fullmatch(_TABLE, name) and not is_inline:
        raise _NotData(f"a table that is not inside it: {saved.get('_object')!r:.60}")
    if re.fullmatch(_NETWORK, name) and isinstance(saved.get("_object"), str) and not is_inline:
        raise _NotData("a network that is not JSON")
    if re.fullmatch(f"{_NETWORK}|{_TABLE}|{_GEODATA}|{_VALUE}", name):
        dtype = saved.get("dtype", {}) if name != "numpy:array" else {}  # there it is not used
        dtypes = dtype.values() if isinstance(dtype, dict) else [dtype]
        odd = [*saved.keys() - _KEYS, *(x for x in dtypes if not re.fullmatch(_DTYPE, str(x)))]
        if odd:
            raise _NotData(f"a {kind} with {odd[0]!r:.60}")
        return saved
    if _is_pandapowers(module, kind):
        return saved
    if is_inline or kind == "method":  # as pandapower saves a controller, and one of its parts
        return {UNOPENED if key == "_module" else key: part for key, part in saved.items()}
    raise _NotData(f"an object of the class {module}.{kind}")


def _is_pandapowers(module: str, kind: str) -> bool:
    """Only a module that is loaded counts, so the file gets none imported."""
    from pandapower.io_utils import JSONSerializableClass

    found = vars(sys.modules[module]).get(kind) if module in sys.modules else None
    if not (isinstance(found, type) and found.__module__.startswith("pandapower.")):
        return False
    return issubclass(found, JSONSerializableClass | Enum)
