"""Where a path may be: above the floor, under the ceiling and outside the zones."""

import math
from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.flight.keep_out import KeepOut
from lidarplan.flight.path import distances_along
from lidarplan.flight.safe_altitude import SafeAltitude
from lidarplan.site.terrain import Terrain

SLACK = 1e-6
"""Metres of altitude, for rounding."""


@dataclass(frozen=True, eq=False)
class Band:
    """The altitudes that are allowed at stations along a way. A straight slope between two stations is allowed too."""

    stations: Floats
    """Rising distances along the way."""
    floor: Floats
    top: Floats

    def holds(self, altitudes: Floats | float) -> bool:
        return bool(np.all(self.floor <= altitudes + SLACK) and np.all(self.top >= altitudes - SLACK))

    def thinned(self, spacing: float) -> "Band":
        """A narrower band on fewer of its even stations. Those at the ends stay, where a way must meet its lines."""
        count = len(self.stations)
        every = max(int(spacing / (self.stations[1] - self.stations[0])), 1)
        if every == 1 or count < 8:
            return self
        kept = np.unique([0, 1, *range(2, count - 2, every), count - 3, count - 2, count - 1])
        floor, top = _worst_nearby(np.maximum, self.floor, kept), _worst_nearby(np.minimum, self.top, kept)
        floor[[0, -1]], top[[0, -1]] = self.floor[[0, -1]], self.top[[0, -1]]
        return Band(self.stations[kept], floor, top)


@dataclass(frozen=True, eq=False)
class Airspace:
    terrain: Terrain
    safe: SafeAltitude
    keep_out: KeepOut
    ceiling: float | None = None
    """The greatest height above the ground beneath."""
    following_height: float | None = None
    """Where the lines follow the ground, turns and transits stay under this height if they can."""
    headroom: float = 0.0
    """The least height above the ground beneath with the laser on."""

    @property
    def step(self) -> float:
        """Samples this far apart miss no ground. The floor is widened by the margin, but a ditch counts as it is."""
        return min(self.safe.step, self.terrain.finest_cell) if self.ceiling and self.terrain.grids else self.safe.step

    def ceiling_at(self, points: Points, height: float | None = None) -> Floats:
        """The altitude of the ceiling, or of another height; infinite where there is none or the ground is unknown."""
        height = height or self.ceiling
        if height is None:
            return np.full(points.shape, np.inf)
        if not self.terrain.grids:
            return np.full(points.shape, self.terrain.lowest + height)
        ground = self.terrain.lowest_surface(points)
        return np.where(np.isnan(ground), np.inf, ground + height)

    def bands(self, points: Points, stations: Floats | None = None) -> list[Band]:
        """The bands to try for a turn or a transit, the most wanted first."""
        allowed = self.band(points, stations)
        if self.following_height is None or self.following_height >= (self.ceiling or math.inf):
            return [allowed]
        return [self.band(points, stations, self.following_height), allowed]

    def band(
        self, points: Points, stations: Floats | None = None, height: float | None = None, shifts: Points | None = None
    ) -> Band:
        """Along the way through these points: at the given stations, or else at even steps that miss no ground.

        With `shifts`, the floor and the top have a row for the way moved by each.
        """
        distances = distances_along(points)
        if stations is None:
            stations = samples = np.linspace(0, distances[-1], max(math.ceil(distances[-1] / self.step), 1) + 1)
            firsts = np.arange(len(samples))
        else:
            between = np.ceil(np.diff(stations) / self.step - 1e-9).clip(1).astype(np.intp)
            firsts = np.concatenate([[0], np.cumsum(between)])
            samples = np.interp(np.arange(firsts[-1] + 1), firsts, stations)
        places = np.asarray(np.interp(samples, distances, points), complex)
        if shifts is not None:
            places = places + shifts[:, None]
        floor = _worst_nearby(np.maximum, self.safe.at(places), firsts)
        return Band(stations, floor, _worst_nearby(np.minimum, self.ceiling_at(places, height), firsts))

    def lowest_level(self, points: Points) -> float:
        """The lowest altitude at which a way can be flown level; infinite if it enters a zone."""
        return math.inf if self.keep_out.entered_by(points) else float(self.band(points).floor.max())

    def holds(self, points: Points, altitudes: Floats) -> bool:
        """Whether a course keeps between the floor and the ceiling."""
        distances = distances_along(points)
        band = self.band(points)
        is_level = altitudes.min() == altitudes.max()
        if not is_level:  # A kink between two samples could dip under them.
            band = self.band(points, np.union1d(band.stations, distances))
        return band.holds(np.interp(band.stations, distances, altitudes))


def _worst_nearby(worst: np.ufunc, values: Floats, stations: Ints) -> Floats:
    """For each station, which is an index of `values`, the worst value from the station before to the one after."""
    up_to_next = values if len(stations) == values.shape[-1] else worst.reduceat(values, stations, axis=-1)
    stretches = worst(up_to_next[..., :-1], values[..., stations[1:]])
    before, after = [stretches[..., :1], stretches], [stretches, stretches[..., -1:]]
    return np.asarray(worst(np.concatenate(before, axis=-1), np.concatenate(after, axis=-1)))
