"""The ground beside a spine, in rows along it, and the altitudes from which a line covers some of those rows."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from lidarplan.arrays import Flags, Floats, Points
from lidarplan.flight.airspace import Band
from lidarplan.flight.line import Section, Strip
from lidarplan.flight.path import distances_along
from lidarplan.layout.following.ground import Ground
from lidarplan.layout.layout import Swaths


class Banking(NamedTuple):
    """In a curve the swath swings to the outside, and the strip's inner edge must stay within it."""

    half_angle: float
    """Of the swath, in radians."""
    radius: float
    """Of a curve that needs 45° of bank."""


@dataclass(frozen=True)
class Sight:
    """What one member's settings ask of a line's altitude over the ground that it answers for."""

    height: float
    """The most above the lowest ground."""
    half_strip: float
    """How far to either side ground may lie, for each metre that the line is above it."""
    least_heights: tuple[tuple[float, float], ...]
    """Each a base, and what every metre of relief adds to it."""
    dense_depth: float = math.inf
    """Where a ribbon's rim must have the density from one swath: how far straight beneath a line it has it."""
    curve_weight: float = 1.0
    """How much of the thinning on the outside of a curve is made good by flying lower."""
    banking: Banking | None = None

    @staticmethod
    def of(swaths: Swaths, drift: float = 0.0) -> "Sight":
        """`drift` is how much the altitude may differ when a point is scanned, for each metre that it lies aside."""
        height, half_strip = float(swaths.height[0]), float(swaths.strip_per_height[0]) / 2
        least = swaths.least_height()
        lost = drift * half_strip * height
        bases: dict[float, float] = {}
        for base, per_relief in zip(least.base[:, 0].tolist(), least.per_relief[:, 0].round(9).tolist(), strict=True):
            bases[per_relief] = max(bases.get(per_relief, 0.0), base + lost)
        least_heights = tuple((base, per_relief) for per_relief, base in bases.items())
        return Sight(height - lost, 1 / (1 / half_strip + drift), least_heights)

    @property
    def reach(self) -> float:
        """To either side, over level ground."""
        return self.half_strip * self.height

    def floor(self, low: Floats, high: Floats) -> Floats:
        """Over cuts across a strip with this lowest and highest ground; minus infinity where a cut holds none."""
        is_ground = np.isfinite(high)
        relief = np.where(is_ground, high - low, 0)
        height = np.maximum.reduce([base + per_relief * relief for base, per_relief in self.least_heights])
        return np.where(is_ground, low + height, -np.inf)


@dataclass(frozen=True, eq=False)
class Ribbon:
    """A lattice: stations along the spine, and rows at even offsets to its left."""

    spine: Points
    left: Points
    """At each station, the step that an offset of one metre makes."""
    offsets: Floats
    low: Floats
    """Shaped (rows, stations). Infinite at a node that bounds none of the area."""
    high: Floats
    """Minus infinity there."""
    slowness: Floats | float = 1.0
    """How many times as long as on a straight the vehicle takes over each station."""

    @staticmethod
    def over(shape: shapely.Geometry, ground: Ground, spine: Points, left: Points, offsets: Floats) -> "Ribbon":
        """`shape` is the area, widened by the diagonal of the lattice."""
        nodes = spine + offsets[:, None] * left
        low, high = ground.bounds(nodes)
        if np.ptp(np.angle(left / left[0])) > 1e-9:
            # Beside a bend the scanner meets a node a little before or after its station.
            low, high = -_half_a_step_on(-low), _half_a_step_on(high)
        shapely.prepare(shape)
        inside = shapely.intersects_xy(shape, nodes.real, nodes.imag)
        return Ribbon(spine, left, offsets, np.where(inside, low, np.inf), np.where(inside, high, -np.inf))

    @cached_property
    def is_area(self) -> Flags:
        return np.isfinite(self.high)

    def way(self, offset: float) -> Points:
        return self.spine + offset * self.left

    def band(self, rows: slice, offset: float, sight: Sight) -> Band:
        """For a line at this offset that answers for these rows. It is open where they hold none of the area."""
        low, high = self.low[rows].min(axis=0), self.high[rows]
        aside, half_strip = self.offsets[rows, None] - offset, np.array(sight.half_strip)
        if sight.banking:
            bend = self._mean_curvature / np.maximum(1 - offset * self._mean_curvature, 0.1)
            inward = np.arctan(sight.banking.radius * bend) * np.sign(aside)
            half_strip = np.minimum(half_strip, np.tan(np.clip(sight.banking.half_angle - inward, 0.01, 1.5)))
        in_view = (high + np.abs(aside) / half_strip).max(axis=0)
        floor = np.maximum(in_view, sight.floor(low, high.max(axis=0)))
        band = Band(distances_along(self.way(offset)), floor, low + sight.height)
        return band if math.isinf(sight.dense_depth) else self._with_dense_rim(band, rows, offset, sight)

    def beside(self, first: int, last: int) -> "Ribbon":
        """Only these rows."""
        rows = slice(first, last + 1)
        return replace(self, offsets=self.offsets[rows], low=self.low[rows], high=self.high[rows])

    def part(self, first: int, last: int, beyond: float) -> "Ribbon":
        """With only the area between these stations, and at least `beyond` metres more of the spine at each end."""
        distances = distances_along(self.spine)
        start = max(int(distances.searchsorted(distances[first] - beyond)) - 2, 0)
        kept = slice(start, int(distances.searchsorted(distances[last] + beyond)) + 2)
        is_own = np.isin(np.arange(len(distances))[kept], np.arange(first, last + 1))
        low, high = np.where(is_own, self.low[:, kept], np.inf), np.where(is_own, self.high[:, kept], -np.inf)
        return Ribbon(self.spine[kept], self.left[kept], self.offsets, low, high, (self.slowness + 0 * distances)[kept])

    def strip(self, rows: slice, offset: float, stations: slice, altitudes: Floats) -> Strip:
        """What a line at these altitudes answers for, with the cuts at which it comes nearest to each limit."""
        cuts = self.is_area[rows, stations].any(axis=0)
        ground, altitudes = self.high[rows, stations][:, cuts], altitudes[cuts]
        low, high = self.low[rows, stations].min(axis=0)[cuts], ground.max(axis=0)
        height, relief, headroom = altitudes - low, high - low, altitudes - high
        aside = (np.abs(self.offsets[rows, None] - offset) / (altitudes - ground)).max(axis=0)
        nearest = {int(np.argmax(values)) for values in (height, -height, -headroom, relief / headroom, aside)}
        table = np.column_stack([height, relief, 2 * aside * headroom])[sorted(nearest)].tolist()
        width = float(np.ptp(self.offsets[rows]))
        sections, middle = tuple(Section(*cut) for cut in table), float(self.offsets[rows][[0, -1]].mean())
        return Strip(width, float(low.min()), float(high.max()), sections, aside=middle - offset)

    def thin_nodes(self, rows: slice, offset: float, altitudes: Floats, dense_depth: float) -> tuple[Points, Floats]:
        """Those at the rim that a line at these altitudes leaves short of the density, and the m² of each."""
        depth = np.where(self.is_area[rows], altitudes - self.low[rows], np.nan)
        nodes = self.spine + self.offsets[rows, None] * self.left
        spacing = np.abs(np.gradient(nodes, axis=1))
        faster = spacing / np.abs(np.gradient(self.way(offset))) / self.slowness
        # At depth d and offset u, the density is that of depth d + u² / d straight beneath.
        is_thin = (depth + (self.offsets[rows, None] - offset) ** 2 / depth) * faster > 1.01 * dense_depth
        is_thin &= self._is_rim(rows, offset)
        return nodes[is_thin], spacing[is_thin] * (self.offsets[1] - self.offsets[0])

    def _is_rim(self, rows: slice, offset: float) -> Flags:
        """The rows between a line and the ribbon's edge, where no other swath helps. Shaped (rows, 1)."""
        offsets = self.offsets[rows, None]
        on_the_right = (offsets[0] == self.offsets[0]) & (offsets <= offset)
        return np.asarray(on_the_right | (offsets[-1] == self.offsets[-1]) & (offsets >= offset))

    def _with_dense_rim(self, band: Band, rows: slice, offset: float, sight: Sight) -> Band:
        """Pulses thin out towards a swath's edge, and on the outside of a curve."""
        offsets, is_rim = self.offsets[rows, None], self._is_rim(rows, offset) & self.is_area[rows]
        bend = self._mean_curvature
        faster = (1 - offsets * bend) / np.maximum(1 - offset * bend, 0.1) / self.slowness
        middle = sight.dense_depth / (1 + sight.curve_weight * np.maximum(faster - 1, 0)) / 2
        spare = middle**2 - (offsets - offset) ** 2
        either_way = np.sign(spare) * np.sqrt(np.abs(spare))
        floor = np.where(is_rim, self.high[rows] + middle - either_way, -np.inf).max(axis=0)
        top = np.where(is_rim, self.low[rows] + middle + either_way, np.inf).min(axis=0)
        return Band(band.stations, np.maximum(band.floor, floor), np.minimum(band.top, top))

    @cached_property
    def _mean_curvature(self) -> Floats:
        """Of the spine, over the ribbon's width: a short arc is over before it thins a whole cell of ground."""
        distances, angles = distances_along(self.spine), np.unwrap(np.angle(self.left))
        half = max(float(self.offsets[-1]), 20.0)
        before, after = (np.interp(distances + shift, distances, angles) for shift in (-half, half))
        return np.asarray((after - before) / (2 * half))


def _half_a_step_on(heights: Floats) -> Floats:
    """The highest within half a station to either side."""
    between = (heights[:, 1:] + heights[:, :-1]) / 2
    before, after = np.c_[heights[:, :1], between], np.c_[between, heights[:, -1:]]
    return np.asarray(np.maximum.reduce([heights, before, after]))
