"""Every limit bounds the height from above or from below, so each choice of dials leaves a window of heights."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from lidarplan.arrays import Floats, Ints
from lidarplan.model.constraints import Constraint
from lidarplan.model.scan import Scan
from lidarplan.model.settings import Settings, at_or_below
from lidarplan.model.spacing import even_heights, even_spacing
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.dials import Dials

_ANY = np.ones((1, 1))
"""Stands in for a height or a scan rate where the answer does not depend on it."""
_ROUNDING = 1e-11


@dataclass(frozen=True)
class Windows:
    """Each array is shaped (choices, members)."""

    pulse_mode: Ints
    pulse_rate: Floats
    half_angle: Floats
    scan_rate: Floats
    lowest: Floats
    highest: Floats
    spacing: Floats
    """Of the lines, from the highest height; 0 where the window is shut."""
    shortfall: Floats
    """The sum of the shares by which limits are missed; 0 where the window is open."""

    @property
    def dials(self) -> Dials:
        return Dials(self.pulse_mode, self.pulse_rate, self.half_angle)

    @property
    def score(self) -> Floats:
        """Ranks the open windows by their spacing, and below them the shut ones by how nearly they are open."""
        return self.spacing - self.shortfall

    def joined(self, other: "Windows") -> "Windows":
        return Windows(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))

    def chosen(self, choices: Ints) -> "Windows":
        """One choice for each member, shaped (1, members)."""
        members = np.arange(len(choices))
        return Windows(*(array[choices, members][None] for array in vars(self).values()))


@dataclass(frozen=True)
class _Bounds:
    """A window while limits are applied to it."""

    lowest: Floats
    highest: Floats
    unmendable: Floats
    """The shortfall of the limits in which the height has no part."""


class WindowFinder:
    """For members with given speeds, shaped (members,), and headings, shaped (blocks, members).

    Scans are shaped (choices, blocks, members). The worst block then decides.
    """

    def __init__(self, survey: Survey, speed: Floats, headings: Floats, relief: Floats) -> None:
        self._mission, self._layout, self._constraints = survey.mission, survey.layout, survey.constraints
        self._survey = survey
        self._speed, self._headings, self._relief = speed, headings, relief
        self.usual_relief = survey.layout.usual_relief(survey.blocks[0], headings[0])

    def windows(self, dials: Dials) -> Windows:
        """Each choice with the scan rate that leaves it the widest spacing."""
        zeros = np.zeros((len(dials), len(self._speed)))
        on_scan_rate = [constraint for constraint in self._constraints if constraint.on_scan_rate]
        others = [constraint for constraint in self._constraints if not constraint.on_scan_rate]
        scan = self.scan(dials, _ANY, _ANY)
        bounds = self._within(_Bounds(zeros, zeros + np.inf, zeros), others, scan)

        # Only the two scan rates beside the most even one can leave the highest height feasible.
        scan_rates = self._even_scan_rates(dials, np.maximum(bounds.highest, 1))
        found = []
        for scan_rate in scan_rates if on_scan_rate else scan_rates[:1]:
            own = self._within(bounds, on_scan_rate, self.scan(dials, scan_rate, _ANY))
            shortfall = own.unmendable + np.maximum(own.lowest - own.highest, 0) / np.maximum(own.lowest, 1)
            is_open = shortfall <= _ROUNDING
            highest, spacing = self._widest(scan, own)
            found.append(
                Windows(
                    pulse_mode=np.broadcast_to(dials.pulse_mode, zeros.shape),
                    pulse_rate=np.broadcast_to(dials.pulse_rate, zeros.shape),
                    half_angle=np.broadcast_to(dials.half_angle, zeros.shape),
                    scan_rate=np.broadcast_to(scan_rate, zeros.shape),
                    lowest=own.lowest,
                    highest=highest,
                    spacing=np.where(is_open, spacing, 0),
                    shortfall=np.where(is_open, 0, shortfall),
                )
            )
        return found[0] if len(found) == 1 else _better_of(*found)

    def most_even_scan_rate(self, window: Windows, height: Floats) -> Floats:
        """For one window and height of each member, shaped (1, members). Returns (members,)."""
        height = np.maximum(height, 1)
        choices = np.concatenate([window.scan_rate, *self._even_scan_rates(window.dials, height)])
        ratio = height[:, None] / self.scan(window.dials, choices, height).even_height
        rounded_down = ratio * (1 - self._layout.rounding_loss / height)
        mismatch = np.maximum(np.abs(1 - ratio), np.abs(1 - rounded_down)).max(axis=1)
        return np.asarray(choices[mismatch.argmin(axis=0), np.arange(choices.shape[1])])

    def scan(self, dials: Dials, scan_rate: Floats, height: Floats) -> Scan:
        """The arguments are shaped (choices, members), or broadcast to that."""
        settings = Settings(
            height=height[:, None],
            speed=self._speed,
            headings=self._headings,
            half_angle=dials.half_angle[:, None],
            scan_rate=scan_rate[:, None],
            pulse_rate=dials.pulse_rate[:, None],
            pulse_mode=dials.pulse_mode[:, None],
        )
        return self._survey.scan_over(settings, self._relief)

    def _widest(self, scan: Scan, bounds: _Bounds) -> tuple[Floats, Floats]:
        """The height within the bounds that allows the widest spacing, and that spacing."""
        if not scan.counts_all_swaths:
            return bounds.highest, scan.strip_per_height[:, 0] * (bounds.highest - self.usual_relief)
        lower = [self._layout.height_at_or_below(height[:, 0]) for height in even_heights(scan)]
        heights = np.array([bounds.highest] * (len(lower) + 1))
        for row, height in zip(heights[1:], lower, strict=True):
            np.copyto(row, height, where=(height >= bounds.lowest) & (height < bounds.highest))
        tried = replace(scan.settings, height=np.maximum(heights, 1)[:, :, None])
        spacings = even_spacing(replace(scan, settings=tried, relief=self.usual_relief))[:, :, 0]
        best = spacings.argmax(axis=0)[None]
        return np.take_along_axis(heights, best, 0)[0], np.take_along_axis(spacings, best, 0)[0]

    def _within(self, bounds: _Bounds, constraints: Iterable[Constraint], scan: Scan) -> _Bounds:
        lowest, highest, unmendable = bounds.lowest, bounds.highest, bounds.unmendable
        for constraint in constraints:
            if constraint.heights is None:
                unmendable = unmendable + _worst_block(np.maximum, np.maximum(constraint.excess(scan), 0))
                continue
            at_least, at_most = constraint.heights(scan, constraint.limit(scan))
            if isinstance(at_least, np.ndarray) or at_least > 0:
                lowest = np.maximum(lowest, _worst_block(np.maximum, at_least) + self._layout.rounding_loss)
            if isinstance(at_most, np.ndarray) or at_most < np.inf:
                highest = np.minimum(highest, _worst_block(np.minimum, at_most))
        return _Bounds(lowest, self._layout.height_at_or_below(highest), unmendable)

    def _even_scan_rates(self, dials: Dials, height: Floats) -> list[Floats]:
        """The dial's values beside the rate that spaces the points evenly, each shaped (choices, members)."""
        sensor = self._mission.sensor
        fastest = at_or_below(sensor.scan_rate, (sensor.max_scan_product or np.inf) / dials.half_angle)
        # A line that is rounded down to an altitude step lies half a step lower on average.
        usual_height = np.maximum(height - self._layout.rounding_loss / 2, height / 2)
        even = self.scan(dials, _ANY, usual_height).even_scan_rate
        slower = np.minimum(at_or_below(sensor.scan_rate, (even.min(axis=1) + even.max(axis=1)) / 2), fastest)
        return [slower, np.minimum(slower + sensor.scan_rate.step, fastest)] if sensor.scan_rate.step else [slower]


def _worst_block(worst: np.ufunc, values: Floats | float) -> Floats:
    """Reduces the last axis but one, where there is one."""
    array = np.asarray(values)
    if array.ndim < 2:
        return array
    return array[..., 0, :] if array.shape[-2] == 1 else np.asarray(worst.reduce(array, axis=-2))


def _better_of(first: Windows, second: Windows) -> Windows:
    takes_second = second.score > first.score
    pairs = zip(vars(first).values(), vars(second).values(), strict=True)
    return Windows(*(np.where(takes_second, b, a) for a, b in pairs))
