"""The strips across a straight ribbon that cover it in the least time.

It is a beam search. From each of a few partial layouts it tries one more strip of every width, and goes on with a few
of the results: from the one that gets furthest down to those that leave their lines room for a smoother profile.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lidarplan.arrays import Flags, Floats, Ints
from lidarplan.layout.following.line import Layer, NoAltitudeError
from lidarplan.layout.following.rates import Rates, under_slope


@dataclass(frozen=True)
class SpacingConfig:
    beam: int = 7
    """Partial layouts that go on."""
    beam_width: float = 0.25
    """They may fall this share of the widest strip behind the one that covers the most ground in a second."""
    places: tuple[float, ...] = (0.5, 0.1, 0.9)
    """Where a line is tried, as shares of the offsets from which all of its strip is in view."""
    tight_band: float = 0.03
    """The share of a line's time that the kinks in its profile are taken to cost where its band has no room at all."""
    roomy_band: float = 0.15
    """A band this deep, as a share of the height, needs few kinks."""


SPACING = SpacingConfig()
ROUNDING = 1e-3
"""Metres. The search works in single precision."""


class Choice(NamedTuple):
    """Rows of the ribbon."""

    first: int
    last: int
    line: int


@dataclass(frozen=True)
class _Partial:
    """Strips that cover the ribbon up to a row."""

    row: int
    seconds: float = 0.0
    strips: tuple[Choice, ...] = ()


class Spacer:
    def __init__(self, layer: Layer, rates: Rates, pace: float, turn: float) -> None:
        """`pace` is the seconds for a metre of level line, and `turn` those that each line adds."""
        self._layer, self._rates, self._pace, self._turn = layer, rates, pace, turn
        ribbon = layer.ribbon
        self._step = float(abs(ribbon.spine[1] - ribbon.spine[0]))
        row_step = float(ribbon.offsets[1] - ribbon.offsets[0])
        self._widest = round(2 * layer.sight.reach / row_step)
        self._per_row = np.float32(row_step / layer.sight.half_strip)
        """The height that brings one more row into view."""
        stations, rise = np.abs(ribbon.spine - ribbon.spine[0]), layer.climbing.steepest_climb * self._step
        clear = layer.airspace.band(ribbon.spine, stations, shifts=ribbon.offsets * ribbon.left[0])
        tops = under_slope(clear.top, rise), under_slope(ribbon.low + layer.sight.height, rise)
        self._safe, self._low, self._high, self._ceiling, self._top = (
            heights.astype(np.float32) for heights in (clear.floor, ribbon.low, ribbon.high, *tops)
        )
        self._covered = np.cumsum(ribbon.is_area.sum(axis=1))

    def fastest(self, first: int, last: int) -> list[Choice]:
        """Over the rows from `first` to `last`. Where there is no room for both leads, a line may have only one."""
        try:
            return self._fastest(first, last, self._layer.lead)
        except NoAltitudeError:
            if not self._layer.lead:
                raise
            return self._fastest(first, last, 0.0)

    def _fastest(self, first: int, last: int, lead: float) -> list[Choice]:
        is_flown = _widened(self._layer.ribbon.is_area, int(np.ceil(lead / self._step)))
        beam, best, furthest = [_Partial(first)], _Partial(last, np.inf), first
        while beam:
            furthest = max(furthest, beam[-1].row)
            longer = self._with_one_more(beam, last, is_flown)
            if longer and longer[-1].row == last:
                best = min(best, longer.pop(), key=lambda partial: partial.seconds)
            beam = self._thinned([partial for partial in longer if partial.seconds + self._turn < best.seconds])
        if not best.strips:
            raise self._no_altitude(furthest)
        return list(best.strips)

    def _with_one_more(self, beam: list[_Partial], last: int, is_flown: Flags) -> list[_Partial]:
        """By their rows, without those that another beats on both rows and seconds."""
        starts = np.array([partial.row for partial in beam])
        parent, ends, lines, seconds = self._strips(starts, last, is_flown)
        seconds += np.array([partial.seconds for partial in beam])[parent]
        longer: list[_Partial] = []
        for index in np.lexsort((seconds, -ends)).tolist():
            if not longer or seconds[index] < longer[-1].seconds:
                before = beam[parent[index]]
                strip = Choice(before.row, int(ends[index]), int(lines[index]))
                longer.append(_Partial(strip.last, float(seconds[index]), (*before.strips, strip)))
        return longer[::-1]

    def _thinned(self, partials: list[_Partial]) -> list[_Partial]:
        if not partials:
            return []
        rows = np.array([partial.row for partial in partials])
        pace = self._covered[rows] / np.maximum([partial.seconds for partial in partials], 1e-9)
        least = rows[pace.argmax()] - SPACING.beam_width * self._widest
        # More densely towards the furthest, since those may save a whole line.
        wanted = rows[-1] - (rows[-1] - least) * np.linspace(1, 0, SPACING.beam) ** 1.5
        return [partials[index] for index in np.unique(np.abs(rows - wanted[:, None]).argmin(axis=1)).tolist()]

    def _strips(self, starts: Ints, last: int, is_flown: Flags) -> tuple[Ints, Ints, Ints, Floats]:
        """All that can be flown from these rows: for each its start's index, its last row, its line and its time."""
        # Shaped (starts, widths, stations): the worst of the rows so far.
        rows = np.minimum(starts[:, None] + np.arange(self._widest + 1), last)
        aside = (np.arange(self._widest + 1, dtype=np.float32) * self._per_row)[:, None]
        ground = self._high[rows]
        high, left, right = (_running(np.maximum, heights) for heights in (ground, ground + aside, ground - aside))
        low, top = _running(np.minimum, self._low[rows]), _running(np.minimum, self._top[rows])
        is_flown = _running(np.logical_or, is_flown[rows])

        # A line so many rows from the start sees the ground on its left from `left - aside` up, and so on the right.
        width, spare = np.arange(self._widest + 1), self._widest // 4
        least = np.maximum(np.ceil(((left - top).max(axis=2) - ROUNDING) / self._per_row), -spare)
        most = np.minimum(np.floor(((top - right).min(axis=2) + ROUNDING) / self._per_row), width + spare)
        strip = np.nonzero((least <= most) & (width > 0) & (starts[:, None] + width <= last))
        beside = np.rint(least[strip] + np.array(SPACING.places)[:, None] * (most - least)[strip]).astype(np.intp)
        lines = starts[strip[0]] + beside

        # Shaped (places, strips, stations).
        line_aside = beside.astype(np.float32)[:, :, None] * self._per_row
        floor = np.maximum(left[strip] - line_aside, right[strip] + line_aside)
        np.maximum(floor, self._layer.sight.floor(low[strip], high[strip]), out=floor)
        np.maximum(floor, np.where(is_flown[strip], self._safe[lines], -np.inf), out=floor)
        top = np.minimum(top[strip], np.where(is_flown[strip], self._ceiling[lines], np.inf))
        with np.errstate(invalid="ignore"):
            room = np.nan_to_num((top - floor).min(axis=2), nan=-1.0)
        fits = np.flatnonzero(room.max(axis=0) >= -ROUNDING)
        best, strip = (room.argmax(axis=0)[fits], fits), (strip[0][fits], strip[1][fits])
        length = np.isfinite(high[strip]).sum(axis=1) * self._step
        return strip[0], rows[strip], lines[best], self._seconds(length, floor[best], top[best])

    def _seconds(self, length: Floats, floor: Floats, top: Floats) -> Floats:
        """(strips,) and two of (strips, stations) in, (strips,) out."""
        tightness = (1 - (top - floor) / (SPACING.roomy_band * self._layer.sight.height)).clip(0)
        level = (length + SPACING.tight_band * (tightness**2).sum(axis=1) * self._step) * self._pace
        return np.where(length > 0, level + self._rates.delay(floor, top, self._step * self._pace) + self._turn, 0.0)

    def _no_altitude(self, row: int) -> NoAltitudeError:
        """For the row beyond which no strip reaches."""
        ribbon, sight = self._layer.ribbon, self._layer.sight
        rows = slice(row, row + 2)
        floor = np.maximum(ribbon.band(rows, ribbon.offsets[row], sight).floor, self._safe[row])
        lacking = floor - np.minimum(self._top[rows].min(axis=0), self._ceiling[row])
        station = np.argmax(np.where(ribbon.is_area[rows].any(axis=0), lacking, -np.inf))
        return NoAltitudeError(complex(ribbon.way(ribbon.offsets[row])[station]), sight.height)


def _running(worst: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
    """The worst so far, along the second of three axes. `accumulate` is several times slower there."""
    values = values.copy()
    for index in range(1, values.shape[1]):
        worst(values[:, index], values[:, index - 1], out=values[:, index])
    return values


def _widened(flags: Flags, stations: int) -> Flags:
    """True also within so many stations of a true one."""
    counts = np.cumsum(np.pad(flags, ((0, 0), (stations + 1, stations))), axis=1)
    return np.asarray(counts[:, 2 * stations + 1 :] > counts[:, : -2 * stations - 1])
