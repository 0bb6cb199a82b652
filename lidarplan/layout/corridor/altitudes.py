"""The three ways to give a corridor's lines their altitudes, each borrowed from the layout that does so for areas."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from lidarplan.flight.airspace import SLACK, Band
from lidarplan.flight.profile import Climbing, Profile, profile_through
from lidarplan.layout.corridor.estimate import Slopes
from lidarplan.layout.following.ground import Bare, Ground, Terraces, ground_of, rounded_up
from lidarplan.layout.following.layout import Following
from lidarplan.layout.following.line import Profiler
from lidarplan.layout.following.rates import Rates
from lidarplan.layout.level.fixed import FixedAltitude
from lidarplan.layout.level.lines import rounded_down
from lidarplan.layout.level.per_line import PerLineAltitude
from lidarplan.site.terrain import Terrain

STEPS_OF_LEVEL_LINES = 0.02
"""For the estimate, a corridor's level lines are like one line that may have this slope."""


@dataclass(frozen=True)
class Altitudes:
    layout: Following | PerLineAltitude | FixedAltitude
    slopes: Slopes
    ground: Callable[[float], Ground]
    """For a lattice with this step."""
    profile: Profiler

    @staticmethod
    def like(layout: Following | PerLineAltitude | FixedAltitude, terrain: Terrain, rates: Rates) -> "Altitudes":
        if isinstance(layout, Following):
            return Altitudes(layout, Slopes(rates), layout.surface, profile_through)
        level = partial(_highest_level, step=layout.altitude_step)
        if isinstance(layout, PerLineAltitude):
            terraces = cache(partial(ground_of, Terraces, terrain))
            slopes = Slopes(rates, STEPS_OF_LEVEL_LINES)
            return Altitudes(layout, slopes, lambda step: terraces(rounded_up(step)), level)
        slopes = Slopes(rates, STEPS_OF_LEVEL_LINES, relief=layout.highest - layout.lowest)
        return Altitudes(layout, slopes, lambda _: Bare(layout.lowest, layout.highest), level)


def _highest_level(band: Band, climbing: Climbing, step: float | None) -> Profile | None:
    altitude = float(rounded_down(band.top.min(), step))
    return Profile(band.stations[[0, -1]], np.full(2, altitude)) if altitude >= band.floor.max() - SLACK else None
