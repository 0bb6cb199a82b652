"""The least altitude at which a straight return to the base is safe from everywhere on a sortie."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from rasterio import Affine, features
from shapely.geometry.base import BaseGeometry

from lidarplan.arrays import Flags
from lidarplan.errors import safety_warning
from lidarplan.export.route.heights import Heights, has_base
from lidarplan.export.route.waypoints import Route, coordinates
from lidarplan.folder.saved_site import lacks_dem
from lidarplan.plan import Plan
from lidarplan.site.site import Site
from lidarplan.site.terrain import Grid, Terrain
from lidarplan.text import one_line


@dataclass(frozen=True)
class WayHome:
    altitude_m: float
    """On the plan's datum."""
    warnings: tuple[str, ...]


def way_home(plan: Plan, site: Site, route: Route, circle_m: float = 0) -> WayHome:
    """Without a base, home may be anywhere inside the route. `circle_m` is the room that an aeroplane needs to turn."""
    aircraft = plan.spec.aircraft
    points = site.frame.to_local(coordinates(route.points))
    if has_base(plan):
        fans = [[points[0], a, b] for a, b in pairwise(points)]
        crossed = shapely.union_all(shapely.convex_hull(shapely.multipoints(np.array(fans))))
    else:
        crossed = shapely.MultiPoint(points).convex_hull
    # The extra hundredth is for the corners that a buffer's polygon cuts.
    beside = crossed.buffer(1.01 * (aircraft.lateral_margin + circle_m) + 0.01)
    lowest, highest, is_whole = _extremes(site.terrain, beside)
    highest = max(highest, plan.terrain.home_m or -math.inf)
    least = highest + max(plan.spec.clearance, 1.0)
    warnings = []
    if lacks_dem(plan, site) or not is_whole:
        least = max(least, *(point.altitude_m for point in route.points))
        lack = "The DEM was not at hand" if lacks_dem(plan, site) else "The DEM does not cover every way home"
        warnings.append(f"{lack}, so the return altitude is no lower than the path. Check it on a chart.")
    if aircraft.ceiling and least - lowest > aircraft.ceiling:
        warnings.append(
            "A return to launch that is high enough for the hills passes above the ceiling of "
            f"{aircraft.ceiling:g} m over the low ground. Keep it for emergencies; the notes file gives its height."
        )
    if zones := [zone.name for zone in site.zones if zone.shape.intersects(crossed)]:
        warnings.append(f"A straight return to launch may cross the keep-out zone {one_line(zones[0])}.")
    return WayHome(least, tuple(map(safety_warning, warnings)))


def return_notes(
    plan: Plan, site: Site, routes: list[Route], heights: Heights, circle_m: float = 0
) -> tuple[list[str], list[str]]:
    """A sentence for each sortie, and the warnings of all."""
    ways = [way_home(plan, site, route, circle_m) for route in routes]
    home, ground = plan.terrain.home, plan.terrain.home_m
    notes = []
    for route, way in zip(routes, ways, strict=True):
        least = f"{math.ceil(heights.at(home.lon, home.lat, way.altitude_m))} m above {heights.name}"
        if not has_base(plan):
            least += ", for a home inside its route"
        elif ground is not None and not heights.is_relative:
            least = f"{math.ceil(way.altitude_m - ground)} m above the take-off point ({least})"
        notes.append(f"The least return-to-launch altitude that is safe from all of sortie {route.sortie} is {least}.")
    return notes, [warning for way in ways for warning in way.warnings]


def _extremes(terrain: Terrain, region: BaseGeometry) -> tuple[float, float, bool]:
    """The lowest and the highest known ground that a region touches, and whether all of it is known."""
    lows, highs = [], []
    for grid in terrain.grids:
        rows, columns = grid.high.shape
        box = shapely.box(grid.west, grid.south, grid.west + columns * grid.cell, grid.south + rows * grid.cell)
        if (inside := region.intersection(box)).area:
            touched = _touched(grid, inside)
            lows.append(grid.low[touched])
            highs.append(grid.high[touched])
        region = region.difference(box)
    if not highs or np.isnan(high := np.concatenate(highs)).all():
        return terrain.lowest, terrain.highest, not terrain.grids
    return float(np.nanmin(np.concatenate(lows))), float(np.nanmax(high)), not (region.area or np.isnan(high).any())


def _touched(grid: Grid, region: BaseGeometry) -> Flags:
    south_up = Affine(grid.cell, 0, grid.west, 0, grid.cell, grid.south)
    parts = [part for part in shapely.get_parts(region) if part.area]
    return np.asarray(features.geometry_mask(parts, grid.high.shape, south_up, all_touched=True, invert=True))
