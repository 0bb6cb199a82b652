"""The box of longitudes and latitudes that a DEM must cover."""

import math

import numpy as np
import shapely

from lidarplan.errors import InputError
from lidarplan.site.crs import METRES_PER_DEGREE, near_longitude, to_lonlat
from lidarplan.site.limits import check_extent
from lidarplan.site.reach import Box
from lidarplan.site.vector.outlines import Outline, in_lonlat

_SHORTEST_DEGREE = 110_574.0
"""Metres: of latitude, at the equator."""


def outline_box(outlines: list[Outline]) -> Box:
    """Of the polygons and the open lines. East is beyond 180° for an area across that meridian."""
    shapes = [(shape, each.crs) for each in outlines for shape in (*each.polygons, *each.lines) if not shape.is_empty]
    if not shapes:
        raise InputError("it has no polygon and no line.", "Draw the area as a polygon.")
    first = float(to_lonlat(shapes[0][1], shapely.get_coordinates(shapes[0][0])[:1])[0, 0])
    lon, lat = shapely.get_coordinates([in_lonlat(shape, crs, first) for shape, crs in shapes]).T
    lon = near_longitude(lon, first)
    width = np.ptp(lon) * METRES_PER_DEGREE * math.cos(math.radians(np.abs(lat).min()))
    remedy = "Split the job, or choose features with aoi.where."
    check_extent(width, np.ptp(lat) * METRES_PER_DEGREE, "the area spans", remedy)
    return float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())


def with_margin(box: Box, margin: float) -> Box:
    """At least `margin` metres wider on every side, with its west edge from -180° to 180°."""
    west, south, east, north = box
    south, north = south - margin / _SHORTEST_DEGREE, north + margin / _SHORTEST_DEGREE
    if (polar := max(-south, north)) > 89:
        raise InputError("The area and its margin come within a degree of a pole.", "Get a polar DEM elsewhere.")
    wider = margin / (_SHORTEST_DEGREE * math.cos(math.radians(polar)))
    turns = 360 * math.floor((west - wider + 180) / 360)
    return west - wider - turns, south, east + wider - turns, north
