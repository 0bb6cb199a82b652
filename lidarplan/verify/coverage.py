"""Whether each point of the area has a survey line that gives it all that the mission asks."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from math import ceil, inf
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.plan import Plan
from lidarplan.site.site import Site
from lidarplan.verify.lattice import Lattice, area_ground, batches, in_area, numbered, outline
from lidarplan.verify.scanning.patterns import nominal_share
from lidarplan.verify.scanning.steps import Steps, steps_of
from lidarplan.verify.scanning.sweeps import looks_at
from lidarplan.verify.swath import Swath, plan_swaths, reach
from lidarplan.verify.track import SLACK, place

Value = TypeVar("Value", np.float64, np.complex128)
DENSITY_SLACK = 1e-3
"""The share by which a density may miss its limit through rounding."""


class Grade(IntEnum):
    """The first test that a point's best line fails; the last is of all its lines."""

    UNSEEN = 0
    SHORT_OF_OVERLAP = 1
    SHORT_OF_DENSITY = 2
    OUT_OF_REACH = 3
    TOO_NEAR = 4
    SHORT_OF_SWATHS = 5
    GOOD = 6


@dataclass(frozen=True)
class Service:
    """What the survey lines give each of some points."""

    grade: Ints
    overlap: Floats
    """The outer share of the half swath that lies beyond the point, for the line where that is greatest."""
    density: Floats
    """The greatest nominal density among the lines with the best grade; 0 where there is none."""
    swaths: Ints
    """The lines that have the point in their field of view."""


class Coverage:
    """Judges points of the area: swaths are as narrow as on the highest ground, and as thin as on the lowest.

    `swaths` replace the plan's own, as those of a flown track do. The limits are those of the plan's spec.
    """

    def __init__(self, plan: Plan, site: Site, swaths: Sequence[Swath] | None = None) -> None:
        required, sensor = plan.spec.requirements, plan.spec.sensor
        self.site = site
        self.swaths = [one for one in (plan_swaths(plan, site.frame) if swaths is None else swaths) if one.is_survey]
        self.steps = steps_of(self.swaths)
        self.smooth = plan.spec.flight.altitude == "follow" or required.density_from == "all-swaths"
        self.min_overlap = required.min_overlap or 0.0
        self.min_density = (required.min_density or 0.0) if required.density_from == "one-swath" else 0.0
        self.min_swaths = required.min_swaths
        self.min_range = sensor.min_range or 0.0
        self.pulses = np.array([swath.pulses for swath in self.swaths])
        self.pulses *= nominal_share(sensor.scanner, np.array([swath.half_angle for swath in self.swaths]))
        self.reach = np.array([reach(sensor, swath.settings)[0] for swath in self.swaths])

    def serve(self, points: Points) -> Service:
        size = len(points)
        service = Service(np.zeros(size, np.intp), np.full(size, -inf), np.zeros(size), np.zeros(size, np.intp))
        if self.steps:
            for batch in batches(points):
                self._serve(self.steps, points[batch], batch, service)
        service.grade[(service.grade == Grade.GOOD) & (service.swaths < self.min_swaths)] = Grade.SHORT_OF_SWATHS
        return service

    def _serve(self, steps: Steps, points: Points, places: Ints, service: Service) -> None:
        """Fills in the service at `places`."""
        low, high = area_ground(self.site, points, self.smooth)
        looks = looks_at(steps, points, low)
        # Roll moves the middle of the swath aside.
        middle, tangent = steps.edges.mean(axis=1)[looks.step], np.diff(steps.edges)[looks.step, 0] / 2
        depth = looks.altitude - high[looks.point]
        aside, half = abs(looks.left - depth * middle), depth * tangent
        seen = (aside <= half + SLACK) & (half > 0)
        looks, aside, half, tangent, depth = looks.only(seen), aside[seen], half[seen], tangent[seen], depth[seen]

        height = looks.altitude - low[looks.point]
        nominal = self.pulses[looks.swath] / (2 * height * tangent * looks.speed)
        overlapped = aside <= (1 - self.min_overlap) * half + SLACK
        dense = overlapped & (nominal >= self.min_density * (1 - DENSITY_SLACK))
        reached = dense & (height <= self.reach[looks.swath] + SLACK)
        grade = Grade.SHORT_OF_OVERLAP + overlapped.astype(np.intp) + dense + reached
        grade[reached & (np.hypot(depth, looks.left) >= self.min_range - SLACK)] = Grade.GOOD
        where = places[looks.point]
        np.maximum.at(service.grade, where, grade)
        np.maximum.at(service.density, where, np.where(grade == service.grade[where], nominal, 0))
        np.maximum.at(service.overlap, where, 1 - aside / half)
        # A curved line may pass over a point more than once.
        pairs = np.sort(looks.point * len(self.swaths) + looks.swath)
        distinct = pairs[np.diff(pairs, prepend=-1) > 0]
        service.swaths[places] = np.bincount(distinct // len(self.swaths), minlength=len(points))

    def swath_width(self) -> float:
        """The median along the lines, over the ground beneath them; infinite where there is no swath."""
        if not (steps := self.steps):
            return inf
        step, share = _stations(steps, float(steps.length.sum()) / 2000)
        nadirs, altitudes = _along(steps.ends[step], share), _along(steps.altitudes[step], share)
        widths = (altitudes - area_ground(self.site, nadirs, True)[1]) * np.diff(steps.edges)[step, 0]
        return float(np.median(widths[widths > 0])) if (widths > 0).any() else inf

    def cell(self, per_swath: int, per_side: int, most_cells: int = 4_000_000) -> float:
        """A whole part of the terrain's cell, of which at least so many span a swath and the area."""
        grids, side = self.site.terrain.grids, self.site.area.area**0.5
        cell = max(min(self.swath_width() / per_swath, side / per_side), side / most_cells**0.5)
        return grids[0].cell / ceil(grids[0].cell / cell) if grids else cell

    def probes(self, lattice: Lattice) -> Points:
        """Points that find the gaps that are too thin for the lattice.

        Any gap borders on the area's outline or on the edge of what some line serves.
        """
        found = [outline(self.site, lattice.cell / 2)]
        if self.steps:
            for inner in {1 - self.min_overlap, 1.0} if self.min_swaths > 1 else {1 - self.min_overlap}:
                rim = self._rim(self.steps, inner, lattice.cell)
                found.append(rim[in_area(self.site, rim)])
        return np.concatenate(found)

    def _rim(self, steps: Steps, inner: float, spacing: float) -> Points:
        """Points just outside the sides and the ends of the `inner` share of each swath."""
        step, share = _stations(steps, spacing)
        nadirs, altitudes = _along(steps.ends[step], share), _along(steps.altitudes[step], share)
        wings, edges, outside = 1j * (steps.course * steps.crab)[step], steps.edges[step].T, 2 * SLACK
        slopes = edges.mean(axis=0) + inner * (edges - edges.mean(axis=0))
        depths = self._depths(nadirs, altitudes, wings * slopes)
        sides = nadirs + wings * (depths * slopes + outside * np.array([[-1], [1]]))
        found = [sides.ravel()]
        for end, sign in enumerate((-1, 1)):
            station = np.flatnonzero((steps.slack[step, end] > 0) & (share == end))
            across = np.minimum(np.ceil(2 * abs(sides[1] - sides[0])[station] / spacing), 10_000).astype(np.intp) + 1
            own, place = numbered(across + 1)
            beyond = sign * outside * steps.course[step[station[own]]]
            found.append(_along(sides.T[station[own]], place / across[own]) + beyond)
        return np.concatenate(found)

    def _depths(self, nadirs: Points, altitudes: Floats, rays: Points) -> Floats:
        """How far down rays meet the highest ground, to a centimetre. `rays` is (2, n): metres aside per metre down."""
        terrain = self.site.terrain
        depths, doubt = np.tile(altitudes - terrain.highest, (2, 1)), terrain.highest - terrain.lowest
        while terrain.grids and doubt > 0.01:
            doubt /= 2
            ground = area_ground(self.site, nadirs + rays * (depths + doubt), self.smooth)[1]
            depths += doubt * (altitudes - ground > depths + doubt)
        return depths


def _stations(steps: Steps, spacing: float) -> tuple[Ints, Floats]:
    """Places at most `spacing` apart along the steps, ends included, as a step and a share of it."""
    parts = np.ceil(steps.length / spacing).astype(np.intp)
    step, place = numbered(parts + (steps.slack[:, 1] > 0))
    return step, place / parts[step]


def _along(ends: NDArray[Value], shares: Floats) -> NDArray[Value]:
    """(n, 2) and (n,) in, (n,) out."""
    return np.asarray(ends[:, 0] + shares * (ends[:, 1] - ends[:, 0]))


def coverage_faults(coverage: Coverage) -> list[str]:
    site = coverage.site
    lattice = Lattice.over(site, coverage.cell(per_swath=4, per_side=100))
    cells = dict.fromkeys(Grade, 0)
    worst: dict[Grade, tuple[float, complex]] = {}

    def judge(points: Points, weight: int) -> None:
        service = coverage.serve(points)
        for grade in map(Grade, np.flatnonzero(np.bincount(service.grade)).tolist()):
            own = np.flatnonzero(service.grade == grade)
            cells[grade] += weight * len(own)
            if grade != Grade.GOOD:
                values = (service.overlap if grade <= Grade.SHORT_OF_OVERLAP else service.density)[own]
                ties = own[values == values.min()]
                found = float(values.min()), complex(points[ties[len(ties) // 2]])
                worst[grade] = min(worst.get(grade, found), found, key=lambda pair: pair[0])

    for band in lattice.bands(site):
        judge(lattice.centre(*band), weight=1)
    judge(coverage.probes(lattice), weight=0)

    faults = []
    for grade, (value, point) in sorted(worst.items()):
        share = cells[grade] / max(sum(cells.values()), 1)
        part = f"About {share:.1%} of the area" if share >= 0.001 else "A sliver of the area"
        faults.append(f"{part} {_complaint(coverage, grade, value)} at {place(site.frame, point)}.")
    return faults


def _complaint(coverage: Coverage, grade: Grade, value: float) -> str:
    if grade == Grade.UNSEEN:
        return "is under no survey line's swath, as"
    if grade == Grade.SHORT_OF_OVERLAP:
        least = max(value, 0.0)  # The slack for rounding lets a point lie just beyond a swath.
        return f"has less overlap than requirements.min_overlap, {coverage.min_overlap:.1%}: down to {least:.2%}"
    if grade == Grade.SHORT_OF_DENSITY:
        return f"has less density than requirements.min_density, {coverage.min_density:g} /m²: down to {value:.4g} /m²"
    if grade == Grade.TOO_NEAR:
        return f"is nearer to its line than sensor.min_range, {coverage.min_range:g} m, as"
    if grade == Grade.SHORT_OF_SWATHS:
        return f"is seen by fewer lines than requirements.min_swaths, {coverage.min_swaths}, as"
    return f"lies more than {coverage.reach.min():.0f} m below its line, which is beyond the sensor's reach, as"
