"""A pandapower network's tables as powers in MVA, and impedances per unit on a base of 1 MVA."""

import math
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from nx_stc._core.model.graph import Floats
from nx_stc._feeders.pandapower.profiles import Profiles
from nx_stc._feeders.pandapower.settings import checked_options, loading_limits, unsupported

if TYPE_CHECKING:
    from pandapower import pandapowerNet

Power = complex | NDArray[np.complexfloating]

_MODELLED = {
    *("bus", "ext_grid", "gen", "line", "trafo", "trafo3w", "impedance"),
    *("load", "sgen", "storage", "motor", "ward", "shunt"),
}
_NOT_IN_A_POWER_FLOW = {"controller", "protection"}
_WINDINGS = "hv", "mv", "lv"
_ALPHA = 0.004  # per kelvin: how pandapower takes a resistance to grow, if no line says


class Row(Protocol):
    """Of one of the network's tables, with an attribute for each column."""

    def __getattr__(self, column: str) -> Any: ...


class Branch(NamedTuple):
    """`line` is the index of a line that may be switched. Any other branch is closed.

    It stands for the `elements`, such as "line 7" and its switches. A line has its `charging` at
    each end and a limit on its `current`; one that is open stays energised from the bus `idle_at`.
    """

    name: str
    ends: tuple[Hashable, Hashable]
    impedance: complex
    elements: tuple[str, ...]
    line: int | None = None
    is_closed: bool = True
    charging: complex = 0
    current: float = math.inf
    idle_at: Hashable = None


class Elements:
    """Those in service, at buses in service. A value with a profile is an array of its cases."""

    def __init__(self, net: "pandapowerNet", profiles: Profiles) -> None:
        self._net, self._options, self._profiles = net, checked_options(net), profiles
        self.voltages = {row.Index: row.vn_kv for row in net.bus.itertuples() if row.in_service}
        for bus, kv in self.voltages.items():
            if not 0 < kv < math.inf:
                raise ValueError(f"bus {bus} has the nominal voltage {kv}")
        self.line_switches: dict[int, list[int]] = {}
        self._opened: set[tuple[Hashable, ...]] = set()
        for row in net.switch.itertuples():
            if row.et not in ("b", "l", "t", "t3"):
                raise unsupported(f"switch {row.Index}, of the element type {row.et!r}")
            if row.et == "l":
                self.line_switches.setdefault(row.element, []).append(row.Index)
            if not row.closed:
                self._opened |= {(row.et, row.element), (row.et, row.element, row.bus)}
        self._refuse_other_tables()

    def _refuse_other_tables(self) -> None:
        for name, table in self._net.items():
            is_known = name in _MODELLED | _NOT_IN_A_POWER_FLOW or name.startswith(("res_", "_"))
            if not is_known and "in_service" in getattr(table, "columns", ()):
                for index in table.index[table.in_service.astype(bool)]:
                    raise unsupported(f"{name} {index}")

    def _rows(self, table: str, *buses: str, even_if_off: bool = False) -> Iterator[Row]:
        for row in self._net[table].itertuples():
            ends = [getattr(row, column) for column in buses]
            for bus in ends:
                if bus not in self.voltages and bus not in self._net.bus.index:
                    raise ValueError(f"{table} {row.Index} is at bus {bus}, which does not exist")
            if (even_if_off or row.in_service) and all(bus in self.voltages for bus in ends):
                yield (
                    row._replace(**cases) if (cases := self._profiles.of(table, row.Index)) else row
                )

    def sources(self) -> dict[int, Floats | float]:
        """With their voltages."""
        buses = {row.bus: row.vm_pu for row in self._rows("ext_grid", "bus")}
        for row in self._rows("gen", "bus"):
            if not row.slack:
                raise unsupported(
                    f"gen {row.Index}, whose reactive power depends on the voltage",
                    "make it an sgen with the power that it gives",
                )
            buses.setdefault(row.bus, row.vm_pu)
        if not buses:
            raise ValueError("the network has no source: no ext_grid or slack gen is in service")
        return buses

    def loads(self) -> Iterator[tuple[int, Power]]:
        """What each element draws from its bus, at the nominal voltage."""
        for table in "load", "storage", "sgen", "motor", "ward", "shunt":
            for row in self._rows(table, "bus"):
                power = self._power(table, row)
                if not np.isfinite(power).all():
                    raise ValueError(f"the power of {table} {row.Index} is not a number")
                yield row.bus, power

    def _power(self, table: str, row: Row) -> Power:
        if table == "motor":
            if not (row.efficiency_percent > 0 and 0 < row.cos_phi <= 1):
                return complex(math.nan)
            real = row.pn_mech_mw * row.loading_percent / row.efficiency_percent * row.scaling
            return complex(real, real * math.tan(math.acos(row.cos_phi)))
        if table == "ward":
            return complex(row.ps_mw + row.pz_mw, row.qs_mvar + row.qz_mvar)
        if table == "sgen":
            return -self._generation(row)
        if table != "shunt":
            return (row.p_mw + 1j * row.q_mvar) * row.scaling
        ratio = self.voltages[row.bus] / row.vn_kv if row.vn_kv > 0 else 1  # it may be NaN
        if _is_set(row, "step_dependency_table"):
            values = self._at_step("shunt", row, row.step)
            return complex(values["p_mw"], values["q_mvar"]) * ratio**2
        return complex(row.p_mw, row.q_mvar) * row.step * ratio**2

    def _generation(self, row: Row) -> Power:
        real = _clipped(row, "p_mw") if self._options.get("enforce_p_lims") else row.p_mw
        if not self._options.get("enforce_q_lims"):
            return (real + 1j * row.q_mvar) * row.scaling
        if _is_set(row, "reactive_capability_curve"):
            raise unsupported(f"the capability curve of sgen {row.Index}", "give it fixed limits")
        return (real + 1j * _clipped(row, "q_mvar")) * row.scaling

    def _at_step(self, table: str, row: Row, step: float) -> dict[str, Any]:
        """What an element's characteristic gives it at this step."""
        name = f"{table.removesuffix('3w')}_characteristic_table"
        if (steps := self._net.get(name)) is not None:
            is_own = steps.id_characteristic.isin([row.id_characteristic_table])
            for values in steps[is_own & (steps.step == step)].to_dict("records"):
                return values
        raise ValueError(f"{table} {row.Index} is at step {step}, which {name} does not have")

    def _rated_values(self, table: str, row: Row) -> dict[str, Any]:
        """A transformer's, with the short-circuit voltages at its tap."""
        if _is_set(row, "tap_dependent_impedance") and not hasattr(row, "tap_dependency_table"):
            raise unsupported(
                f"the spline of {table} {row.Index}", "give it a tap_dependency_table"
            )
        has_table = _is_set(row, "tap_dependency_table")
        return row._asdict() | (self._at_step(table, row, row.tap_pos) if has_table else {})

    def couplers(self) -> Iterator[Branch]:
        """The closed switches between buses. Most have no impedance."""
        for row in self._net.switch.itertuples():
            ends = row.bus, row.element
            if row.et == "b" and row.closed and all(bus in self.voltages for bus in ends):
                name, ohms = f"switch {row.Index}", row.z_ohm if row.z_ohm > 0 else 0
                turn = complex(self._options.get("switch_rx_ratio", 2), 1)
                turn /= abs(turn)
                yield Branch(
                    name, ends, ohms * turn / self._common_voltage(name, *ends) ** 2, (name,)
                )

    def branches(self) -> Iterator[Branch]:
        yield from self._lines()
        for row in self._rows("trafo", "hv_bus", "lv_bus"):
            if ("t", row.Index) not in self._opened:
                values, rating = self._rated_values("trafo", row), row.sn_mva * row.parallel
                rated = _short_circuit(values["vk_percent"], values["vkr_percent"], rating)
                ratio = row.vn_lv_kv / self.voltages[row.lv_bus]
                name, ends = f"trafo {row.Index}", (row.hv_bus, row.lv_bus)
                iron = row.pfe_kw * row.parallel / 1000 / ratio**2
                yield Branch(name, ends, rated * ratio**2, (name,), charging=iron / 2)
        for row in self._rows("trafo3w"):
            yield from self._windings(row)
        for row in self._rows("impedance", "from_bus", "to_bus"):
            name, impedance = f"impedance {row.Index}", complex(row.rft_pu, row.xft_pu)
            if row.rft_pu != row.rtf_pu:
                raise unsupported(f"{name}, whose resistance depends on the direction")
            ends = row.from_bus, row.to_bus
            yield Branch(name, ends, impedance / (row.sn_mva or math.nan), (name,))

    def _lines(self) -> Iterator[Branch]:
        """Where there are switches, a line that is out of service stays so."""
        shares = loading_limits(self._net, "line").to_dict()
        for row in self._rows("line", "from_bus", "to_bus", even_if_off=not self.line_switches):
            name, ends = f"line {row.Index}", (row.from_bus, row.to_bus)
            ohms = complex(row.r_ohm_per_km * self._warming(row), row.x_ohm_per_km) * row.length_km
            may_switch = row.Index in self.line_switches or not self.line_switches
            is_closed = bool(row.in_service) and ("l", row.Index) not in self._opened
            kv, switches = self._common_voltage(name, *ends), self.line_switches.get(row.Index, [])
            siemens = complex(
                row.g_us_per_km / 1e6, 2e-9 * math.pi * self._net.f_hz * row.c_nf_per_km
            )
            most = row.max_i_ka * row.df * row.parallel * shares[row.Index] / 100
            yield Branch(
                name,
                ends,
                ohms / (row.parallel or math.nan) / kv**2,
                (name, *(f"switch {i}" for i in switches)),
                row.Index if may_switch else None,
                is_closed,
                charging=siemens * row.length_km * row.parallel * kv**2 / 2,
                current=math.sqrt(3) * kv * most if most > 0 else math.inf,
                idle_at=self._energised_from(row, switches),
            )

    def _energised_from(self, line: Row, switches: list[int]) -> int | None:
        """If it is open as it is now, or else at its first switch."""
        ends = {line.from_bus, line.to_bus}
        parted = {bus for bus in ends if ("l", line.Index, bus) in self._opened}
        left = ends - (parted or {self._net.switch.bus.at[i] for i in switches[:1]})
        return left.pop() if len(left) == 1 else None

    def _warming(self, line: Row) -> float:
        """The factor on its resistance at 20 °C."""
        if not self._options.get("consider_line_temperature"):
            return 1
        if not hasattr(line, "temperature_degree_celsius"):
            raise ValueError(
                "consider_line_temperature needs the lines' temperature_degree_celsius"
            )
        alpha = getattr(line, "alpha", _ALPHA)
        return 1 + (0 if math.isnan(alpha) else alpha) * (line.temperature_degree_celsius - 20)

    def _windings(self, row: Row) -> Iterator[Branch]:
        """A star. The values named for one winding are measured between it and the next.

        No resistance in the model is negative. If an arm's is, it moves to the two other arms,
        which keeps the resistance from that winding to each of them.
        """
        values, star = self._rated_values("trafo3w", row), f"trafo3w {row.Index}"
        ratings = [values[f"sn_{side}_mva"] for side in _WINDINGS]
        between = [
            _short_circuit(values[f"vk_{side}_percent"], values[f"vkr_{side}_percent"], rating)
            for side, rating in zip(
                _WINDINGS, map(min, ratings, ratings[1:] + ratings), strict=True
            )
        ]
        arms = [(between[i] + between[i - 1] - between[i - 2]) / 2 for i in range(3)]
        if (least := min(arm.real for arm in arms)) < 0 <= min(x.real for x in between):
            arms = [complex(max(0, arm.real + least), arm.imag) for arm in arms]
        for i, side in enumerate(_WINDINGS):
            bus = values[f"{side}_bus"]
            if bus in self.voltages and ("t3", row.Index, bus) not in self._opened:
                ratio = values[f"vn_{side}_kv"] / self.voltages[bus] if i else 1
                yield Branch(f"{star} {side}", (bus, star), arms[i] * ratio**2, (star,))

    def _common_voltage(self, name: str, u: int, v: int) -> float:
        one, other = self.voltages[u], self.voltages[v]
        if not math.isclose(one, other, rel_tol=1e-6):
            raise ValueError(f"{name} joins bus {u} at {one} kV to bus {v} at {other} kV")
        return one


def _short_circuit(percent: float, real_percent: float, rating: float) -> complex:
    reactive_percent = math.sqrt(max(0, percent**2 - real_percent**2))
    return complex(real_percent, reactive_percent) / 100 / (rating or math.nan)


def _is_set(row: Row, flag: str) -> bool:
    """The column may be absent, or hold a bool of any library, or a gap of any kind."""
    return str(getattr(row, flag, False)) in ("True", "1", "1.0")


def _clipped(row: Row, column: str) -> Floats:
    """A limit that is absent or NaN is none."""
    value = getattr(row, column)
    low, high = (float(getattr(row, f"{side}_{column}", math.nan)) for side in ("min", "max"))
    return np.where(value < low, low, np.where(value > high, high, value))
