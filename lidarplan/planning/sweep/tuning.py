"""For given speeds and headings, the height and scanner settings that allow the widest strips.

Every limit bounds the height from above or below, so each choice of dials leaves a window of heights.
"""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace

import numpy as np

from lidarplan.arrays import Floats, Ints
from lidarplan.model.constraints import Constraint
from lidarplan.model.scan import Scan
from lidarplan.model.settings import Settings, at_or_below, levels
from lidarplan.planning.survey import Survey
from lidarplan.spec.values.named_types import Range

ANGLE_GRID, RATE_GRID = 40, 12
"""Dials with more values than these are sampled, and then searched more closely around the best."""
ZOOMS = 7
BATCH = 30_000


@dataclass(frozen=True)
class Tuned:
    settings: Settings
    merit: Floats
    """The line spacing in metres; where no setting is feasible, a negative measure of how far the best one is off."""


@dataclass(frozen=True)
class _Windows:
    """A row per choice of dials, a column per member."""

    pulse_mode: Ints
    pulse_rate: Floats
    half_angle: Floats
    scan_rate: Floats
    floor: Floats
    cap: Floats
    merit: Floats

    def joined(self, other: "_Windows") -> "_Windows":
        return _Windows(*(np.concatenate([getattr(self, f.name), getattr(other, f.name)]) for f in fields(self)))

    def take(self, rows: Ints) -> "_Windows":
        return _Windows(*(np.take_along_axis(getattr(self, f.name), rows[None], 0) for f in fields(self)))


def tune(
    survey: Survey, speed: Floats, headings: Floats, loft: Floats | None = None, narrow: Floats | None = None
) -> Tuned:
    """Of equally good settings, takes the most accurate.

    `loft` is the share of the highest feasible height to fly at least: height helps over rough ground.
    `narrow` is the share of the widest spacing to give up, which now and then fits an outline better.
    """
    zeros = np.zeros(len(speed))
    wishes = np.vstack([speed, zeros if loft is None else loft, zeros if narrow is None else narrow])
    relief = survey.relief(headings)
    # In still air the heading matters only through the relief, so most members ask the same question.
    question = np.vstack([wishes, relief, headings] if survey.mission.flight.wind else [wishes, relief])
    _, asked, same_as = np.unique(question, axis=1, return_index=True, return_inverse=True)
    dials = _coarse_dials(survey)
    parts = [
        _Tuner(survey, wishes[0, batch], headings[:, batch]).best(dials, *wishes[1:, batch])
        for batch in np.array_split(asked, -(-len(asked) * len(dials[0]) // BATCH))
    ]
    settings = Settings.join([part.settings for part in parts])[same_as.ravel()]
    return Tuned(replace(settings, headings=headings), np.concatenate([part.merit for part in parts])[same_as.ravel()])


def _sampled(dial: Range, most: int) -> Floats:
    count = min(levels(dial) or most, most)
    top = float(at_or_below(dial, np.array(dial.max)))
    return np.unique(at_or_below(dial, np.linspace(dial.min, top, count)))


def _coarse_dials(survey: Survey) -> tuple[Ints, Floats, Floats]:
    """Mode, pulse rate and half angle, as columns."""
    sensor = survey.mission.sensor
    rates = [(index, rate) for index, mode in enumerate(sensor.pulse_rates) for rate in _sampled(mode.rate, RATE_GRID)]
    rows = np.array([(*rate, angle) for rate in rates for angle in _sampled(sensor.half_angle, ANGLE_GRID)])
    return rows[:, :1].astype(np.intp), rows[:, 1:2], rows[:, 2:]


class _Tuner:
    """Arrays are shaped (dials, blocks, members) while limits are worked out, then reduced over the blocks."""

    def __init__(self, survey: Survey, speed: Floats, headings: Floats) -> None:
        self.survey, self.sensor = survey, survey.mission.sensor
        self.speed, self.headings = speed, headings
        self.relief = survey.relief(headings)
        self.usual_relief = survey.layout.usual_relief(survey.blocks[0], headings[0])

    def best(self, dials: tuple[Ints, Floats, Floats], loft: Floats, narrow: Floats) -> Tuned:
        windows = self._windows(*dials)
        least = loft * np.where(windows.merit > 0, windows.cap, 0).max(axis=0)

        def merit(windows: _Windows) -> Floats:
            return np.where(windows.cap >= least, windows.merit, np.minimum(windows.merit, -1e-9))

        for zoom in range(ZOOMS if self._has_unsampled_values() else 0):
            around = windows.take(merit(windows).argmax(axis=0))
            windows = windows.joined(self._windows(*self._near(around, 3.0**-zoom)))

        widest = merit(windows).max(axis=0)
        wanted = np.where(widest > 0, widest * (1 - narrow) * (1 - 1e-12), widest)
        flat = self._scan(windows.pulse_mode, windows.pulse_rate, windows.half_angle, windows.scan_rate, windows.cap)
        height = np.maximum(self.usual_relief + wanted / flat.strip_spread[:, 0], np.maximum(windows.floor, least))
        height = self.survey.layout.height_at_or_above(height)
        height = np.where(narrow > 0, np.minimum(height, windows.cap), windows.cap)
        error = replace(flat, settings=replace(flat.settings, height=height[:, None])).inaccuracy[:, 0]
        row = np.where(merit(windows) >= wanted, error, np.inf).argmin(axis=0)
        best = replace(windows, cap=height).take(row)
        settings = Settings(
            best.cap[0],
            self.speed,
            self.headings,
            best.half_angle[0],
            self._most_even_scan_rate(best),
            best.pulse_rate[0],
            best.pulse_mode[0],
            np.zeros(len(self.speed)),
        )
        return Tuned(settings, wanted)

    def _has_unsampled_values(self) -> bool:
        dials = [(self.sensor.half_angle, ANGLE_GRID), *((mode.rate, RATE_GRID) for mode in self.sensor.pulse_rates)]
        return any((levels(dial) or most + 1) > most for dial, most in dials)

    def _near(self, around: _Windows, scale: float) -> tuple[Ints, Floats, Floats]:
        steps = np.array([-2 / 3, -1 / 3, 0, 1 / 3, 2 / 3])[:, None] * scale

        def nearby(dial: Range, values: Floats, grid: int) -> Floats:
            return at_or_below(dial, values + steps * (dial.max - dial.min) / (grid - 1) + (dial.step or 0) / 2)

        rates = np.zeros((len(steps), len(self.speed)))
        for index, mode in enumerate(self.sensor.pulse_rates):
            rates = np.where(around.pulse_mode == index, nearby(mode.rate, around.pulse_rate, RATE_GRID), rates)
        angles = nearby(self.sensor.half_angle, around.half_angle, ANGLE_GRID)
        rates, angles = (values[:1] if (values == values[:1]).all() else values for values in (rates, angles))
        return around.pulse_mode, np.repeat(rates, len(angles), axis=0), np.tile(angles, (len(rates), 1))

    def _scan(self, mode: Ints, rate: Floats, angle: Floats, scan_rate: Floats, height: Floats) -> Scan:
        settings = Settings(
            height[:, None],
            self.speed,
            self.headings,
            angle[:, None],
            scan_rate[:, None],
            rate[:, None],
            mode[:, None],
            self.speed,
        )
        return Scan(self.survey.mission, settings, self.relief)

    def _windows(self, mode: Ints, rate: Floats, angle: Floats) -> _Windows:
        unset = np.ones((1, 1))
        scan = self._scan(mode, rate, angle, unset, unset)
        zeros = np.zeros((len(angle), len(self.speed)))
        others = (constraint for constraint in self.survey.constraints if not constraint.on_scan_rate)
        floor, cap, broken = self._narrowed(scan, others, zeros, zeros + np.inf, zeros)
        on_scan_rate = [constraint for constraint in self.survey.constraints if constraint.on_scan_rate]

        # Only the two scan rates beside the most even one can leave the highest height feasible.
        found = []
        for scan_rate in self._scan_rates(self._scan(mode, rate, angle, unset, np.maximum(cap, 1))):
            own = self._narrowed(self._scan(mode, rate, angle, scan_rate, unset), on_scan_rate, floor, cap, broken)
            shortfall = own[2] + np.maximum(own[0] - own[1], 0) / np.maximum(own[0], 1)
            merit = np.where(shortfall > 1e-11, -shortfall, scan.strip_spread[:, 0] * (own[1] - self.usual_relief))
            found.append(_Windows(*np.broadcast_arrays(mode, rate, angle, scan_rate, own[0], own[1], merit)))
        slower, faster = found[0], found[-1]
        better = faster.merit > slower.merit
        return _Windows(*(np.where(better, getattr(faster, f.name), getattr(slower, f.name)) for f in fields(_Windows)))

    def _narrowed(
        self, scan: Scan, constraints: Iterable[Constraint], floor: Floats, cap: Floats, broken: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The window after more limits, and by how much those that no height can mend are broken."""

        def over_blocks(values: Floats | float, worst: np.ufunc) -> Floats:
            array = np.asarray(values)
            return array if array.ndim < 2 else np.asarray(worst.reduce(array, axis=-2))

        for constraint in constraints:
            if constraint.heights is None:
                broken = broken + over_blocks(np.maximum(constraint.excess(scan), 0), np.maximum)
                continue
            lowest, highest = constraint.heights(scan, constraint.limit(scan))
            if np.any(lowest):
                floor = np.maximum(floor, over_blocks(lowest, np.maximum) + self.survey.layout.sag)
            if np.ndim(highest) or highest < np.inf:
                cap = np.minimum(cap, over_blocks(highest, np.minimum))
        return floor, self.survey.layout.height_at_or_below(cap), broken

    def _scan_rates(self, scan: Scan) -> list[Floats]:
        dial = self.sensor.scan_rate
        fastest = at_or_below(dial, (self.sensor.max_scan_product or np.inf) / scan.settings.half_angle[:, 0])
        even = scan.even_scan_rate * np.sqrt(1 / np.maximum(1 - self.survey.layout.sag / (2 * scan.height), 0.5))
        slower = np.minimum(at_or_below(dial, (even.min(axis=1) + even.max(axis=1)) / 2), fastest)
        return [slower, np.minimum(slower + dial.step, fastest)] if dial.step else [slower]

    def _most_even_scan_rate(self, best: _Windows) -> Floats:
        def scan(scan_rates: Floats) -> Scan:
            return self._scan(best.pulse_mode, best.pulse_rate, best.half_angle, scan_rates, best.cap.clip(1))

        choices = np.concatenate([best.scan_rate, *self._scan_rates(scan(best.scan_rate))])
        ratio = scan(choices).height / scan(choices).even_height
        sagged = ratio * (1 - self.survey.layout.sag / best.cap.clip(1))
        mismatch = np.maximum(np.abs(1 - ratio), np.abs(1 - sagged)).max(axis=1)
        return np.take_along_axis(choices, mismatch.argmin(axis=0)[None], 0).ravel()
