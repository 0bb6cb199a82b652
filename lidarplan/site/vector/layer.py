"""What every reader of polygons returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from shapely import LineString, Point, Polygon
from shapely.geometry.base import BaseGeometry

from lidarplan.arrays import Floats
from lidarplan.errors import InputError
from lidarplan.spec.sections.ground import AxisOrder


@dataclass(frozen=True)
class Feature:
    """Single points, lines and polygons, with their coordinates as the file has them."""

    parts: Sequence[BaseGeometry]
    attributes: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True)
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
