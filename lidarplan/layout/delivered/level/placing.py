"""Lays a block's level lines: proposes places, completes and trims the likely proposals, and keeps the fastest."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lidarplan.arrays import Flags, Ints
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.block import Block
from lidarplan.layout.delivered.demand import Demand, Scanner, fine_cell
from lidarplan.layout.delivered.level.footprints import Footprints, LevelScan
from lidarplan.layout.delivered.level.ground import Ground, ground_of, surface_range
from lidarplan.layout.delivered.level.lines import lines_of
from lidarplan.layout.delivered.level.room import Room
from lidarplan.layout.delivered.level.spacing import Places, Proposal, Timing, proposals
from lidarplan.layout.delivered.level.tally import Laid, Tally
from lidarplan.layout.layout import Swaths
from lidarplan.layout.level.fixed import FixedAltitude
from lidarplan.layout.level.per_line import PerLineAltitude
from lidarplan.model.wind import direction

MOST_CELLS = 1_500_000
"""A larger block gets longer rows."""
PROPOSED_ON = 3_000_000
"""About so many cells of all places' footprints are kept for the proposals, which leaves most blocks 50 to 200 rows."""
COLUMNS_PER_STRIP = 20
"""At least, so that a spacing is within a twentieth of the best."""
SPACINGS = np.r_[0.2, 0.3, 0.4, 0.5, 0.57, np.arange(0.64, 1.25, 0.04), 1.32, 1.41, 1.5]
"""Those that are tried, as shares of the guess."""
COMPLETED = 3
"""Proposals."""
MOST_EXTRA_LINES = 40


def placed_lines(
    block: Block,
    layout: FixedAltitude | PerLineAltitude,
    swaths: Swaths,
    spacing: float,
    vehicle: Vehicle,
    airspace: Airspace,
) -> list[Line]:
    """`spacing` is a guess, in metres. No lines where none are found that deliver."""
    flat, height, along = swaths.scan, float(swaths.height[0]), complex(direction(swaths.heading[0]))
    demand, scanner, terrain = Demand.of(flat), Scanner.of(flat), airspace.terrain
    is_fixed = isinstance(layout, FixedAltitude)
    if isinstance(layout, FixedAltitude):
        terrain = replace(terrain, lowest=layout.lowest, highest=layout.highest)
    elif demand.on_smooth_ground:
        lowest, highest = surface_range(block.shape, terrain)
        terrain = replace(terrain, lowest=lowest, highest=highest)
    scan = LevelScan(
        scanner,
        float(flat.ground_speed[0]),
        demand.overlap,
        height,
        float(swaths.least_height().max_relief(swaths.height - layout.rounding_loss)[0]),
        layout.altitude_step,
        terrain.lowest + height if is_fixed else None,
    )
    # On even ground the guess is the best spacing, so a whole number of columns must make up each half of it.
    cell = scanner.cell(float(height - layout.usual_relief(block, swaths.heading)[0] / 2))
    cell, counted_cell = min(cell, fine_cell(block.shape.area)), cell
    width = spacing / (2 * math.ceil(max(spacing / cell, COLUMNS_PER_STRIP * spacing / float(flat.spacing[0])) / 2))
    turned = block.hull / along
    length = max(cell, float(np.ptp(turned.real) * np.ptp(turned.imag)) / width / MOST_CELLS)
    border = scan.half_swath(width) + math.ceil(spacing / width * (1.5 + demand.swaths)) + 4
    ground = ground_of(block, terrain, along, (width, length), border, demand.on_smooth_ground)

    motion = vehicle.motion(np.array([vehicle.speed]), np.array([along]))
    sideways = max(spacing - 2 * vehicle.radius, 0) / vehicle.speed
    turn = float(motion.half_turn[0] + motion.start_and_stop[0]) + motion.run_in + sideways
    timing = Timing(float(motion.pace[0]), turn, motion.climb_rate)
    run_on = (scanner.skew + scanner.look_ahead) * height
    room = Room.over(ground, run_on, vehicle, airspace)
    placing = _Placing(
        ground, scan, demand, timing, room, spacing, round(counted_cell / width), flat.mission.flight.order == "optimal"
    )
    if (tally := placing.fastest()) is None:
        return []
    tally.open_gaps(math.ceil((max(vehicle.lead, vehicle.radius) + 2 * run_on) / ground.row_length) + 1)
    half_a_swath_will_do = flat.density[0] / 2 >= (flat.mission.requirements.min_density or 0)
    if scanner.look_ahead and (demand.density or half_a_swath_will_do):
        tally.stop_short(math.ceil(scanner.look_ahead * height / ground.row_length))
    return lines_of(tally, swaths.line_settings)


@dataclass(frozen=True, eq=False)
class _Placing:
    ground: Ground
    scan: LevelScan
    demand: Demand
    timing: Timing
    room: Room
    spacing: float
    cell_columns: int
    may_break: bool
    """Whether a line may stop at a bay and go on later."""

    def fastest(self) -> Tally | None:
        found = self._proposals()
        # The first that seems to meet the density, the one before, which may just do, and those with more to trim.
        first = sum(proposal.short_share > 1.1 * self.demand.short_share for proposal in found[:-1])
        done: list[Tally] = []
        for proposal in found[first:]:
            done += filter(None, [self._completed(proposal, may_add=proposal is found[-1] and not done)])
            if len(done) == COMPLETED:
                break
        return min(done, key=self._seconds, default=None)

    @cached_property
    def _half(self) -> int:
        return self.scan.half_swath(self.ground.column_width)

    @cached_property
    def _near(self) -> int:
        """Half a strip, in columns."""
        return max(round(self.spacing / 2 / self.ground.column_width), 1)

    @cached_property
    def _places(self) -> Places:
        ground = self.ground
        columns = np.arange(self._half, len(ground.touched) - self._half)
        altitudes, lowest = self.scan.altitudes(ground, columns, 1.15 * self.spacing, slice(None))
        own = self._own_rows(columns)
        row_time = ground.row_length * self.timing.pace
        in_gaps = (own.shape[1] - own.argmax(axis=1) - own[:, ::-1].argmax(axis=1) - own.sum(axis=1)) * row_time
        if self.may_break:
            gaps = np.count_nonzero(own[:, 1:] & ~own[:, :-1], axis=1) + own[:, 0] - 1
            in_gaps = np.minimum(in_gaps, gaps.clip(0) * self.timing.turn)
        seconds = (own.sum(axis=1) * row_time + in_gaps) * self.room.detours(columns, altitudes, own)
        return Places(columns, np.asarray(own.any(axis=1)), altitudes, lowest, seconds)

    @cached_property
    def _touched_before(self) -> Ints:
        return np.cumsum(self.ground.touched, axis=0, dtype=np.int32)

    def _own_rows(self, columns: Ints) -> Flags:
        """Those in which a line on each column's edge is needed: for its strip, or as the last swath at the rim."""
        reach = max(self._near, 2 * self._near * self.demand.swaths - self._half)
        counts, last = self._touched_before, len(self.ground.touched) - 1
        return np.asarray(counts[(columns + reach - 1).clip(0, last)] > counts[(columns - reach - 1).clip(0)])

    def _proposals(self) -> list[Proposal]:
        places = self._places
        pooled = self.ground.pooled(max(PROPOSED_ON // (2 * self._half * int(places.is_open.sum())), 16))
        near = np.flatnonzero(places.is_open)
        own = slice(near[0], near[-1] + 1)
        found = self.scan.footprints(pooled, places.columns[own], places.altitudes[own], places.lowest[own])
        without_a_line = (0, 0), (own.start, len(places.columns) - own.stop), (0, 0)
        footprints = Footprints(*(np.pad(values, without_a_line) for values in vars(found).values()))
        longest = min(2 * int((1 - self.demand.overlap) * self._half + 1e-6), 3 * self._near + 1)
        spacings = np.unique((2 * self._near * SPACINGS).round().astype(np.intp).clip(1, max(longest, 1)))
        return proposals(pooled, places, footprints, spacings, self.demand, self.timing)

    def _completed(self, proposal: Proposal, may_add: bool) -> Tally | None:
        """With a short line wherever cells still lack what all must have, and if `may_add`, for the density too."""
        places, tally = self._places, Tally(self.ground, self.scan, self.demand, self.cell_columns)
        for place in proposal.lines:
            column, altitude = int(places.columns[place]), float(places.altitudes[place])
            rows = self.room.rows(column, altitude, self._own_rows(places.columns[[place]])[0])
            tally.add(tally.line_at(column, altitude, float(places.lowest[place]), rows))
        for _ in range(MOST_EXTRA_LINES):
            if tally.spare < 0 and not may_add:
                return None
            wanting = tally.wanting
            if not wanting.any() and tally.spare >= 0:
                tally.trim(self.timing.turn / self.timing.pace / self.ground.row_length)
                return tally
            if (line := self._extra_line(tally, wanting if wanting.any() else tally.short)) is None:
                return None
            tally.add(line)
        return None

    def _extra_line(self, tally: Tally, wanting: Flags) -> Laid | None:
        """Over the column with most of these cells, along all of them that are near, or as few as it can clear."""
        middle = int(wanting.sum(axis=1).argmax())
        columns = middle + np.array([0, 1, -self._near // 2, self._near // 2])
        near = np.flatnonzero(wanting[middle - self._near // 2 : middle + self._near // 2 + 1].any(axis=0))
        seed = int(wanting[middle].argmax())
        for span in slice(near[0], near[-1] + 1), slice(seed, seed + 1):
            rows = np.zeros(wanting.shape[1], bool)
            rows[span] = True
            altitudes, lowest = self.scan.altitudes(self.ground, columns, self.spacing, span)
            detours = self.room.detours(columns, altitudes, np.tile(rows, (len(columns), 1)))
            for number in np.argsort(detours, kind="stable")[: np.isfinite(detours).sum()].tolist():
                line = tally.line_at(int(columns[number]), float(altitudes[number]), float(lowest[number]), rows)
                if line.served[middle - line.cells.start, seed]:
                    return line
        return None

    def _seconds(self, tally: Tally) -> float:
        """Of flying the lines in turn. Where one ends short of the next, part of the difference is flown too."""
        ends = np.array([(line.span.start, line.span.stop) for line in tally.lines]) * self.ground.row_length
        metres = np.diff(ends).sum() + np.abs(np.diff(ends, axis=0)).sum() / 2
        return float(metres * self.timing.pace + self.timing.turns(np.diff([x.altitude for x in tally.lines])).sum())
