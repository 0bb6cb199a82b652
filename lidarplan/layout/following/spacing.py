"""The strips across a straight ribbon that cover it in the least time.

Every run of rows is tried as a strip. The fastest set of them is then a shortest path across the rows.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lidarplan.arrays import Flags, Floats, Ints
from lidarplan.flight.airspace import SLACK
from lidarplan.layout.following.line import Layer, NoAltitudeError
from lidarplan.layout.following.rates import Rates, under_slope

PLACES = np.array([0.5, 0.25, 0.75, 0.0, 1.0])
"""Where a line is tried, as shares of the offsets from which all of its strip is in view."""
TIGHT_BAND = 0.1
"""The share of a line's time that the kinks in its profile are taken to cost where its band has no room at all."""
ROOMY = 0.15
"""A band this deep, as a share of the height, needs few kinks."""
BATCH = 1_000_000
"""Strips times stations that are timed at once."""


class Choice(NamedTuple):
    """Rows of the ribbon."""

    first: int
    last: int
    line: int


@dataclass(frozen=True)
class _Tried:
    """Strips that can be flown. The bands are shaped (strips, stations), and the rest (strips,)."""

    first: Ints
    last: Ints
    line: Ints
    length: Floats
    floor: Floats
    top: Floats


class Spacer:
    def __init__(self, layer: Layer, rates: Rates, pace: float, turn: float) -> None:
        """`pace` is the seconds for a metre of level line, and `turn` those that each line adds."""
        self._layer, self._rates, self._pace, self._turn = layer, rates, pace, turn
        ribbon = layer.ribbon
        self._step = float(abs(ribbon.spine[1] - ribbon.spine[0]))
        self._row_step = float(ribbon.offsets[1] - ribbon.offsets[0])
        distances = self._step * np.arange(len(ribbon.spine))
        clear = [layer.airspace.band(ribbon.way(offset), distances) for offset in ribbon.offsets.tolist()]
        rise = layer.climbing.steepest_climb * self._step
        self._safe = np.array([band.floor for band in clear], np.float32)
        self._ceiling = under_slope(np.array([band.top for band in clear]), rise).astype(np.float32)
        self._top = under_slope(ribbon.low + layer.sight.height, rise).astype(np.float32)

    def fastest(self, first: int, last: int) -> list[Choice]:
        """Of the rows from `first` to `last`. Where there is no room for both leads, a line may have only one."""
        try:
            return self._fastest(first, last, self._layer.lead)
        except NoAltitudeError:
            if not self._layer.lead:
                raise
            return self._fastest(first, last, 0.0)

    def _fastest(self, first: int, last: int, lead: float) -> list[Choice]:
        rows = len(self._safe)
        widest = round(2 * self._layer.sight.reach / self._row_step)
        seconds, lines = np.full((rows, widest + 1), np.inf), np.zeros((rows, widest + 1), np.intp)
        for tried in _in_batches(self._tried(widest, lead)):
            place = tried.last, tried.last - tried.first
            seconds[place], lines[place] = self._seconds(tried), tried.line

        total, widths = np.full(rows, np.inf), np.zeros(rows, np.intp)
        total[first] = 0
        for row in range(first + 1, last + 1):
            options = np.arange(1, min(widest, row - first) + 1)
            through = total[row - options] + seconds[row, options]
            total[row], widths[row] = through.min(), options[through.argmin()]
        if np.isinf(total[last]):
            raise self._no_altitude(int(np.flatnonzero(np.isfinite(total))[-1]))
        chosen = []
        while last > first:
            chosen.append(Choice(last - int(widths[last]), last, int(lines[last, widths[last]])))
            last = chosen[-1].first
        return chosen[::-1]

    def _tried(self, widest: int, lead: float) -> Iterator[_Tried]:
        """Width by width. Each array holds the worst of the rows of the strip that starts at its own row."""
        ribbon, sight = self._layer.ribbon, self._layer.sight
        aside = np.arange(len(ribbon.offsets), dtype=np.float32)[:, None] * (self._row_step / sight.half_strip)
        own_high = ribbon.high.astype(np.float32)
        # Ground to the left of a line is in view from `left - aside[line]` up, and to its right `right + aside[line]`.
        own = own_high, own_high + aside, own_high - aside, ribbon.low.astype(np.float32), self._top
        own_flown = _widened(ribbon.is_area, int(np.ceil(lead / self._step)))
        high, left, right, low, top = own
        flown = own_flown
        for width in range(1, min(widest, len(aside) - 1) + 1):
            high, left, right = (np.maximum(a[:-1], b[width:]) for a, b in zip((high, left, right), own, strict=False))
            low, top = np.minimum(low[:-1], own[3][width:]), np.minimum(top[:-1], own[4][width:])
            flown = flown[:-1] | own_flown[width:]

            with np.errstate(invalid="ignore"):
                least = np.ceil((left - top).max(axis=1) / aside[1, 0] - 1e-3)
                most = np.floor((top - right).min(axis=1) / aside[1, 0] + 1e-3)
            starts = np.arange(len(top))
            least, most = np.maximum(least, starts - widest // 4), np.minimum(most, starts + width + widest // 4)
            least, most = least.clip(0), most.clip(max=len(aside) - 1)
            first = np.flatnonzero(least <= most)
            lines = np.rint(least[first] + PLACES[:, None] * (most - least)[first]).astype(np.intp)

            # From here on, shaped (places, strips, stations).
            floor = np.maximum(left[first] - aside[lines], right[first] + aside[lines])
            floor = np.maximum(np.maximum(floor, self._safe[lines]), sight.floor(low[first], high[first]))
            floor = np.where(flown[first], floor, -np.inf)
            tops = np.where(flown[first], np.minimum(top[first], self._ceiling[lines]), np.inf)
            with np.errstate(invalid="ignore"):
                room = np.nan_to_num((tops - floor).min(axis=2), nan=-1.0)
            fits = np.flatnonzero(room.max(axis=0) >= -1e3 * SLACK)
            best = room.argmax(axis=0)[fits], fits
            first = first[fits]
            length = np.isfinite(high[first]).sum(axis=1) * self._step
            yield _Tried(first, first + width, lines[best], length, floor[best], tops[best])

    def _seconds(self, tried: _Tried) -> Floats:
        tightness = (1 - (tried.top - tried.floor) / (ROOMY * self._layer.sight.height)).clip(0)
        level = (tried.length + TIGHT_BAND * (tightness**2).sum(axis=1) * self._step) * self._pace
        delay = self._rates.delay(tried.floor, tried.top, self._step * self._pace)
        return np.where(tried.length > 0, level + delay + self._turn, 0.0)

    def _no_altitude(self, row: int) -> NoAltitudeError:
        """For the first row beyond which no strip reaches."""
        ribbon, sight = self._layer.ribbon, self._layer.sight
        rows = slice(row, row + 2)
        floor = np.maximum(ribbon.band(rows, ribbon.offsets[row], sight).floor, self._safe[row])
        lacking = floor - np.minimum(self._top[rows].min(axis=0), self._ceiling[row])
        station = np.argmax(np.where(ribbon.is_area[rows].any(axis=0), lacking, -np.inf))
        return NoAltitudeError(complex(ribbon.way(ribbon.offsets[row])[station]), sight.height)


def _widened(flags: Flags, stations: int) -> Flags:
    """True also within so many stations of a true one."""
    counts = np.cumsum(np.pad(flags, ((0, 0), (stations + 1, stations))), axis=1)
    return np.asarray(counts[:, 2 * stations + 1 :] > counts[:, : -2 * stations - 1])


def _in_batches(tried: Iterator[_Tried]) -> Iterator[_Tried]:
    def joined(parts: list[_Tried]) -> _Tried:
        return _Tried(
            *(np.concatenate(column) for column in zip(*(vars(part).values() for part in parts), strict=True))
        )

    batch: list[_Tried] = []
    for part in tried:
        if sum(each.floor.size for each in batch) > BATCH:
            yield joined(batch)
            batch = []
        batch.append(part)
    yield joined(batch)
