"""Ranges, and the ways to write one."""

import re
from dataclasses import dataclass, replace

from lidarplan.spec.values.quantity import Quantity
from lidarplan.spec.values.reader import JsonSchema, Reader
from lidarplan.spec.values.section import BadValue, Section, shown, suggest

MAX_STEPS = 100_000


class Range(Section):
    """The values from `min` to `max`: all of them, or those a whole number of steps above `min`."""

    min: float
    max: float
    step: float | None = None


@dataclass(frozen=True)
class RangeOf(Reader):
    """Reads one value, `[low, high]` or `{min, max, step}`."""

    quantity: Quantity

    def read(self, value: object) -> Range:
        if isinstance(value, Range):
            value = value.model_dump()
        ends = _ends(value)
        low, high = self.ordered(*(_read_part(self.quantity, part, end) for part, end in ends))
        self._refuse_one_unit_for_both([end for _, end in ends])
        if not isinstance(value, dict) or value.get("step") is None:
            return Range(min=low, max=high)
        steps = replace(self.quantity, low=max((high - low) / MAX_STEPS, 1e-6))
        return Range(min=low, max=high, step=_read_part(steps, "step", value["step"]))

    def ordered(self, low: float, high: float) -> tuple[float, float]:
        if low > high:
            show = self.quantity.show
            raise BadValue(f"The range runs backwards, from {show(low)} to {show(high)}.", "Put the low end first.")
        return low, high

    def written_schema(self) -> JsonSchema:
        one = self.quantity.written_schema()
        title = one.pop("title")
        part = {**one, "type": [*one["type"], "null"]}
        parts = dict.fromkeys(Range.model_fields, part)
        forms = [
            one,
            {"type": "array", "items": one, "minItems": 2, "maxItems": 2},
            {"type": "object", "properties": parts, "additionalProperties": False},
        ]
        return {"title": f"range of {title}", "anyOf": forms}

    def _refuse_one_unit_for_both(self, ends: list[object]) -> None:
        """In [500, 3000 ft] the 500 would be metres, which nobody means."""
        parts = [self.quantity.split(end) for end in ends]
        if any(number and size is None for number, size in parts) and any(size not in (None, 1) for _, size in parts):
            raise BadValue("Only one end of the range has a unit.", "Write the unit at both ends.")


class Headings(RangeOf):
    """A range of directions runs clockwise, so it may pass north; its `max` is then above 360."""

    def ordered(self, low: float, high: float) -> tuple[float, float]:
        if high < low:
            high += 360
        if low > 360 or not 0 <= high - low <= 360:
            raise BadValue("A heading must be from 0 to 360 deg.", "Write a range through north as [350, 10].")
        turns = low // 360 * 360
        return low - turns, high - turns

    def written_schema(self) -> JsonSchema:
        return {**super().written_schema(), "title": "range of angle, 0 deg to 360 deg"}


def _ends(value: object) -> list[tuple[str | None, object]]:
    """The low and the high end as written, each with its key or index."""
    if isinstance(value, dict):
        for key in value:
            if key not in Range.model_fields:
                raise BadValue("Unknown key.", suggest(str(key), Range.model_fields), str(key))
        for key in ("min", "max"):
            if value.get(key) is None:
                raise BadValue(f"The range has no {key}.", "Write both min and max.")
        return [("min", value["min"]), ("max", value["max"])]
    if isinstance(value, list | tuple):
        if len(value) != 2:
            remedy = "Write [low, high], one value, or {min, max, step}. Inside brackets a comma always separates."
            raise BadValue(f"A range has two ends, not {len(value)}.", remedy)
        return [("0", value[0]), ("1", value[1])]
    if isinstance(value, str) and re.search(r"[0-9]( ?[-–] ?|.* [-–] |.* to )[0-9]", value[:100]):
        raise BadValue(f"{shown(value)} is not one value.", "Write a range as [low, high], with the unit at both ends.")
    return [(None, value), (None, value)]


def _read_part(quantity: Quantity, part: str | None, value: object) -> float:
    try:
        return quantity.read(value)
    except BadValue as error:
        raise BadValue(error.cause, error.remedy, part) from None
