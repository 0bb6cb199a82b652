"""The time along all corridors for a whole population, from samples of their bends and their ground."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lidarplan.arrays import Floats, Ints
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.path import distances_along
from lidarplan.flight.vehicles.vehicle import Motion
from lidarplan.layout.corridor.block import Corridors
from lidarplan.layout.corridor.curves import smoothed, tight_bends
from lidarplan.layout.corridor.flyer import LEEWAY, Flyer, for_all_swaths, spine_radius
from lidarplan.layout.following.rates import Rates, under_slope
from lidarplan.layout.following.sketch import HOPELESS_SLOWING
from lidarplan.layout.layout import Swaths
from lidarplan.layout.strips import MAX_LINES, Strips, numbered

SAMPLED_RUNS = 4
SAMPLED_LENGTH = 20_000.0
"""Metres of each. The rest of the network is taken to be alike."""
GROUND_STEP, MOST_GROUND_SAMPLES = 50.0, 1500
"""Metres along the longest run."""
STEP = 2**0.5
"""Leeways and radii are rounded to powers of this, so that members share their curves."""
SLOPE_STEP = 1.1
MORE_PASSES = 3
"""Than the width needs: more of them leave more room to cut across bends."""


@dataclass(frozen=True)
class Slopes:
    """How a layout's lines meet the ground."""

    rates: Rates
    level: float | None = None
    """For level lines, the slope that stands for their steps from line to line."""
    relief: float = 0.0
    """That every line must span."""


class Estimate:
    def __init__(self, block: Corridors, airspace: Airspace, slopes: Slopes) -> None:
        self._lines, self._airspace, self._slopes = block.centre_lines, airspace, slopes
        self._length = sum(float(distances_along(run)[-1]) for run in self._lines.runs)
        self._samples = [
            run[: max(distances_along(run).searchsorted(SAMPLED_LENGTH) + 1, 2)]
            for run in self._lines.runs[:SAMPLED_RUNS]
        ]
        self._curves: dict[tuple[float, float], tuple[float, float]] = {}

    def strips(self, swaths: Swaths, flyer: Flyer, motion: Motion) -> Strips:
        """A strip for each pass, with its share of the time."""
        half_width, members = self._lines.half_width, len(swaths.height)
        reach, slowing = self._over_ground(swaths, flyer)
        usual_reach = np.median(reach, axis=1)
        least_passes, most_room = for_all_swaths(swaths, half_width)
        fewest = np.maximum(np.floor(half_width / usual_reach) + 1, least_passes)
        loop = 2 * motion.half_turn + motion.run_in + motion.start_and_stop
        best, best_passes = np.full(members, np.inf), fewest
        for passes in fewest + np.arange(MORE_PASSES)[:, None]:
            leeway = LEEWAY * np.minimum(passes * usual_reach - half_width, most_room)
            length, breaks = self._curved(leeway, spine_radius(flyer.radius, half_width + leeway, passes))
            # Steep ground needs more passes in places.
            needed = np.maximum(np.ceil((half_width + leeway / 2)[:, None] / reach), passes[:, None]).mean(axis=1)
            lines = needed * (len(self._lines.runs) + breaks)
            seconds = (needed * length + 2 * half_width * lines) * motion.pace * (1 + slowing) + lines * loop
            best, best_passes = np.minimum(seconds, best), np.where(seconds < best, passes, best_passes)
        member, nth = numbered(np.where(best_passes > MAX_LINES / 4, 0, best_passes).astype(np.intp))
        width, level = (2 * half_width / best_passes)[member], np.zeros(len(member))
        near = nth * width - half_width
        return Strips(member, near, near + width, level, level, level, seconds=(best / best_passes)[member])

    def _over_ground(self, swaths: Swaths, flyer: Flyer) -> tuple[Floats, Floats]:
        """The half width of a strip at each sample, shaped (members, samples), and the share that slopes add."""
        slopes, speed = self._slopes, swaths.settings.speed
        ground, across, safe, step = self._ground
        steepest = slopes.rates.steepest(speed) if slopes.level is None else np.full(len(speed), slopes.level)
        kinds, kind = np.unique(SLOPE_STEP ** np.floor(np.log(steepest) / math.log(SLOPE_STEP)), return_inverse=True)
        relief = np.array([ground - under_slope(ground, slope * step) for slope in kinds.tolist()])[kind]
        relief += slopes.relief
        room = swaths.least_height().max_relief(swaths.height)[:, None] - relief
        reach = flyer.rim_reach(np.maximum(swaths.height[:, None] - relief, 0).T).T
        reach = np.minimum(reach / (1 + flyer.half_strip[:, None] * across), room / np.maximum(2 * across, 1e-6))
        slowing = slopes.rates.slowing(np.gradient(ground, step)[None], speed) if slopes.level is None else 0 * speed
        # A member that seems to have no altitude somewhere ranks behind the rest, the nearest miss first.
        most = np.minimum(swaths.height, self._airspace.ceiling or np.inf)
        lacking = (relief + safe + across * self._lines.half_width / 4).max(axis=1) / most - 1
        slowing = slowing + (lacking > 0) * HOPELESS_SLOWING * (1 + 10 * lacking)
        return np.maximum(reach, flyer.rim_reach(swaths.height)[:, None] / 8), slowing

    @cached_property
    def _ground(self) -> tuple[Floats, Floats, Floats, float]:
        """Along the longest run: the ground, its slope across the corridor, the safe height, and the samples' step."""
        run, half_width, terrain = self._lines.runs[0], self._lines.half_width, self._airspace.terrain
        distances = distances_along(run)
        count = int(np.clip(distances[-1] / GROUND_STEP, 8, MOST_GROUND_SAMPLES))
        places, step = np.linspace(0, distances[-1], count, retstep=True)
        points = np.asarray(np.interp(places, distances, run), complex)
        left = 1j * half_width * np.exp(1j * np.angle(np.gradient(points)))
        heights = np.nan_to_num(terrain.surface(points + np.array([[-1], [0], [1]]) * left), nan=terrain.highest)
        if self._slopes.relief:
            heights[:] = terrain.highest
        safe = self._airspace.safe.at(points) - heights[1]
        return heights[1], np.ptp(heights, axis=0) / (2 * half_width), safe, float(step)

    def _curved(self, leeways: Floats, radii: Floats) -> tuple[Floats, Floats]:
        """The length of all curves, and the number of bends that are too tight for them."""
        keys = list(zip(_rounded(np.maximum(leeways, 1)).tolist(), _rounded(radii).tolist(), strict=True))
        for leeway, radius in set(keys) - self._curves.keys():
            curves = [smoothed(run, leeway, radius) for run in self._samples]
            to_whole = self._length / sum(distances_along(run)[-1] for run in self._samples)
            length = sum(distances_along(curve)[-1] for curve in curves)
            breaks: list[Ints] = [tight_bends(curve, radius) for curve in curves]
            self._curves[leeway, radius] = length * to_whole, sum(map(len, breaks)) * to_whole
        lengths, counts = np.array([self._curves[key] for key in keys]).T
        return lengths, counts


def _rounded(values: Floats) -> Floats:
    return np.asarray(STEP ** np.round(np.log(values) / math.log(STEP)))
