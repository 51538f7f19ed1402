"""Keeping the capacities, weights and demands of files in one unit."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

from nx_stc._common.types import Demand

#: Of a file's column: False for none; True if its cells had units, and are now in bits per second
#: or in watts; or the unit in its name.
Unit = bool | str

_IN_A_NAME = re.compile(
    r"(?:(?<![A-Za-z])|(?<=[a-z])(?=[KMGT]))"
    r"(?:(?i:[kmgt]?(?:b(?:its?)?(?:ps|[/_]s(?:ec)?))|[kmgt]bits?|[kmg](?:w|va)))(?![a-z])"
)


def unit_in(name: str) -> str | None:
    """Such as Gbps in capacity_gbps."""
    return found[0] if (found := _IN_A_NAME.search(name[:200])) else None


def _worth(unit: Unit) -> Decimal:
    """In bits per second or in watts. A capital B is a byte, unless all letters are capitals."""
    if not isinstance(unit, str):
        return Decimal(1)
    is_bytes = re.fullmatch("[kKMGT]?B(ps|[/_]s(ec)?)", unit)
    return Decimal(1000 ** ("kmgt".find(unit[0].lower()) + 1) * (8 if is_bytes else 1))


def ratio_of_demands(
    units: Mapping[object, Unit], names: Iterable[object], own: Unit | None
) -> Decimal:
    """What the demands' unit is worth in that of the attributes in use.

    Plain numbers go with any unit in a name. But next to 10G, a bare 5 is hardly 5 bits a second.
    """
    stated = {repr(name): units[name] for name in names if isinstance(name, str) and name in units}
    everyone = stated | ({} if own is None else {"the demands": own})
    example = {unit: name for name, unit in everyone.items()}
    if True in example and False in example:
        raise ValueError(
            f"the values of {example[True]} have units, but those of {example[False]} have none; "
            "write both with units, as in 10G and 500M, or both as plain numbers in one unit"
        )
    if len(worths := {_worth(unit) for unit in stated.values() if unit}) > 1:
        raise ValueError(f"{' and '.join(stated)} are in different units; write them in one")
    return _worth(own) / worths.pop() if own and worths else Decimal(1)


def converted(demands: list[Demand], ratio: Decimal) -> list[Demand]:
    if ratio == 1:
        return demands
    amounts = (Decimal(str(amount)) * ratio for *_, amount in demands)
    return [
        (u, v, int(x) if x == x.to_integral() else float(x))
        for (u, v, _), x in zip(demands, amounts, strict=True)
    ]
