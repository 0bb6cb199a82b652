"""Rays from the aircraft to the ground.

Each sweep lies in a vertical plane square to the nose. A ray in that plane is known by its slope: metres aside for each
metre down. It lands on the first ground, outward from the nadir, whose own slope reaches that. So the running maximum
of the ground's slopes, the horizon, gives every ray's landing place at once.
"""

from math import ceil

import numpy as np

from lidarplan.arrays import Flags, Floats, Points
from lidarplan.site.terrain import Terrain
from lidarplan.verify.scanning.steps import Steps
from lidarplan.verify.scanning.sweeps import Looks

LEVEL = 100.0
"""The slope that stands for ground as high as the aircraft."""
MOST_STEPS_ASIDE = 1000


class Fan:
    """The ground under some looks: a row for each station along the lines, a column for each distance aside.

    The methods answer for each look, in arrays of (m,).
    """

    def __init__(self, steps: Steps, looks: Looks, points: Points, terrain: Terrain, step: float) -> None:
        _, self._row, counts = np.unique(np.rint(looks.distance / step), return_inverse=True, return_counts=True)
        wings = 1j * (steps.course * steps.crab)[looks.step]
        nadirs = points[looks.point] - looks.left * wings

        def mean(values: Floats) -> Floats:
            return np.asarray(np.bincount(self._row, values) / counts)[:, None]

        nadir, wing = (mean(each.real) + 1j * mean(each.imag) for each in (nadirs, wings))
        reach = float(abs(looks.left).max())
        self._step = max(step, reach / MOST_STEPS_ASIDE)
        self._side = side = ceil(reach / self._step) + 2
        self._left = self._step * np.arange(-side, side + 1.0)
        # Unknown ground lies outside the area, and is taken to hide none of it.
        ground = np.nan_to_num(terrain.surface(nadir + self._left * np.exp(1j * np.angle(wing))), nan=terrain.lowest)
        self._slopes = np.clip(self._left / np.maximum(mean(looks.altitude) - ground, 1e-3), -LEVEL, LEVEL)
        to_right = np.minimum.accumulate(self._slopes[:, side::-1], axis=1)
        to_left = np.maximum.accumulate(self._slopes[:, side + 1 :], axis=1)
        self._horizon = np.hstack([to_right[:, ::-1], to_left])

    def angle(self, left: Floats) -> Floats:
        """From the vertical, of the ray that lands so far to the left, or that passes over the ground there."""
        return np.arctan(self._between(self._horizon, left))

    def in_sight(self, left: Floats) -> Flags:
        inward = np.trunc(left / self._step).astype(np.intp) + self._side
        return np.asarray(abs(self._between(self._slopes, left)) >= abs(self._horizon[self._row, inward]) - 1e-9)

    def metres_per_radian(self, angle: Floats, between_rays: Floats) -> Floats:
        """Of ground, from where the ray to one side of an angle lands to where the ray to the other side does."""
        # Lifting each row above the one before makes all of them one rising table.
        lift = 4 * LEVEL * np.arange(len(self._horizon))
        table, places = (self._horizon + lift[:, None]).ravel(), np.tile(self._left, len(lift))
        widest = np.arctan(self._horizon[self._row, 0]), np.arctan(self._horizon[self._row, -1])
        rays = [np.clip(angle + sign * between_rays / 2, *widest) for sign in (-1, 1)]
        right_hit, left_hit = (np.interp(np.tan(ray) + lift[self._row], table, places) for ray in rays)
        return np.asarray((left_hit - right_hit) / np.maximum(rays[1] - rays[0], 1e-12))

    def _between(self, table: Floats, left: Floats) -> Floats:
        at = left / self._step + self._side
        column = at.astype(np.intp)
        index = self._row * table.shape[1] + column
        before = table.take(index)
        return np.asarray(before + (at - column) * (table.take(index + 1) - before))
