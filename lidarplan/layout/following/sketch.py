"""The strips of a whole population, roughly: a greedy pass over tables that are made once for each heading."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely

from lidarplan.arrays import Floats, Ints
from lidarplan.flight.airspace import Airspace
from lidarplan.layout.block import Block
from lidarplan.layout.following.rates import Rates, under_slope
from lidarplan.layout.layout import Swaths
from lidarplan.layout.strips import MAX_LINES, Strips
from lidarplan.model.wind import direction

HEADING_STEP = 4.0
"""Degrees. The ground under the lines changes little within this; the outline is taken on the true heading."""
WIDTHS = 14
"""Rows that the widest strip may span. The rows' spacing is a power of two, so it spans at least half as many."""
MOST_ROWS = 64
"""From the block's centre to its rim. Narrower strips are read between the rows."""
SLOPE_STEP = 2**0.5
"""An aeroplane's steepest slope is rounded to a power of this, so that its speeds share tables."""
HOPELESS_SLOWING = 3.0
"""For a strip that seems to have no altitude: the search moves on, but can still fall back on it."""


@dataclass(frozen=True)
class _Tables:
    """The worst along each strip, shaped (first row, width in rows). Heights are above the lowest ground across it."""

    edges: Floats
    """The heights of its two edges, added up: each metre narrows it."""
    relief: Floats
    safe: Floats
    """The safe altitude over whichever of its edges or middle is lowest."""
    slopes: Floats
    """Of the ground along each row, shaped (rows, stations); 0 outside the area."""
    share_inside: Floats
    """Of each row's stations."""


class Sketch:
    def __init__(self, block: Block, rates: Rates, airspace: Callable[[], Airspace]) -> None:
        self._block, self._rates, self._airspace = block, rates, airspace
        self._known: dict[tuple[float, float, float], _Tables] = {}
        self._widened: dict[float, shapely.Geometry] = {}

    def strips(self, swaths: Swaths) -> Strips:
        widest = swaths.strip_per_height * swaths.height
        row_steps = 2 ** np.ceil(np.log2(np.maximum(widest / WIDTHS, self._block.radius / MOST_ROWS)))
        steps = []
        for row_step in set(row_steps.tolist()):
            steps += self._greedy(swaths, np.flatnonzero(row_steps == row_step), row_step)
        member, near, far, slowing = (np.concatenate(column) for column in zip(*steps, strict=True))
        # The reverse of a heading has the same strips, seen from the other side.
        near, far = np.where(swaths.heading[member] % 360 < 180, [near, far], [-far, -near])
        order = np.lexsort((near, member))
        order = order[np.bincount(member)[member[order]] < MAX_LINES]
        level = np.zeros(len(order))
        return Strips(member[order], near[order], far[order], level, level, level, slowing[order])

    def _greedy(self, swaths: Swaths, members: Ints, row_step: float) -> list[tuple[Ints, Floats, Floats, Floats]]:
        """Each strip as wide as it can be: its member, its edges and its slowing."""
        speed, height = swaths.settings.speed[members], swaths.height[members, None]
        table, tables = self._stacked(swaths.heading[members] % 180, speed, row_step)
        max_relief = swaths.least_height().max_relief(swaths.height)[members, None]
        widths = row_step * np.arange(WIDTHS + 1)
        on_level_ground = 2 * height - 2 * widths / swaths.strip_per_height[members, None]
        near, last = self._block.span(direction(swaths.heading[members] % 180))
        middle_row = tables.edges.shape[1] // 2

        steps: list[tuple[Ints, Floats, Floats, Floats]] = []
        left = np.arange(len(members))
        narrowest = (swaths.strip_per_height * swaths.height)[members] / 16
        while left.size and len(steps) < MAX_LINES:
            place = table[left], np.rint(near / row_step).astype(np.intp) + middle_row
            room = np.minimum(on_level_ground[left] - tables.edges[place], height[left] - tables.safe[place])
            width = _where_it_runs_out(np.minimum(room, max_relief[left] - tables.relief[place])) * row_step
            is_hopeless = width < narrowest[left]
            far = np.minimum(near + np.maximum(width, narrowest[left]), last[left])
            place = table[left], np.rint((near + far) / 2 / row_step).astype(np.intp) + middle_row
            slowing = self._rates.slowing(tables.slopes[place], speed[left]) / tables.share_inside[place]
            steps.append((members[left], near, far, slowing + HOPELESS_SLOWING * is_hopeless))
            unfinished = far < last[left] - 1e-6
            left, near = left[unfinished], far[unfinished]
        return steps

    def _stacked(self, headings: Floats, speeds: Floats, row_step: float) -> tuple[Ints, _Tables]:
        """Each member's place on a new first axis of the tables."""
        headings = np.round(headings / HEADING_STEP) * HEADING_STEP
        slopes = SLOPE_STEP ** np.round(np.log(self._rates.steepest(speeds)) / math.log(SLOPE_STEP))
        places: dict[tuple[float, float, float], int] = {}
        keys = zip(headings.tolist(), slopes.tolist(), strict=True)
        table = np.array([places.setdefault((heading, slope, row_step), len(places)) for heading, slope in keys])
        for key in places.keys() - self._known.keys():
            self._known[key] = self._tables(*key)
        columns = zip(*(vars(self._known[key]).values() for key in places), strict=True)
        return table, _Tables(*map(np.stack, columns))

    def _tables(self, heading: float, steepest: float, row_step: float) -> _Tables:
        block, airspace, along = self._block, self._airspace(), complex(direction(heading))
        half = math.ceil(block.radius / row_step) + 1
        ends = (block.hull / along).real
        count = max(math.ceil(block.radius / row_step), 8)
        stations, step = np.linspace(ends.min(), ends.max(), count, retstep=True)
        nodes = block.centre + (stations + 1j * row_step * np.arange(-half, half + WIDTHS + 1)[:, None]) * along
        inside = shapely.intersects_xy(self._widened_by(row_step), nodes.real, nodes.imag)
        ground, safe = np.full(nodes.shape, np.nan), np.full(nodes.shape, np.nan)
        ground[inside], safe[inside] = airspace.terrain.surface(nodes[inside]), airspace.safe.at(nodes[inside])
        lowest = under_slope(np.where(np.isnan(ground), np.inf, ground), steepest * float(step))

        # Shaped (first row, width, stations).
        rows = np.arange(2 * half + 1)[:, None] + np.arange(WIDTHS + 1)
        low = np.minimum.accumulate(lowest[rows], axis=1)
        across, over = ground[rows] - low, safe[rows] - low
        first_edge = _worst(ground[rows[:, :1]] - low)
        choices = [_worst(safe[rows[:, :1]] - low), _worst(safe[(rows[:, :1] + rows) // 2] - low), _worst(over)]
        relief = _worst(np.fmax.accumulate(ground[rows], axis=1) - low)
        slopes = np.nan_to_num(np.gradient(ground[rows[:, 0]], step, axis=1))
        share_inside = np.maximum(inside[rows[:, 0]].mean(axis=1), 1 / count)
        return _Tables(first_edge + _worst(across), relief, np.minimum.reduce(choices), slopes, share_inside)

    def _widened_by(self, distance: float) -> shapely.Geometry:
        if distance not in self._widened:
            self._widened[distance] = self._block.shape.simplify(distance / 4).buffer(distance, quad_segs=2)
            shapely.prepare(self._widened[distance])
        return self._widened[distance]


def _worst(heights: Floats) -> Floats:
    """Along the stations, of those in the area."""
    return np.asarray(np.fmax.reduce(heights, axis=2, initial=0.0))


def _where_it_runs_out(room: Floats) -> Floats:
    """The place in each row at which it first falls below 0, between its columns.

    >>> _where_it_runs_out(np.array([[3.0, 1, -1], [-1, 1, 1], [3, 2, 1]])).tolist()
    [1.5, 0.0, 2.0]
    """
    rows, is_out = np.arange(len(room)), room < 0
    first = is_out.argmax(axis=1)
    before, after = room[rows, np.maximum(first - 1, 0)], room[rows, first]
    between = first - 1 + before / np.maximum(before - after, 1e-9)
    return np.where(is_out.any(axis=1), np.where(first > 0, between, 0.0), room.shape[1] - 1.0)
