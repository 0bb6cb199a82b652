"""How the survey is flown."""

from typing import Annotated, Literal

from pydantic import Field

from lidarplan.spec.sections.ground import PolygonFile
from lidarplan.spec.values.named_types import ELEVATION, FilePath
from lidarplan.spec.values.quantity import Quantity
from lidarplan.spec.values.ranges import Headings, Range
from lidarplan.spec.values.scalars import Choice, Coordinate, Count, ListOf, Words
from lidarplan.spec.values.section import SpecSection
from lidarplan.spec.values.units import ANGLE, LENGTH, SPEED

Order = Literal["optimal", "consecutive", "non-consecutive", "hybrid", "best-pattern"]
Corner = Literal["north-west", "north-east", "south-west", "south-east"]
Altitude = Literal["per-line", "fixed", "follow"]
_COMPASS_POINTS = {"nw": "north-west", "ne": "north-east", "sw": "south-west", "se": "south-east"}


class Wind(SpecSection):
    """A steady wind at the survey's altitude."""

    from_: Annotated[float, Quantity(ANGLE, 0, 360)] = Field(alias="from")
    """The true direction that it blows from."""
    speed: Annotated[float, Quantity(SPEED, 0, 100)]
    """Its speed."""


class Base(SpecSection):
    """Where each sortie starts and ends."""

    lat: Annotated[float, Coordinate("NS", 90)]
    """Latitude, WGS 84."""
    lon: Annotated[float, Coordinate("EW", 180)]
    """Longitude, WGS 84."""
    elevation: Annotated[float, ELEVATION] | None = None
    """The ground's height there, for a base that the DEM does not cover."""
    runway: Annotated[float, Quantity(ANGLE, 0, 360)] | None = None
    """The true heading on which an aeroplane takes off and lands, for an autopilot's mission."""
    landing: Annotated[float, Quantity(ANGLE, 0, 360)] | None = None
    """The true heading of the landing, where it is not that of runway."""


class Flown(SpecSection):
    """Work that is already done."""

    plan: FilePath
    """The saved plan.json whose lines, names and settings are kept."""
    lines: Annotated[tuple[str, ...], ListOf(Words(), most=10_000, least=0, commas=True)]
    """The names of the lines that need no more flying."""


class Flight(SpecSection):
    """How the lines are laid and joined."""

    heading: Annotated[Range, Headings(Quantity(ANGLE, -360, 720))] = Range(min=0, max=360)
    """True heading of the lines. A range may pass north, as [350, 10]; it is then held as [350, 370]."""
    altitude: Annotated[Altitude, Choice(Altitude)] | None = None
    """Each line at its own altitude (the default with a DEM), one altitude for all, or lines that follow the ground."""
    altitude_step: Annotated[float, Quantity(LENGTH, 0.1, 1000)] | None = None
    """Makes every line's altitude a multiple of this."""
    order: Annotated[Order, Choice(Order)] = "optimal"
    """The order of the lines: the fastest found, or one of the fixed patterns."""
    start: Annotated[Corner, Choice(Corner, _COMPASS_POINTS)] | None = None
    """The corner of the area at which the first line starts."""
    wind: Wind | None = None
    """The wind to plan for."""
    max_crab: Annotated[float, Quantity(ANGLE, 0, 90)] | None = None
    """Greatest angle between heading and track on a line."""
    base: Base | None = None
    """Adds the transits from and to this place."""
    cross_lines: Annotated[int, Count(0, 100)] = 0
    """Tie lines for each block, which between them cross all its lines."""
    keep_out: PolygonFile | None = None
    """Zones that no part of the path may enter."""
    flown: Flown | None = None
    """Routes what is left of a saved plan."""
