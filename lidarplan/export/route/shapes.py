"""The paths of the lines: which are more than their two ends, and the places along them."""

from typing import NamedTuple

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.export.route.waypoints import EARTH
from lidarplan.plan import Leg, Plan
from lidarplan.site.frame import Frame
from lidarplan.verify.track import SLACK, to_points


class Shape(NamedTuple):
    curved: bool
    sloped: bool

    @property
    def is_plain(self) -> bool:
        return not (self.curved or self.sloped)

    def __str__(self) -> str:
        return f"{'curved' if self.curved else 'straight'} and {'sloped' if self.sloped else 'level'}"


def line_legs(plan: Plan) -> dict[str, Leg]:
    """Each line's path, by its name."""
    return {leg.line: leg for leg in plan.legs if leg.line}


def line_shapes(plan: Plan) -> dict[str, Shape]:
    if plan.format == 1:
        return {line.name: Shape(False, False) for line in plan.lines}
    frame = Frame(plan.centre.lon, plan.centre.lat)
    shapes = {}
    for name, leg in line_legs(plan).items():
        points = to_points(frame, leg.points)
        aside = ((points - points[0]) * np.exp(-1j * np.angle(points[-1] - points[0]))).imag
        shapes[name] = Shape(bool(np.abs(aside).max() > SLACK), bool(np.ptp(leg.altitudes_m) > SLACK))
    return shapes


def places_along(leg: Leg, distances: Floats) -> Floats:
    """(n,) metres over the ground from the leg's start in; (n, 4) out: longitude, latitude, altitude and true track."""
    lon, lat = np.array(leg.points).T
    azimuths, _, runs = EARTH.inv(lon[:-1], lat[:-1], lon[1:], lat[1:])
    along = np.r_[0, np.cumsum(runs)]
    step = np.clip(np.searchsorted(along, distances) - 1, 0, len(runs) - 1)
    lons, lats, back = EARTH.fwd(lon[step], lat[step], azimuths[step], distances - along[step])
    return np.column_stack([lons, lats, np.interp(distances, along, leg.altitudes_m), back + 180])
