"""What a vehicle and a member's settings make of a corridor: its tightest curve, and how far aside it sees."""

import math
from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.flight.vehicles.banked.air import GRAVITY
from lidarplan.layout.following.ribbon import Banking
from lidarplan.layout.layout import Swaths

MOST_BANK = 15.0
"""Degrees, on a line. Beyond it the aircraft's own wing and body begin to hide satellites."""
BANK_SHARE = 0.6
"""Of aircraft.max_bank, what a curve may need. The rest is for holding the line."""
LEAST_RADIUS = 15.0
"""Metres. A multirotor is as quick to stop and turn as to creep round a tighter curve."""
LEAST_ROOM = 0.4
"""Of the half width. With more, the outer passes of several would miss the corridor in its bends."""
LEEWAY = 0.75
"""The share of the room beside a corridor that smoothing may use. The rest is for the vertices and the ground."""


@dataclass(frozen=True)
class Flyer:
    """Arrays have an entry for each member. A line may point anywhere, so each figure is that of the worst heading."""

    half_strip: Floats
    """For each metre of height."""
    radius: Floats
    """Of the tightest curve on a line."""
    skew: Floats
    """The tangent of the crab."""
    dense_depth: Floats
    """How far straight beneath a line the pulses of its swath are dense enough."""

    @staticmethod
    def of(swaths: Swaths) -> "Flyer":
        scan, speed = swaths.scan, swaths.settings.speed
        aircraft, required, wind = scan.mission.aircraft, scan.mission.requirements, scan.mission.flight.wind
        half_angle, half_strip = np.radians(swaths.settings.half_angle), swaths.strip_per_height / 2
        dense_depth = np.full(len(speed), np.inf)
        if required.min_density and required.density_from == "one-swath":
            dense_depth = scan.density_height / required.min_density * np.tan(half_angle) / half_angle
        if aircraft.turns == "corners":
            return Flyer(half_strip, np.full(len(speed), LEAST_RADIUS), np.zeros(len(speed)), dense_depth)

        bank = np.minimum(math.radians(min(MOST_BANK, BANK_SHARE * aircraft.max_bank)), half_angle / 2)
        fastest = speed + (wind.speed if wind else 0.0)
        return Flyer(half_strip, fastest**2 / (GRAVITY * np.tan(bank)), np.tan(scan.crab) + 0 * speed, dense_depth)

    @staticmethod
    def banking(swaths: Swaths) -> Banking | None:
        """The first member's."""
        mission = swaths.scan.mission
        if mission.aircraft.turns == "corners":
            return None
        fastest = float(swaths.settings.speed[0]) + (mission.flight.wind.speed if mission.flight.wind else 0.0)
        return Banking(math.atan(float(swaths.swath_per_height[0]) / 2), fastest**2 / GRAVITY)

    def rim_reach(self, height: Floats) -> Floats:
        """The furthest aside that the corridor's edge may lie, from the best height up to this one.

        No other swath helps there, and at depth d and offset u the density is that of depth d + u² / d beneath.
        """
        depth = np.clip(self.dense_depth / np.minimum(1 + self.half_strip**2, 2), 1e-6, np.maximum(height, 1e-6))
        return np.asarray(np.minimum(self.half_strip * depth, np.sqrt(depth * (self.dense_depth - depth))))


def for_all_swaths(swaths: Swaths, half_width: float) -> tuple[Floats, Floats]:
    """The least number of passes and the most room to stray from the centre line, where strips have a widest width.

    Narrowing the field that each pass answers for would do too, but on a slope that drives the passes ever higher.
    """
    if swaths.widest is None:
        return np.ones(len(swaths.height)), np.full(len(swaths.height), np.inf)
    return np.ceil(2 * half_width / swaths.widest), np.maximum(swaths.widest / 2 - half_width, LEAST_ROOM * half_width)


def spine_radius(radius: Floats | float, half_width: Floats | float, passes: Floats | float) -> Floats:
    """For passes side by side within `half_width` of the spine, the innermost of which bends more tightly."""
    return np.asarray(radius + 1.6 * half_width * (1 - 1 / passes))
