"""How far from the area the path may go."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from lidarplan.errors import InputError
from lidarplan.site.crs import METRES_PER_DEGREE, describe_place, near_longitude
from lidarplan.site.frame import Frame
from lidarplan.site.limits import MAX_REACH, check_extent
from lidarplan.spec.mission import Mission
from lidarplan.spec.sections.flight import Base

Box = tuple[float, float, float, float]
"""West, south, east and north."""

_GRAVITY = 9.80665
_LENGTHENED_TURN = 90.0
"""Seconds by which a turn may run on, to climb or to go round something."""


@dataclass(frozen=True)
class Reach:
    """Distances in metres, the lateral margin included."""

    turns: float
    """Of ordinary turns and their run-ins."""
    detours: float
    """Of all else."""

    @classmethod
    def of(cls, mission: Mission) -> "Reach":
        aircraft, wind = mission.aircraft, mission.flight.wind
        radius = aircraft.speed.max**2 / (_GRAVITY * math.tan(math.radians(aircraft.max_bank)))
        speed = aircraft.speed.max + (wind.speed if wind else 0.0)
        straight = aircraft.run_in * speed + aircraft.lateral_margin
        reach = cls(straight + 2.5 * radius, straight + _LENGTHENED_TURN * speed + 5 * radius)
        if reach.detours > MAX_REACH:
            raise InputError(
                f"turns may reach {reach.detours / 1000:,.0f} km out, and the limit is {MAX_REACH / 1000:.0f} km.",
                "Check speed, max_bank, run_in and lateral_margin.",
                "aircraft",
            )
        return reach


def box_around(shape: BaseGeometry, margin: float) -> Box:
    west, south, east, north = shape.bounds
    return west - margin, south - margin, east + margin, north + margin


def hull_with_base(frame: Frame, area: MultiPolygon, base: Base | None) -> BaseGeometry:
    """The convex hull of the area and the base, which holds every straight way between them."""
    if base is None:
        return area.convex_hull
    remedy = f"The area is at {describe_place(frame.lon, frame.lat)}. Check the order and the signs of lat and lon."
    what, lon = "the area and the base span", float(near_longitude(np.array(base.lon), frame.lon))
    hull = shapely.union(area.convex_hull, shapely.Point(frame.to_local(np.array([[lon, base.lat]]))[0]))
    west, south, east, north = hull.bounds
    if not math.isfinite(east - west):  # The projection fails a quarter of the way round the Earth.
        west, south, east, north = (
            0,
            0,
            abs(lon - frame.lon) * METRES_PER_DEGREE,
            abs(base.lat - frame.lat) * METRES_PER_DEGREE,
        )
    check_extent(east - west, north - south, what, remedy, "flight.base")
    return hull.convex_hull
