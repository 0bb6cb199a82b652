"""What level lines would deliver to the cells beside them."""

import math
from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Flags, Floats, Ints
from lidarplan.layout.delivered.demand import Scanner
from lidarplan.layout.delivered.level.ground import Ground
from lidarplan.layout.level.lines import rounded_down

ROUNDING = 1e-3
"""Metres, for heights in single precision."""


@dataclass(frozen=True)
class Footprints:
    """Arrays are shaped (cells across, lines, rows). A line lies in the middle of the first axis."""

    density: Floats
    seen: Flags
    """In the field of view and within range."""
    served: Flags
    """Seen with the overlap to spare, from a height at which every limit holds."""


@dataclass(frozen=True)
class LevelScan:
    """One member's scanner on level lines."""

    scanner: Scanner
    ground_speed: float
    """In the faster direction."""
    overlap: float
    height: float
    """Of a line above the lowest ground that it serves."""
    max_relief: float
    altitude_step: float | None
    fixed_altitude: float | None

    def half_swath(self, column_width: float) -> int:
        """In columns."""
        return math.ceil(self.height * self.scanner.tangent / column_width - 1e-6)

    def altitudes(self, ground: Ground, columns: Ints, widest: float, rows: slice) -> tuple[Floats, Floats]:
        """Of a line along these rows on each of these columns' edges, and the ground that it is the full height above.

        That is the lowest of the widest strip that the line could serve alone, up to `widest` metres.
        """
        if self.fixed_altitude is not None:
            altitudes = np.full(len(columns), self.fixed_altitude)
            return altitudes, altitudes - self.height
        out = np.arange(self.half_swath(ground.column_width))[:, None]
        lows, highs = ground.low[:, rows].min(axis=1), ground.high[:, rows].max(axis=1)
        low = np.minimum.accumulate(np.minimum(lows[columns + out], lows[columns - 1 - out]))
        high = np.maximum.accumulate(np.maximum(highs[columns + out], highs[columns - 1 - out]))
        known = np.isfinite(low)
        relief = np.where(known, high, 0) - np.where(known, low, 0)
        served = np.minimum(widest / 2, (1 - self.overlap) * self.scanner.tangent * (self.height - relief))
        fits = (out * ground.column_width < served) & (relief <= self.max_relief)
        furthest = np.maximum(fits.sum(axis=0) - 1, known.argmax(axis=0))
        lowest = low[furthest, np.arange(len(columns))].astype(float)
        lowest[~np.isfinite(lowest)] = lows.min()
        return rounded_down(lowest + self.height, self.altitude_step), lowest

    def footprints(self, ground: Ground, columns: Ints, altitudes: Floats, lowest: Floats) -> Footprints:
        half, width, scanner = self.half_swath(ground.column_width), ground.column_width, self.scanner
        out = np.arange(half + 1)[:, None]
        distances = np.asarray(out[..., None] * width, ground.low.dtype)
        above = np.asarray(altitudes[:, None], ground.low.dtype)

        def density_on(surface: Floats) -> Floats:
            right, left = (scanner.pulses_between(distances, above - surface[columns + side * out]) for side in (-1, 1))
            return np.concatenate([right[::-1], left], dtype=surface.dtype) / float(width * self.ground_speed)

        offsets = np.arange(-half, half)
        cells = columns + offsets[:, None]
        depth, headroom = above - ground.low[cells], above - ground.high[cells]
        # A cell counts only if its further edge does.
        aside = (np.maximum(offsets + 1, -offsets) * width)[:, None, None]
        needed = aside / scanner.tangent - ROUNDING
        in_range = np.sqrt(np.maximum(scanner.max_range**2 - aside**2, 0)) + ROUNDING
        seen = (headroom >= needed.astype(np.float32)) & (depth <= in_range.astype(np.float32))
        deepest = (altitudes - lowest)[:, None].astype(np.float32)
        served = seen & (headroom >= (needed / (1 - self.overlap)).astype(np.float32)) & (depth <= deepest + ROUNDING)
        served &= headroom >= deepest - float(self.max_relief + ROUNDING)
        densities = [density_on(surface) for surface in ground.surfaces]
        return Footprints(np.minimum(*densities) if densities[1:] else densities[0], seen, served)
