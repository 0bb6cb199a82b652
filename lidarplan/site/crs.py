"""Coordinate systems: reading their names, and converting to and from WGS 84."""

import math
import re
from functools import lru_cache

import numpy as np
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError
from pyproj.network import set_network_enabled  # type: ignore[attr-defined]
from shapely import Polygon

from lidarplan.arrays import Floats
from lidarplan.errors import InputError
from lidarplan.site.files.inputs import Inputs

WGS84 = "EPSG:4326"
GEOD = Geod(ellps="WGS84")
METRES_PER_DEGREE = 111_320.0
_NAMES_A_FILE = re.compile(r"(init|file|grids)\s*=\s*\S*[/\\]|PARAMETERFILE", re.IGNORECASE)


def parse_crs(text: str, key: str | None = None) -> CRS:
    """A code, a PROJ string, WKT or an exact name."""
    unknown = InputError(f"{text[:60]!r} is not a known coordinate system.", "Write a code such as EPSG:32611.", key)
    try:
        crs = CRS(text.strip())
    except ProjError as error:
        raise unknown from error
    # PROJ takes any word for the nearest name that it has: "foo" gives Amersfoort.
    if not re.search(r"[:=[{]|^\s*\d+\s*$", text) and _letters(text) != _letters(crs.name):
        raise unknown
    return crs


def choose_crs(stated: str | None, given: str | None, key: str, inputs: Inputs) -> CRS | None:
    """The spec's coordinate system, or else the file's. None if neither ties the file to the Earth."""
    if given and _NAMES_A_FILE.search(given):
        raise InputError("the coordinate system points to another file.", "Write a code such as EPSG:32611.", key)
    own = parse_crs(stated, key) if stated else None
    if own and not _is_on_a_map(own):
        own = None
    crs = parse_crs(given, key) if given else own
    if crs is None:
        return None
    if not _is_on_a_map(crs):
        raise InputError(f"{crs.name} is neither geographic nor projected.", "Write a code such as EPSG:32611.", key)
    if own and own is not crs and not own.to_2d().equals(crs.to_2d(), ignore_axis_order=True):
        inputs.doubt(f"{key}: the file states {own.name}, but it was read as {crs.name}, as the spec says.")
    if not _transformer(crs.srs)[1]:
        inputs.doubt(
            f"{key}: no shift from the datum of {crs.name} to WGS 84 is known. Places may be 100 m off or more."
        )
    return crs


def to_lonlat(crs: CRS, xy: Floats) -> Floats:
    """Easting or longitude comes first on both sides. A point that cannot be converted is infinite."""
    return np.column_stack(_transformer(crs.srs)[0].transform(xy[:, 0], xy[:, 1]))


def from_lonlat(crs: CRS, lonlat: Floats) -> Floats:
    return np.column_stack(_transformer(crs.srs)[0].transform(lonlat[:, 0], lonlat[:, 1], direction="INVERSE"))


def unit_length(crs: CRS) -> float:
    """Metres in a unit of the coordinates; for an angle, along a meridian."""
    factor = crs.axis_info[0].unit_conversion_factor
    return float(np.degrees(factor) * METRES_PER_DEGREE) if crs.is_geographic else factor


def has_north_first(crs: CRS) -> bool:
    """Whether the system's own first axis is its latitude or northing."""
    return bool(re.search("latitude|northing", crs.axis_info[0].name, re.IGNORECASE))


def may_call_north_x(crs: CRS) -> bool:
    """Whether its surveyors write the northing as X, as in Poland, Germany and Japan. A GIS never does."""
    # A system read from WKT may have lost its axes, but its twin in the database has them.
    code = crs.to_2d().to_epsg()
    axes = (CRS(code) if code else crs).axis_info
    x_axes = [axes[0], *(axis for axis in axes if axis.abbrev.upper() == "X")]
    return crs.is_projected and any(re.search("northing|southing", axis.name, re.IGNORECASE) for axis in x_axes)


def circle_round(lon: float, lat: float, radius: float, is_within: bool = False) -> Polygon:
    """In longitudes and latitudes, with its chords just outside the true circle or just within it."""
    corners = 180  # The chords then stray by 0.015 % of the radius.
    reach = radius if is_within else radius / math.cos(math.pi / corners)
    ones = np.ones(corners)
    lons, lats, _ = GEOD.fwd(lon * ones, lat * ones, np.linspace(0, 360, corners, endpoint=False), reach * ones)
    return Polygon(np.column_stack([near_longitude(lons, lon), lats]))


def near_longitude(lon: Floats, centre: float) -> Floats:
    """The same meridians, written within half a turn of the centre, so that nothing jumps at 180°."""
    return lon - 360 * np.round((lon - centre) / 360)


def describe_place(lon: float, lat: float) -> str:
    """A place in words that leave no doubt of the order.

    >>> describe_place(241.9, 34.3)
    '34.3000° N, 118.1000° W'
    """
    lon = (lon + 180) % 360 - 180
    return f"{abs(lat):.4f}° {'S' if lat < 0 else 'N'}, {abs(lon):.4f}° {'W' if lon < 0 else 'E'}"


@lru_cache(maxsize=16)
def _transformer(definition: str) -> tuple[Transformer, bool]:
    """The conversion to WGS 84, and whether it accounts for the datum."""
    set_network_enabled(False)  # PROJ_NETWORK=ON would otherwise download the grids that a file names.
    crs = CRS(definition).to_2d()
    # Datums on this ellipsoid lie within a few metres of WGS 84, so they need no known shift.
    is_modern = crs.ellipsoid is not None and crs.ellipsoid.semi_major_metre == 6378137
    for ballpark in (is_modern, True):
        try:
            return Transformer.from_crs(crs, WGS84, always_xy=True, allow_ballpark=ballpark), is_modern or not ballpark
        except ProjError:
            continue
    raise InputError(f"{crs.name} cannot be converted to WGS 84.", "Save the file in another coordinate system.")


def _is_on_a_map(crs: CRS) -> bool:
    # GeoPackage writes "Undefined geographic SRS" where it has none.
    return (crs.is_geographic or crs.is_projected) and not crs.name.lower().startswith("undefined")


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()
