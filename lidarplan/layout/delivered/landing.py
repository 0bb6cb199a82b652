"""What lines of any shape deliver to a sample of a block's ground."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.flight.line import Line
from lidarplan.flight.path import Course, distances_along
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.block import Block
from lidarplan.layout.delivered.demand import Demand, Scanner, fine_cell
from lidarplan.layout.strips import Cut, Strips, numbered
from lidarplan.site.terrain import Terrain

FEWEST_POINTS, MOST_POINTS = 4_000, 150_000
SLANT = np.exp(0.5536j)
"""Rows of points at this angle to the lines, whose tangent is the golden ratio, never repeat a distance from them."""
SURELY_SEEN = 0.985
"""Of the half swath. It widens any sliver between two swaths enough for a point to fall into it."""
CORNER = math.tan(math.radians(10))
"""The scanner does not sweep the outside of a sharper bend than this."""


@dataclass(frozen=True, eq=False)
class Sample:
    """Points that each stand for as much of the block, and after them points on its outline."""

    points: Points
    inside: int
    spacing: float
    fine_cell: float
    highest: Floats
    """The ground at each point."""

    @staticmethod
    def of(block: Block, terrain: Terrain, along: complex, cell: float, smooth: bool) -> "Sample":
        area, rows_along = block.shape.area, np.array([along * SLANT])
        spacing = float(np.clip(cell / 2, math.sqrt(area / MOST_POINTS), math.sqrt(area / FEWEST_POINTS)))
        first, last = block.span(rows_along)
        near = np.arange(first[0], last[0], spacing)
        rows = Strips(np.zeros(len(near), np.intp), near, near + spacing, near, near, near)
        row, start, end = Cut(block.outline, rows, rows_along).stretches(np.full(len(near), 2 * spacing))
        stretch, step = numbered(np.ceil((end - start) / spacing).astype(np.intp))
        local = (np.round(start / spacing)[stretch] + step) * spacing + 1j * rows.middle[row[stretch]]
        points = block.centre + local * rows_along
        shapely.prepare(block.shape)
        points = points[shapely.contains_xy(block.shape, points.real, points.imag)]
        outline = block.shape.simplify(cell / 100).segmentize(spacing)
        everywhere = np.concatenate([points, shapely.get_coordinates(outline) @ np.array([1, 1j])])
        highest = np.fmin(terrain.ground(everywhere.real, everywhere.imag)[1], terrain.highest)
        if smooth:
            highest = terrain.surface(everywhere) + terrain.surface_doubt(everywhere)
        return Sample(everywhere, len(points), spacing, fine_cell(area), np.nan_to_num(highest, nan=terrain.highest))


@dataclass(frozen=True)
class Landed:
    """At each point of a sample."""

    densities: Floats
    """A row for the cells that the density is defined in, and one for finer cells."""
    swaths: Ints
    inside: int

    def reached(self, demand: Demand) -> float:
        return min(demand.reached(row[: self.inside or None]) for row in self.densities)

    def surplus(self, demand: Demand) -> float:
        """The factor by which the lines give more pulses than they must; under 1 where they give too few."""
        if not demand.density:
            return math.inf
        return min(self.reached(demand) / demand.density, float(self.densities[0].min()) / demand.least_density)


def landed(lines: Sequence[Line], sample: Sample, scanner: Scanner, terrain: Terrain, vehicle: Vehicle) -> Landed:
    heights = [section.height - section.relief / 2 for line in lines for section in line.strip.sections]
    cell = scanner.cell(float(np.median(heights)))
    fine = min(cell, max(sample.fine_cell, cell / 4))
    # Shaped (grounds, sizes of cell, points).
    densities = np.zeros((1 if terrain.grids else 2, 2, len(sample.points)))
    swaths = np.zeros(len(sample.points), np.intp)
    for line in lines:
        course = line.surveyed
        reach = 1.2 * max(section.height for section in line.strip.sections) * scanner.tangent
        near, along, left = _beside(course, sample.points, reach)
        # A crabbing scanner meets a point early or late, by the direction of flight.
        skews = np.array([[-1], [1]]) * np.abs(left) * scanner.skew / scanner.tangent
        depth = np.interp(along + skews, course.distances, course.altitudes).min(axis=0) - sample.highest[near]
        swaths[near] += np.abs(left) <= (SURELY_SEEN if terrain.grids else 1 + 1e-9) * scanner.tangent * depth

        stations = np.linspace(0, course.length, math.ceil(course.length / max(fine, sample.spacing)) + 1)
        step = np.minimum(np.searchsorted(stations, along, side="right") - 1, len(stations) - 2)
        sides = np.array([[cell], [fine]])
        seconds = _least_seconds(
            line, vehicle, along, np.array([_scanning(course, along, left, x) for x in sides[:, 0]])
        )
        for number, pulses in enumerate(_pulses_up_to(course, stations, reach + cell, fine / 2, scanner, terrain)):
            edges = ((left + way * sides / 2) / (fine / 2) + len(pulses) // 2 for way in (-1, 1))
            before, after = (_between_rows(pulses, edge, step) for edge in edges)
            densities[number][:, near] += (after - before) * seconds / sides**2
    return Landed(densities.min(axis=0), swaths, sample.inside)


def _beside(course: Course, points: Points, reach: float) -> tuple[Ints, Floats, Floats]:
    """Which points the scanner passes within `reach`, how far along the course, and how far to its left."""
    start, chord = course.points[0], course.points[-1] - course.points[0]
    if course.length - abs(chord) < 1e-3:
        local = (points - start) * (abs(chord) / chord)
        near = np.flatnonzero((np.abs(local.imag) < reach) & (local.real > -0.02) & (local.real < course.length + 0.02))
        return near, local.real[near].clip(0, course.length), local.imag[near]
    way = shapely.LineString(np.column_stack([course.points.real, course.points.imag]))
    beside = way.simplify(reach / 20).buffer(reach, quad_segs=3)
    shapely.prepare(beside)
    near = np.flatnonzero(shapely.contains_xy(beside, points.real, points.imag))
    places = np.asarray(shapely.points(points.real[near], points.imag[near]))
    along = shapely.line_locate_point(shapely.LineString(way.simplify(1e-3).coords), places)
    offsets = points[near] - _at(course, along)
    local = offsets / _tracks(course, along - 0.01, along + 0.01)
    askew = np.maximum(*(np.abs((offsets / _tracks(course, *ends)).real) for ends in _either_side(course, along)))
    is_at_an_end = (along < 0.01) | (along > course.length - 0.01)
    swept = askew <= np.where(is_at_an_end, 0, CORNER * np.abs(local.imag)) + 0.05
    swept &= np.abs(local.imag) < reach
    return near[swept], along[swept], local.imag[swept]


def _either_side(course: Course, along: Floats) -> list[tuple[Floats, Floats]]:
    """The starts and ends of a centimetre of track before each place, and of one after it."""
    middle = along.clip(0.01, course.length - 0.01)
    return [(middle - 0.01, middle), (middle, middle + 0.01)]


def _pulses_up_to(
    course: Course, stations: Floats, reach: float, width: float, scanner: Scanner, terrain: Terrain
) -> list[Floats]:
    """The pulses a second to the right of places `width` apart across the track, shaped (places, steps of the line).

    Without a DEM there are two tables: for the lowest ground and for the highest.
    """
    middles = (stations[1:] + stations[:-1]) / 2
    nadirs, wings = _at(course, middles), 1j * _tracks(course, stations[:-1], stations[1:])
    altitudes = np.interp(middles, course.distances, course.altitudes)
    out: Floats = np.arange(math.ceil(reach / width) + 3, dtype=float)[:, None] * width
    grounds = [[np.full((len(out), 1), height)] * 2 for height in (terrain.lowest, terrain.highest)]
    if terrain.grids:
        grounds = [
            [np.nan_to_num(terrain.surface(nadirs + side * out * wings), nan=terrain.lowest) for side in (-1, 1)]
        ]
    tables = []
    for sides in grounds:
        right, left = (scanner.pulses_between(out, altitudes - ground) for ground in sides)
        tables.append(np.cumsum(np.concatenate([np.zeros((1, len(middles))), right[::-1], left]), axis=0))
    return tables


def _scanning(course: Course, along: Floats, left: Floats, cell: float) -> Floats:
    """The metres of track on either side of each place that scan a cell: fewer on the outside of a curve."""
    headings = np.unwrap(np.angle(np.diff(course.points)))
    if np.ptp(headings) < 1e-6:
        return np.full(len(along), cell / 2)
    half = np.zeros(len(along))
    for step in cell / 2 * 0.5 ** np.arange(1, 8):
        first, last = (np.searchsorted(course.distances[1:-1], along + side * (half + step)) for side in (-1, 1))
        half += step * (2 * (half + step) - left * (headings[last] - headings[first]) <= cell)
    return np.asarray(half + step / 2)


def _least_seconds(line: Line, vehicle: Vehicle, along: Floats, half: Floats) -> Floats:
    """Within `half` of each place on the line, in the direction that passes it faster."""
    half = np.minimum(half, line.length / 2)
    middles = along.clip(half, line.length - half)
    seconds = []
    for way, places in (line, middles), (line.reversed(), line.length - middles):
        if flown := vehicle.fly(way):
            distances, times = distances_along(flown.line.track.points), flown.line.track.times
            seconds.append(np.interp(places + half, distances, times) - np.interp(places - half, distances, times))
    return np.asarray(np.min(seconds, axis=0)) if seconds else 2 * half / line.settings.speed


def _between_rows(table: Floats, rows: Floats, columns: Ints) -> Floats:
    lower = rows.astype(np.intp)
    return np.asarray(table[lower, columns] + (rows - lower) * (table[lower + 1, columns] - table[lower, columns]))


def _at(course: Course, distances: Floats) -> Points:
    return np.asarray(np.interp(distances, course.distances, course.points), complex)


def _tracks(course: Course, starts: Floats, ends: Floats) -> Points:
    return np.asarray(np.exp(1j * np.angle(_at(course, ends) - _at(course, starts))))
