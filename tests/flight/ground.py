"""Terrain, airspace and lines made by hand, for the tests of single rules. Nothing is planned and no file is read."""

import numpy as np
import shapely

from lidarplan.flight.airspace import Airspace
from lidarplan.flight.keep_out import KeepOut
from lidarplan.flight.line import Line, LineSettings, Strip
from lidarplan.flight.safe_altitude import SafeAltitude
from lidarplan.flight.vehicles.banked.air import Air
from lidarplan.flight.vehicles.banked.vehicle import Banked
from lidarplan.site.site import Zone
from lidarplan.site.terrain import Grid, Terrain

FLAT = Terrain(0, 0, "sea level")
PLANE = Banked(Air(speed=50, radius=500, wind=0j, climb_rate=3, descent_rate=3, run_in=10))


def grid(ground, reach=6000, cell=50):
    """`ground` gives the height at arrays of x and y."""
    centres = np.arange(-reach, reach, cell) + cell / 2
    heights = (ground(*np.meshgrid(centres, centres)) + np.zeros((len(centres),) * 2)).astype("float32")
    return Grid(-reach, -reach, cell, heights, heights)


def terrain(*grids):
    return Terrain(float(np.nanmin(grids[0].low)), float(np.nanmax(grids[0].high)), "sea level", grids=grids)


def zones(*shapes):
    return KeepOut([Zone("zone", shapely.MultiPolygon([shape])) for shape in shapes])


def airspace(ground=None, *shapes, **limits):
    """With 100 m of clearance and no margin."""
    land = terrain(grid(ground)) if ground else FLAT
    return Airspace(land, SafeAltitude(land, 100, 0), zones(*shapes), **limits)


def line(start, end, altitude=300):
    strip = Strip.under_level_line(altitude, 200, 0, 0)
    return Line.level(complex(start), complex(end), altitude, strip, LineSettings(50, 20, 50, 1e5, 0))


def drawn(path):
    """With its altitudes, and a vertex at least every 5 m."""
    points = path.track.points
    return shapely.LineString(np.column_stack([points.real, points.imag, path.altitudes])).segmentize(5)


def heights_over(ground, path):
    x, y, altitude = shapely.get_coordinates(drawn(path), include_z=True).T
    return altitude - ground(x, y)
