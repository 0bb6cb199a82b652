"""A number with a unit and bounds."""

import math
import re
from dataclasses import dataclass
from numbers import Real
from typing import Any

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from lidarplan.spec.values.reader import JsonSchema, Reader
from lidarplan.spec.values.section import BadValue, shown
from lidarplan.spec.values.units import DURATION, FREQUENCY, LENGTH, NUMBER, SHARE, Dimension, split_quantity

_AT_95 = re.compile(r"(.*\S)\s*(?:\bat|@)\s*95\s*%\s*", re.I)
_FRACTION = re.compile(r"([0-9]{1,4}) ?/ ?([1-9][0-9]{0,3})")
_HOURS_AND_MINUTES = re.compile(r"\s*([0-9]{1,3})\s*h(?:rs?|ours?)?\s*([0-5]?[0-9])\s*(?:m|mins?|minutes?)?\s*", re.I)


@dataclass(frozen=True)
class Quantity(Reader):
    """Reads a quantity from `low` to `high`, in SI and degrees."""

    dimension: Dimension
    low: float
    high: float
    bare: tuple[float, float] = (-math.inf, math.inf)
    """Outside this, a number other than 0 needs its unit: it is possible, but more likely meant in another one."""
    sigmas_at_95: float | None = None
    """Lets an error be written as `0.2 m at 95%`, which is divided by this."""

    def read(self, value: object) -> float:
        if self.sigmas_at_95 and isinstance(value, str) and (match := _AT_95.fullmatch(value)):
            return self.read(f"{self.read(match[1]) / self.sigmas_at_95!r} {self.dimension.base}")
        number, size = self.split(value)
        # Rounding makes 500 ft and 152.4 m the same float.
        resolved = number if size in (None, 1) else float(f"{number * (size or 1):.15g}")
        possible = self.low <= resolved <= self.high
        if possible and (size is not None or self._plausible(resolved)):
            return resolved + 0.0
        if size is None and (meant := self._likely_units(number)):
            raise BadValue(f"{number:g} would be {self.show(number)}.", meant)
        written = value if size else self.show(number)
        limits = f"{self.show(self.low)} to {self.show(self.high)}"
        raise BadValue(f"{written} is too {'small' if resolved < self.low else 'large'}.", f"It must be from {limits}.")

    def split(self, value: object) -> tuple[float, float | None]:
        """The number, and the size of its unit if it has one."""
        text = str(value) if isinstance(value, str | Real) else ""
        if self.dimension is DURATION:
            text = _one_unit_of_time(text)
        if self.dimension is SHARE and (fraction := _FRACTION.fullmatch(text)):
            return int(fraction[1]) / int(fraction[2]), 1
        parts = split_quantity(text.removeprefix("±") if self.low >= 0 else text)
        if parts is None or not math.isfinite(parts[0]):
            raise BadValue(f"Expected {self.dimension.name}, not {shown(value)}.", self._how_to_write())
        number, unit = parts
        size = self.dimension.size(unit) if unit else None
        if unit and size is None:
            raise BadValue(f"{shown(value)} is not {self.dimension.name}.", self._how_to_write())
        return number, size

    def show(self, value: float) -> str:
        if self.dimension is LENGTH and 0 < value < 0.001:
            return f"{value * 1e6:g} um"
        if self.dimension is FREQUENCY and value >= 1e4:
            return f"{value / 1000:g} kHz"
        if self.dimension is DURATION and value >= 3600:
            return f"{value / 3600:g} h"
        return f"{value * 100:g} %" if self.dimension is SHARE else f"{value:.10g} {self.dimension.base}".strip()

    def write(self, value: float) -> float | str:
        """The value for a dump: bare, unless it would be refused that way."""
        if self._plausible(value):
            return value
        return f"{value * 100:.15g}%" if self.dimension is SHARE else f"{value!r} {self.dimension.base}"

    def written_schema(self) -> JsonSchema:
        title = f"{self.dimension.name.split()[1]}, {self.show(self.low)} to {self.show(self.high)}"
        return {"title": title, "type": ["number", "string"], "pattern": "[0-9]"}

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        if self.bare == Quantity.bare:
            return super().__get_pydantic_core_schema__(source, handler)
        either = core_schema.union_schema([core_schema.float_schema(), core_schema.str_schema()])
        writer = core_schema.plain_serializer_function_ser_schema(self.write, return_schema=either, when_used="json")
        return core_schema.no_info_before_validator_function(self.read, handler(source), serialization=writer)

    def _plausible(self, value: float) -> bool:
        return value == 0 or self.bare[0] <= value <= self.bare[1]

    def _likely_units(self, number: float) -> str:
        fitting = [
            unit
            for unit, size in list(self.dimension.usual.items())[:4]
            if self.low <= number * size <= self.high and self._plausible(number * size)
        ]
        if self.dimension is SHARE:
            return f"Write {number:g}% or {number / 100:g}." if fitting else ""
        fitting = fitting[:2] + ([self.dimension.base] if self.low <= number <= self.high else [])
        return f"Write its unit, as in {' or '.join(f'{number:g} {unit}' for unit in fitting)}." if fitting else ""

    def _how_to_write(self) -> str:
        if self.dimension is NUMBER:
            return "Write one finite number, without a unit."
        return f"Write one finite number with its unit: {', '.join(self.dimension.usual)}."


def _one_unit_of_time(text: str) -> str:
    if match := _HOURS_AND_MINUTES.fullmatch(text):
        return f"{int(match[1]) * 60 + int(match[2])} min"
    if match := re.fullmatch(r"\s*([0-9]{1,3}):([0-9]{2})\s*", text):
        sixtieths = int(match[1]) * 60 + int(match[2])
        raise BadValue(f"{text} could be hours or minutes.", f"Write {sixtieths} min or {sixtieths} s.")
    return text
