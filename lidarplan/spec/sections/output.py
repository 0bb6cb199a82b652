"""The files to write."""

from typing import Annotated, Literal

from lidarplan.spec.values.named_types import Text
from lidarplan.spec.values.scalars import Choice, Count, ListOf
from lidarplan.spec.values.section import SpecSection

Format = Literal[
    "geojson",
    "csv",
    "kml",
    "gpx",
    "fpl",
    "foreflight",
    "qgc",
    "mavlink",
    "dji",
    "ugcs",
    "trackair",
    "helios",
    "gpkg",
    "shp",
    "exposures",
    "html",
    "png",
]
Autopilot = Literal["ardupilot", "px4"]


class Output(SpecSection):
    """The files to write beside plan.json."""

    formats: Annotated[tuple[Format, ...], ListOf(Choice(Format), most=100, least=0, commas=True)] = ("geojson", "csv")
    """The formats to write."""
    crs: Text | None = None
    """The coordinate system of gpkg and shp. The default is WGS 84 longitude and latitude."""
    max_waypoints: Annotated[int, Count(4, 1_000_000)] | None = None
    """Replaces each format's own limit on the points of one file."""
    autopilot: Annotated[Autopilot, Choice(Autopilot)] | None = None
    """The firmware that qgc and mavlink are written for. By default qgc is for PX4 and mavlink for ArduPilot."""
