"""Where a plan lies: its ground, its zones and the files that they came from."""

from typing import Literal

from lidarplan.spec.values.section import Section

LonLat = tuple[float, float]
Polygons = list[list[list[LonLat]]]
"""Polygons as lists of closed rings, the outer ring first. Rings are not cut at 180°."""


class Position(Section):
    lat: float
    lon: float


class Ground(Section):
    """The area's terrain."""

    source: Literal["dem", "elevation"]
    lowest_m: float
    highest_m: float
    datum: str
    unit: str
    """The unit that the DEM's heights were read in."""
    home: Position
    """The base, or else the path's first point."""
    home_m: float | None
    """The ground's height at `home`, where known."""
    water_level_m: float | None = None
    """Anything lower was taken for water at this height."""
    credit: str | None = None
    """The copyright notice of the DEM's files."""


class KeepOut(Section):
    name: str
    polygons: Polygons


class LeftOut(Section):
    """Ground that was asked for and is not surveyed: under a keep-out zone, or too near it for the aircraft."""

    zone: str
    area_m2: float
    polygons: Polygons


class InputFile(Section):
    path: str
    """From the spec's folder."""
    sha256: str
