"""Adds up, point by point, the pulses of every line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lidarplan.arrays import Flags, Floats, Ints, Points
from lidarplan.progress import Progress, silent
from lidarplan.site.site import Site
from lidarplan.spec.sections.equipment import Sensor
from lidarplan.verify.lattice import BATCH, area_ground, batches
from lidarplan.verify.scanning.patterns import rows_per_cycle, share_within
from lidarplan.verify.scanning.rays import Fan
from lidarplan.verify.scanning.steps import steps_of
from lidarplan.verify.scanning.sweeps import Looks, looks_at
from lidarplan.verify.swath import Swath, reach
from lidarplan.verify.track import SLACK

Values = NDArray[np.float32]
MOST_SWATHS = 254
"""Leaves a byte's last value free to mean no data."""
_SLOWEST_SWEEP = 0.2
"""Of the aircraft's speed. At the centre of a curve the scan plane stands still, and the density would be infinite."""
_PATTERN_STEP = 0.01
"""The share of the half angle over which a pattern's local density is taken."""


@dataclass(frozen=True, eq=False)
class Scan:
    """A value for each point. Cross lines add to `total_density` and `swath_count` alone."""

    single_density: Values
    """Pulses per m² from the survey line that gives the most."""
    total_density: Values
    swath_count: NDArray[np.uint8]
    shadow: Flags
    """Within a survey line's field of view, but hidden from all of them."""
    gap_along: Values
    """Between neighbouring pulses, for the survey line where it is least; infinite where there is none."""
    gap_across: Values


class Scanning:
    """Casts the rays of some swaths over a site. `step` is the distance between the samples of the ground."""

    def __init__(self, sensor: Sensor, swaths: Sequence[Swath], site: Site, step: float) -> None:
        self._scanner, self._site, self._step, self._steps = sensor.scanner, site, step, steps_of(swaths)
        self._is_survey = np.array([swath.is_survey for swath in swaths], bool)
        self._half_angle = np.array([swath.half_angle for swath in swaths])
        self._pulses = np.array([swath.pulses for swath in swaths])
        self._scan_rate = np.array([swath.settings.scan_rate_hz for swath in swaths])
        self._range = np.array([reach(sensor, swath.settings)[1] for swath in swaths])

    def landed(self, points: Points) -> tuple[Floats, Flags]:
        """Pulses per m² of map, averaged over a step across the swath at each point; and whether no line sees it.

        Pulses on ground beyond the sensor's reach are lost.
        """
        density, in_view, in_sight = np.zeros(len(points)), np.zeros(len(points), bool), np.zeros(len(points), bool)
        for places, looks, fan, roll, depth in self._fans(points, self._step / 2, silent):
            half_angle = self._half_angle[looks.swath]
            right, left = (
                share_within(self._scanner, fan.angle(looks.left + side * self._step / 2) - roll, half_angle)
                for side in (-1, 1)
            )
            reached = np.hypot(depth, looks.left) <= self._range[looks.swath] + SLACK
            np.add.at(density, places, reached * (left - right) / self._step * self._per_metre(looks))
            within = abs(np.arctan2(looks.left, depth) - roll) <= half_angle
            in_view[places[within]] = True
            in_sight[places[within & fan.in_sight(looks.left)]] = True
        return density, in_view & ~in_sight

    def local(self, points: Points, progress: Progress = silent) -> Scan:
        """What falls right at each point."""
        single, total = np.zeros((2, len(points)), np.float32)
        gap_along, gap_across = np.full((2, len(points)), np.inf, np.float32)
        count, shadow = np.zeros(len(points), np.intp), np.zeros(len(points), bool)
        for places, looks, fan, roll, _ in self._fans(points, SLACK, progress):
            density, along, across = self._spacing(looks, fan, roll)
            is_survey, seen = self._is_survey[looks.swath], density > 0
            np.add.at(total, places, density.astype(np.float32))
            pairs = np.sort(places[seen] * len(self._pulses) + looks.swath[seen])
            np.add.at(count, pairs[np.diff(pairs, prepend=-1) > 0] // len(self._pulses), 1)
            shadow[places[is_survey & ~seen]] = True
            best = is_survey & seen
            np.maximum.at(single, places[best], density[best].astype(np.float32))
            np.minimum.at(gap_along, places[best], along[best].astype(np.float32))
            np.minimum.at(gap_across, places[best], across[best].astype(np.float32))
        counts = np.minimum(count, MOST_SWATHS).astype(np.uint8)
        return Scan(single, total, counts, shadow & (single == 0), gap_along, gap_across)

    def _spacing(self, looks: Looks, fan: Fan, roll: Floats) -> tuple[Floats, Floats, Floats]:
        """Each look's density, which is 0 out of sight, and the distance between pulses along and across the track."""
        half_angle, pulses = self._half_angle[looks.swath], self._pulses[looks.swath]
        cycle = rows_per_cycle(self._scanner)
        rows = self._scan_rate[looks.swath] * (cycle or 1)
        angle, step = fan.angle(looks.left), _PATTERN_STEP * half_angle
        middle = np.clip(angle - roll, step - half_angle, half_angle - step)
        right, left = (share_within(self._scanner, middle + side * step, half_angle) for side in (-1, 1))
        per_radian = pulses * (left - right) / (2 * step)
        metres = fan.metres_per_radian(angle, rows / per_radian)
        seen = fan.in_sight(looks.left) & (metres > 0)
        metres = np.where(seen, metres, 1)
        density = per_radian / pulses / metres * self._per_metre(looks)
        if cycle is None:
            return seen * density, density**-0.5, density**-0.5
        # A zigzag's sweeps are even at the nadir, and meet in pairs at the edge.
        pairing = np.minimum(abs(angle - roll) / half_angle, 1) if self._scanner == "oscillating" else 0
        along = looks.sweep_speed / looks.cos_crab / rows * (1 + pairing)
        return seen * density, along, metres * rows / per_radian

    def _per_metre(self, looks: Looks) -> Floats:
        """Pulses for each metre that the scan plane moves on."""
        return np.asarray(self._pulses[looks.swath] / np.maximum(looks.sweep_speed, _SLOWEST_SWEEP * looks.speed))

    def _fans(
        self, points: Points, margin: float, progress: Progress
    ) -> Iterator[tuple[Ints, Looks, Fan, Floats, Floats]]:
        """For each batch, the looks within `margin` of the field of view: their points, fan, roll and depth."""
        if (steps := self._steps) is None:
            return
        for done, batch in enumerate(batches(points), 1):
            own = points[batch]
            ground = np.mean(area_ground(self._site, own, smooth=True), axis=0)
            looks = looks_at(steps, own, ground, margin)
            depth = looks.altitude - ground[looks.point]
            right, left = (steps.edges[:, side][looks.step] * depth for side in (0, 1))
            near = (depth > 0) & (looks.left >= right - margin) & (looks.left <= left + margin)
            if near.any():
                looks = looks.only(near)
                fan = Fan(steps, looks, own, self._site.terrain, self._step)
                yield batch[looks.point], looks, fan, steps.roll[looks.step], depth[near]
            progress("Tracing the lines", done, -(-len(points) // BATCH))
