"""What every reader of polygons returns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely
from shapely import LineString, MultiLineString, Point, Polygon
from shapely.geometry.base import BaseGeometry

from lidarplan.arrays import Floats
from lidarplan.errors import InputError
from lidarplan.spec.sections.ground import AxisOrder

Role = Literal["any", "area", "zones", "keep-in", "unread"]
"""What a layer can be. The flight must stay inside each shape of a keep-in layer. An unread one may hide shapes."""


class Circle(NamedTuple):
    centre: Point
    radius: float
    """Metres on the ground."""


@dataclass(frozen=True)
class Feature:
    """Single points, lines and polygons, with their coordinates as the file has them."""

    parts: Sequence[BaseGeometry]
    attributes: Mapping[str, object] = field(default_factory=dict)
    circles: Sequence[Circle] = ()

    @property
    def shapes(self) -> list[BaseGeometry]:
        """All that has coordinates."""
        return [*self.parts, *(circle.centre for circle in self.circles)]


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    features: Sequence[Feature]
    crs: str | None = None
    """The coordinate system that the file or its format states."""
    order: AxisOrder | None = "lon-lat"
    """The order of the coordinates, where the file or its format states it."""
    needs_crs: bool = False
    """Whether the format has a place for the system, so that without one even degrees are not taken for WGS 84."""
    warnings: Sequence[str] = ()
    role: Role = "any"
    is_x_y: bool = False
    """Whether `order` rests on columns called X and Y, with X taken for the east."""
    is_walked: bool = False
    """Whether the format has no polygons, so that a line which ends near its start stands for one."""

    @cached_property
    def has_polygons(self) -> bool:
        return any(feature.circles or sort_parts(feature.parts)[0] for feature in self.features)

    @cached_property
    def has_lines(self) -> bool:
        return any(sort_parts(feature.parts)[1] for feature in self.features)


def unread(what: str) -> Layer:
    return Layer(what, [], role="unread")


def circle(centre: Sequence[float] | Floats, radius: Any) -> Circle:
    try:
        metres = float(radius)
    except (TypeError, ValueError):
        metres = math.nan
    if not 0 < metres < 1e6:
        raise InputError("a circle has no radius, or one that is no length under 1,000 km.", "Mend it.")
    return Circle(Point(vertices([list(centre)])[0]), metres)


def single_parts(shape: BaseGeometry | None) -> list[BaseGeometry]:
    if shape is None:
        return []
    return [part for member in shape.geoms for part in single_parts(member)] if hasattr(shape, "geoms") else [shape]


def vertices(rows: Sequence[Sequence[float | str]] | Floats) -> Floats:
    """The first two numbers of each row."""
    try:
        xy = np.array([(row[0], row[1]) for row in rows], dtype=float).reshape(len(rows), 2)
    except (ValueError, TypeError, LookupError, OverflowError) as error:
        raise InputError("a vertex is not a pair of numbers.", "Mend it, or export the file again.") from error
    check_finite(xy)
    return xy


def check_finite(xy: Floats) -> None:
    if not np.isfinite(xy).all():
        raise InputError("a coordinate is missing, NaN or infinite.", "Mend or remove that vertex.")


def line(xy: Floats) -> BaseGeometry:
    return Point(xy[0]) if len(xy) == 1 else LineString(xy)


def polygon(rings: Sequence[Floats]) -> Polygon:
    """The first ring with the others as its holes. They need not be closed."""
    if any(len(ring) < 3 for ring in rings):
        raise InputError("an outline has fewer than three vertices.", "Mend or remove it.")
    return Polygon(rings[0], rings[1:]) if rings else Polygon()


def sort_parts(parts: Sequence[BaseGeometry]) -> tuple[list[BaseGeometry], list[BaseGeometry], list[BaseGeometry]]:
    """Polygons, open lines and points. Lines that enclose ground, alone or end to end, count as polygons."""
    parts = [part for part in parts if not part.is_empty]
    polygons: list[BaseGeometry] = [part for part in parts if isinstance(part, Polygon)]
    points: list[BaseGeometry] = [part for part in parts if isinstance(part, Point)]
    lines = [part for part in parts if isinstance(part, LineString)]
    if pieces := [line for line in lines if not line.is_closed]:
        lines = [line for line in lines if line.is_closed] + list(
            shapely.get_parts(shapely.line_merge(MultiLineString(pieces)))
        )
    open_lines: list[BaseGeometry] = []
    for line in lines:
        if not line.is_closed:
            open_lines.append(line)
        elif not line.length:
            points.append(Point(line.coords[0]))
        elif one_way := _without_the_way_back(line):
            open_lines += one_way
        else:
            polygons.append(Polygon(line.coords))
    return polygons, open_lines, points


def _without_the_way_back(line: LineString) -> list[BaseGeometry]:
    """Each stretch of a line that returns by the way it came, once. None if it encloses any ground."""
    if line.is_ring:
        return []
    stretches = list(shapely.get_parts(shapely.union_all([line])))  # A union drops what is there twice.
    if not shapely.polygonize(stretches).is_empty:
        return []
    return list(shapely.get_parts(shapely.line_merge(MultiLineString(stretches))))
