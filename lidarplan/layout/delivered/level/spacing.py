"""Chooses where across a block its level lines lie, as a shortest path from one side to the other.

A step of the path is a pair of neighbouring lines. It costs their time, and a price for the ground between them that
is short of the density, judged as if the lines beyond lay at the same spacing. Each price gives one proposal.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lidarplan.arrays import Flags, Floats, Ints
from lidarplan.layout.delivered.demand import Demand
from lidarplan.layout.delivered.level.footprints import Footprints
from lidarplan.layout.delivered.level.ground import Ground

PRICES = np.geomspace(0.15, 150, 24)
"""Of ground that is short of the density, as multiples of what it costs to fly as much ground."""


@dataclass(frozen=True)
class Places:
    """Where a line may lie: one entry for each of a run of columns."""

    columns: Ints
    is_open: Flags
    """Where none of the block is near, the path passes without a line."""
    altitudes: Floats
    lowest: Floats
    """The ground that the line is the full height above."""
    seconds: Floats
    """On the line; more where it seems to have no way in, and infinite where it cannot be flown."""


@dataclass(frozen=True)
class Timing:
    """A guess at the seconds that lines cost."""

    pace: float
    """Seconds for a metre, both directions averaged."""
    turn: float
    climb_rate: float

    def turns(self, rises: Floats) -> Floats:
        return np.asarray(np.maximum(self.turn, np.abs(rises) / self.climb_rate))


@dataclass(frozen=True)
class Proposal:
    lines: tuple[int, ...]
    """Indices of the places."""
    short_share: float
    """Of the block."""


def proposals(
    ground: Ground, places: Places, footprints: Footprints, spacings: Ints, demand: Demand, timing: Timing
) -> list[Proposal]:
    """The distinct ones, fastest first; none where no lines can serve the block. `spacings` are in columns."""
    seconds, short = _steps(ground, places, footprints, spacings, demand, timing)
    flyable = places.is_open & np.isfinite(places.seconds)
    if not flyable.any():
        return []
    whole_flight = (np.median(places.seconds[flyable]) + timing.turn) * places.is_open.sum() / np.median(spacings)
    prices = whole_flight * (PRICES if demand.density else PRICES[:1])

    count, longest = len(places.columns), int(spacings.max())
    # Shaped (places, prices). The path may start anywhere in the empty columns before the block.
    least = np.full((count, len(prices)), np.inf)
    least[:longest] = 0
    choice = np.zeros((count, len(prices)), np.intp)
    steps = np.arange(len(spacings))
    for place in range(longest, count):
        before = place - spacings
        costs = seconds[steps, before, None] + short[steps, before, None] * prices + least[before]
        choice[place], least[place] = costs.argmin(axis=0), costs.min(axis=0)

    found = []
    for number in range(len(prices)):
        place = count - longest + int(least[-longest:, number].argmin())
        if np.isinf(least[place, number]):
            return []
        path, short_share = [], 0.0
        while place >= longest:
            step = choice[place, number]
            place -= int(spacings[step])
            short_share += float(short[step, place])
            path.append(place)
        found.append(Proposal(tuple(place for place in path[::-1] if places.is_open[place]), short_share))
    return list({proposal.lines: proposal for proposal in found}.values())


def _steps(
    ground: Ground, places: Places, footprints: Footprints, spacings: Ints, demand: Demand, timing: Timing
) -> tuple[Floats, Floats]:
    """The seconds and the share of the block that is short for each step, shaped (spacings, places stepped from).

    The seconds are infinite where a step breaks a limit.
    """
    is_open, count = places.is_open, len(places.columns)
    flown = is_open[:, None]
    density, seen = footprints.density * flown, (footprints.seen & flown).view(np.uint8)
    right, left = _served_widths(ground, places, footprints.served & flown)
    # Cells outside the block start with plenty.
    plenty = np.where(ground.touched, 0, np.inf).astype(np.float32)
    enough_swaths = np.where(np.isfinite(ground.low), 0, demand.swaths).astype(np.uint8)
    on_lines, cells = np.where(is_open, places.seconds, 0), max(int(ground.touched.sum()), 1)

    seconds = np.full((len(spacings), count), np.inf)
    short = np.zeros(seconds.shape)
    for number, spacing in enumerate(spacings.tolist()):
        a, b = slice(0, count - spacing), slice(spacing, count)
        holds = (left[a] + right[b] >= spacing).all(axis=1)
        if demand.swaths > 1:
            holds &= _between(enough_swaths, seen, places, spacing).min(axis=0).min(axis=1) >= demand.swaths
        if demand.density:
            landed = _between(plenty, density, places, spacing)
            holds &= landed.min(axis=0).min(axis=1) >= demand.least_density
            is_short = (landed < demand.density).view(np.uint8)
            short[number, a] = is_short.sum(axis=0, dtype=np.uint16).sum(axis=1) / cells
        rises = (places.altitudes[b] - places.altitudes[a]) * (is_open[a] & is_open[b])
        turns = timing.turns(rises) * (1.0 * is_open[a] + is_open[b]) / 2
        seconds[number, a] = np.where(holds, (on_lines[a] + on_lines[b]) / 2 + turns, np.inf)
    return seconds, short


def _served_widths(ground: Ground, places: Places, served: Flags) -> tuple[Ints, Ints]:
    """For how many columns to its right and to its left a line leaves none of the block unserved, in each row."""
    half = len(served) // 2
    cells = places.columns + np.arange(-half, half)[:, None]
    unserved = np.isfinite(ground.low)[cells] & ~served
    right, left = (
        np.where(side.any(axis=0), side.argmax(axis=0), half) for side in (unserved[:half][::-1], unserved[half:])
    )
    return right, left


def _between(start: np.ndarray, each: np.ndarray, places: Places, spacing: int) -> np.ndarray:
    """Adds up what evenly spaced lines give the cells between a place and the one `spacing` further on.

    `start` is shaped (columns, rows), `each` like a footprint, and the result (spacing, places stepped from, rows).
    """
    half, count = len(each) // 2, len(places.columns)
    steps = count - spacing
    windows = sliding_window_view(start[places.columns[0] :], spacing, axis=0)[:steps]
    total = np.moveaxis(windows, 2, 0).copy()
    for shift in range(-((half - 1) // spacing) * spacing, half + spacing, spacing):
        # The line `shift` columns on from each place reaches these of the cells, and exists for these places.
        first, last = max(shift - half, 0), min(shift + half, spacing)
        begin, end = max(-shift, 0), min(count - shift, steps)
        if first < last and begin < end:
            reached = each[first - shift + half : last - shift + half, begin + shift : end + shift]
            total[first:last, begin:end] += reached
    return total
