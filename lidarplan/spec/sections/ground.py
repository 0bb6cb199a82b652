"""Where the area and the terrain come from. Paths are relative to the spec's folder, with forward slashes."""

from typing import Annotated, Literal

from lidarplan.spec.values.named_types import ELEVATION, Distance, FilePath, Text
from lidarplan.spec.values.paths import LocalPath
from lidarplan.spec.values.ranges import Range, RangeOf
from lidarplan.spec.values.scalars import Choice, ListOf
from lidarplan.spec.values.section import SpecSection

AxisOrder = Literal["lon-lat", "lat-lon"]
HeightUnit = Literal["m", "ft", "us-ft", "dm", "cm", "mm"]
_UNIT_NAMES = {"metre": "m", "metres": "m", "meter": "m", "meters": "m", "foot": "ft", "feet": "ft", "ftUS": "us-ft"}


class PolygonFile(SpecSection):
    """A file of polygons."""

    path: FilePath
    """GeoJSON, KML, KMZ, shapefile, GeoPackage, GPX, DXF, GML, a zip of these, .plan, .poly, CSV or text."""
    layer: Text | None = None
    """The layer to read, where the file has several."""
    where: Text | None = None
    """An attribute filter in SQL, such as "name = 'North'"."""
    crs: Text | None = None
    """The file's coordinate system, such as EPSG:32756, where the file does not state it."""
    axis_order: Annotated[AxisOrder, Choice(AxisOrder)] | None = None
    """The order of the columns in a list of vertices. Easting counts as lon, northing as lat."""
    buffer: Distance | None = None
    """Grows the polygons by this distance. Open lines become corridors, this wide on each side."""


class TerrainSource(SpecSection):
    """The ground: a DEM, or a bare range of elevations."""

    dem: Annotated[tuple[str, ...], ListOf(LocalPath(), most=10_000)] | None = None
    """A raster of heights, or a list or glob of tiles. They may be zipped."""
    unit: Annotated[HeightUnit, Choice(HeightUnit, _UNIT_NAMES)] | None = None
    """The unit of the DEM's heights, where the file does not state it."""
    crs: Text | None = None
    """The DEM's coordinate system, where the file does not state it."""
    datum: Text | None = None
    """The name of the heights' reference, such as NAVD88. It labels every altitude; exports convert from it."""
    elevation: Annotated[Range, RangeOf(ELEVATION)] | None = None
    """Lowest and highest ground, instead of a DEM. One value is flat ground."""
    water_level: Annotated[float, ELEVATION] | None = None
    """The DEM's no-data cells, and anything lower than this, are water at this height."""
