"""A multirotor's route for software that is told no rates: where it stops, and how fast it flies each step."""

import math

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.export.route.thinning import Polyline
from lidarplan.export.route.waypoints import VERTICAL_M, Step, Waypoint, coordinates, speed
from lidarplan.site.frame import Frame
from lidarplan.spec.sections.aircraft import Aircraft

SHARPEST_PASS = math.radians(45)
"""The aircraft stops at a sharper bend."""
AT_FULL_SPEED = 0.98
CRAWL_MPS = 0.01
"""A step that is all but vertical must not get a speed of 0."""


def bend_angles(points: list[Waypoint]) -> Floats:
    """(n,): radians by which the route turns at each point, in space."""
    places = coordinates(points)
    east, north = Frame(points[0].lon, points[0].lat).to_local(places).T
    return Polyline(east + 1j * north, places[:, 2]).angles()


def stops(points: list[Waypoint]) -> list[bool]:
    """Whether the aircraft halts at each point: at the ends, at sharp bends, and before a run-in."""
    halts = bend_angles(points) > SHARPEST_PASS
    halts[[0, -1]] = True
    return [bool(halt) for halt in halts | np.array([point.kind == "run_in" for point in points])]


def step_speed(step: Step, aircraft: Aircraft) -> float:
    """It keeps the rates, and on a line it is never faster than the plan, which counts on that for the density."""
    paced = step.paced(aircraft)
    is_held_back = step.scans and step.run_m >= VERTICAL_M and step.peak_mps < AT_FULL_SPEED * paced
    return max(speed(step.peak_mps if is_held_back and aircraft.turns == "corners" else paced), CRAWL_MPS)
