"""Warns of a bare number that was probably meant in another unit: that of its like in the spec, or a ceiling's feet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from lidarplan.errors import Place, safety_warning
from lidarplan.spec.reading.tree import Node
from lidarplan.spec.values.section import BadValue
from lidarplan.spec.values.units import LENGTH, SPEED, Dimension, split_quantity

_CEILING = "aircraft.ceiling"
_HIGHEST_PLAIN_CEILING = 150
"""Drones' ceilings are 120 or 150 in metres, and 200 or 400 in feet."""
_HEIGHTS = (
    _CEILING,
    "aircraft.height",
    "aircraft.min_clearance",
    "flight.altitude_step",
    "flight.base.elevation",
    "sensor.eye_safe_distance",
    "terrain.elevation",
    "terrain.water_level",
)
_ALIKE = [
    (SPEED, ("kt", "km/h", "mph"), ("aircraft.speed", "flight.wind.speed")),
    (LENGTH, ("ft", "us-ft"), _HEIGHTS),
]
"""The keys that people give in one unit, with the units that a bare number is mistaken for."""


@dataclass(frozen=True)
class _Written:
    key: str
    number: float
    unit: str
    place: Place


def bare_number_warnings(tree: Node, before_overrides: Node) -> Iterator[str]:
    """One for each key. A unit that --set has replaced still tells what the writer thinks in."""
    told = set()
    for ceiling in _written(tree, [_CEILING]):
        if not ceiling.unit and ceiling.number > _HIGHEST_PLAIN_CEILING:
            told.add(_CEILING)
            yield safety_warning(f"{_as_read([ceiling], 'ft', LENGTH)}. Write the unit.")
    for dimension, units, keys in _ALIKE:
        values = list(_written(tree, keys))
        sizes = {dimension.usual[unit]: unit for unit in units}
        others = (each for each in (*values, *_written(before_overrides, keys)) if dimension.size(each.unit) in sizes)
        if other := next(others, None):
            unit = sizes[dimension.size(other.unit) or 0]
            for key in keys:
                bare = [each for each in values if each.key == key and each.number and not each.unit]
                if bare and key not in told:
                    read = _as_read(bare, unit, dimension)
                    yield f"{read}, though the spec has {other.key} in {unit}. Write the unit."


def _written(tree: Node, keys: Sequence[str]) -> Iterator[_Written]:
    """The user's own numbers, without those of presets."""
    for key in keys:
        for _, node in value.walk() if (value := tree.get(key)) else ():
            try:
                parts = None if node.children or node.source.built_in else split_quantity(str(node.value))
            except BadValue:  # Told as a mistake, unless an override has replaced it.
                continue
            if parts:
                yield _Written(key, *parts, node.place)


def _as_read(bare: Sequence[_Written], unit: str, dimension: Dimension) -> str:
    numbers = dict.fromkeys(each.number for each in bare)
    read = " and ".join(f"{number:g} {dimension.base}" for number in numbers)
    converted = " and ".join(f"{round(number / dimension.usual[unit], 1):g}" for number in numbers)
    place = bare[0].place
    if place.line:  # The plan keeps its warnings, and must not depend on the folder that it was made from.
        place = replace(place, file=Path(place.file).name)
    return f"{place}: {bare[0].key}: With no unit, this was read as {read} (= {converted} {unit})"
