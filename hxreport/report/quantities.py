"""Physical quantities, their units in both systems, and how their numbers are rounded for print."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import NDArray

    from hxreport.case import Case

Number = TypeVar("Number", float, "NDArray[float64]")

BTU = 1.05505585262  # kJ
FOOT = 0.3048  # m
POUND = 0.45359237  # kg
BTU_PER_HOUR = BTU / 3600  # kW
MMBTU_PER_HOUR = 1e6 * BTU_PER_HOUR
NOISE = 1e-7  # of the typical number in a column, or of one unit: anything smaller prints as zero
EXACT = 1e-10  # relative: a number that rounding changes by less is shown in full
LEAST_ESTIMATE = 0.005
MISSING = "–"


@dataclass(frozen=True)
class Quantity:
    """A kind of number. Values are always given in the `si` unit, in which "$" stands for the user's currency."""

    si: str
    us: str | None = None  # None: the same in both systems
    per_us: float = 1.0  # SI units in one US unit
    offset: float = 0.0  # added after converting to the US unit
    digits: int = 4  # significant figures
    decimals: int | None = None  # a fixed number of decimals, in place of `digits`
    estimate: bool = False  # digits left of the point are rounded away too
    scale: float = 1.0  # applied in both systems
    hourly: bool = False  # the SI unit is for a year of running and the US unit for an hour


TEMPERATURE = Quantity("°C", "°F", 1 / 1.8, 32.0, decimals=1)
DELTA_T = Quantity("K", "°F", 1 / 1.8, decimals=1)
HEAT = Quantity("kW", "MMBtu/h", MMBTU_PER_HOUR)
ENERGY = Quantity("kWh", "MMBtu", MMBTU_PER_HOUR)
POWER = Quantity("kW", digits=3)  # shaft work and electricity
CP = Quantity("kW/K", "kBtu/h·°F", 1.8e3 * BTU_PER_HOUR)
FILM = Quantity("kW/m²K", "Btu/h·ft²·°F", 1.8 * BTU_PER_HOUR / FOOT**2, digits=3)
FOULING = Quantity("m²K/kW", "h·ft²·°F/Btu", 1 / FILM.per_us, digits=2)
AREA = Quantity("m²", "ft²", FOOT**2, digits=3)
LENGTH = Quantity("m", "ft", FOOT, decimals=0)
DIAMETER = Quantity("mm", "in", 25.4, digits=3)
NOMINAL_SIZE = Quantity("in", digits=2)
VELOCITY = Quantity("m/s", "ft/s", FOOT, digits=2)
VOLUME = Quantity("m³", "ft³", FOOT**3, digits=3)
VOLUME_FLOW = Quantity("m³/h", "ft³/min", 60 * FOOT**3, digits=3)
MASS = Quantity("kg", "lb", POUND, digits=3)
MASS_FLOW = Quantity("kg/s", "lb/h", POUND / 3600)
PRESSURE = Quantity("bar", "psi", 0.0689475729, digits=3)
EMISSION = Quantity("t/yr", "short ton/yr", 2 * POUND, digits=3, estimate=True)
MONEY = Quantity("$", digits=3, estimate=True)
MONEY_PER_YEAR = Quantity("$/yr", digits=3, estimate=True)
HEAT_PRICE = Quantity("$/kW·yr", "$/MMBtu", 1 / MMBTU_PER_HOUR, hourly=True)
HOURS = Quantity("h/yr", decimals=0)
YEARS = Quantity("yr", decimals=1)
PERCENT = Quantity("%", decimals=1, scale=100.0)  # given as a fraction
RATIO = Quantity("", digits=3)
COUNT = Quantity("", decimals=0)
_IN_SENTENCES = {quantity.si: quantity for quantity in (TEMPERATURE, DELTA_T, HEAT, AREA, LENGTH, PRESSURE, MASS_FLOW)}


@dataclass(frozen=True)
class Units:
    """The reader's unit system and currency. Every number in the report passes through here."""

    us: bool = False
    currency: str = "$"
    hours: float = 8000.0  # run in a year

    @classmethod
    def of(cls, case: Case) -> Units:
        settings = case.settings
        return cls(settings.report.units == "US", settings.economics.currency, settings.general.operating_hours)

    def unit(self, quantity: Quantity) -> str:
        return (quantity.us if self.us and quantity.us else quantity.si).replace("$", self.currency)

    def label(self, name: str, quantity: Quantity) -> str:
        """An axis title or a column header: "Heat flow (kW)"."""
        return f"{name} ({unit})" if (unit := self.unit(quantity)) else name

    def value(self, si: Number, quantity: Quantity) -> Number:
        """A number, or an array of them, in the reader's unit."""
        per_us = quantity.per_us * (self.hours if quantity.hourly else 1.0)
        return si * quantity.scale / per_us + quantity.offset if self.us else si * quantity.scale

    def number(self, si: float | None, quantity: Quantity) -> str:
        """Rounded for print, without its unit: "15,083"."""
        return self.column([si], quantity)[0]

    def text(self, si: float | None, quantity: Quantity) -> str:
        """For a sentence: "15,083 kW", "6.37 million $/yr". No line breaks between the number and its unit."""
        if si is None or not math.isfinite(si):
            return self.number(si, quantity)
        unit = self.unit(quantity)
        if "$" in quantity.si and quantity.estimate and abs(si) >= 999_500:
            return f"{self.number(si / 1e6, replace(quantity, estimate=False))}\u00a0million\u00a0{unit}"
        return self.number(si, quantity) + (unit if unit in ("%", "") else f"\u00a0{unit}")

    def as_given(self, values: Iterable[float | None], quantity: Quantity, most: int = 3) -> Quantity:
        """The quantity with as many decimals as show some input data in full, up to `most`."""
        shown = [self.value(float(value), quantity) for value in values if value is not None]
        exact = (
            n for n in range(most + 1) if all(abs(round(value, n) - value) <= EXACT * abs(value) for value in shown)
        )
        decimals = next(exact, None)
        return quantity if decimals is None else replace(quantity, decimals=decimals, estimate=False)

    def annotated(self, sentence: str) -> str:
        """A sentence that was written in SI units, with the US value after each number if the reader wants those."""

        def both(found: re.Match[str]) -> str:
            value = float(found[1].replace(",", "").replace("−", "-"))
            return f"{found[0]} ({self.text(value, _IN_SENTENCES[found[2]])})"

        pattern = rf"(?<![\w.])([-−]?\d+(?:,\d{{3}})*(?:\.\d+)?)\s({'|'.join(_IN_SENTENCES)})(?![\w/·])"
        return re.sub(pattern, both, sentence) if self.us else sentence

    def column(self, values: Iterable[float | None], quantity: Quantity) -> list[str]:
        """Numbers that stand under one another, with one number of decimals unless a small one would vanish.

        Heat that is in whole numbers has no decimals.
        """
        shown = [None if value is None else self.value(float(value), quantity) for value in values]
        typical = typical_size(shown)
        if quantity in (HEAT, ENERGY) and all(abs(v - round(v, 0)) <= NOISE * typical for v in shown if v):
            quantity = replace(quantity, decimals=0)
        return [_printed(value, quantity, typical) for value in shown]


def typical_size(values: Iterable[float | None]) -> float:
    """The size that sets a column's decimals: its median, but at least a tenth of its largest number."""
    sizes = sorted(abs(value) for value in values if value and math.isfinite(value))
    return max(sizes[len(sizes) // 2], sizes[-1] / 10) if sizes else 0.0


def decimals_of(value: float, quantity: Quantity, typical: float) -> int:
    """The decimals to print of a converted value in a column; negative to round to tens, hundreds and so on."""
    if quantity.decimals is not None:
        return quantity.decimals
    common = _decimals_for(typical, quantity.digits) if typical > NOISE else 0
    if abs(value) <= max(NOISE * max(typical, 1.0), LEAST_ESTIMATE * quantity.estimate):
        return 0 if quantity.estimate else max(common, 0)
    if quantity.estimate:
        return min(_decimals_for(value, quantity.digits), max(_decimals_for(value, 2), 0))
    return max(common, _decimals_for(value, 2), 0)


def _decimals_for(value: float, digits: int) -> int:
    return digits - 1 - int(f"{value:.{digits - 1}e}".rpartition("e")[2])


def _printed(value: float | None, quantity: Quantity, typical: float) -> str:
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    decimals = decimals_of(value, quantity, typical)
    return f"{round(value, decimals) + 0.0:,.{max(decimals, 0)}f}".replace("-", "−")
