"""The flight time over a block for a whole population (eq. 1): quick, to rank candidates before any is flown.

In still air over level ground it is the exact time of the best likely pattern.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lidarplan.arrays import Flags, Floats, Ints, Points
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.keep_out import KeepOut
from lidarplan.flight.order.patterns import likely_skips, patterns
from lidarplan.flight.safe_altitude import SafeAltitude
from lidarplan.flight.vehicles.vehicle import Motion
from lidarplan.layout.block import Block
from lidarplan.layout.strips import Cut, Strips
from lidarplan.spec.sections.flight import Order

UNFLYABLE = 20.0
"""A line that seems to have no way in counts this many times, so that the search moves on but can still fall back."""


@dataclass(frozen=True)
class Rules:
    """What the mission asks of the lines beside covering the block."""

    order: Order
    cross_lines: int
    max_line_time: float | None


def block_times(
    block: Block, strips: Strips, directions: Points, motion: Motion, airspace: Airspace, rules: Rules
) -> Floats:
    """Seconds on lines and in turns for each member; infinite for one without strips."""
    speed, safe, keep_out = motion.speed, airspace.safe, airspace.keep_out
    if not strips.member.size:
        return np.full(len(speed), np.inf)
    cut = Cut(block.sketch, strips, directions)
    start, end = cut.extents()
    kept = np.isfinite(start)
    member, start, end = strips.member[kept], start[kept], end[kept]
    across, altitude = strips.middle[kept], strips.altitude[kept]

    seconds = (end - start) * motion.pace[member]
    if strips.slowing is not None:
        seconds *= 1 + strips.slowing[kept]
    if rules.max_line_time:  # Each break costs a loop back to the run-in of the next part.
        loop = 2 * motion.half_turn + 2 * motion.run_in + motion.start_and_stop
        seconds += np.floor(seconds / rules.max_line_time) * loop[member]
    if safe.varies or keep_out.zones:
        along, straight = directions[member], seconds.copy()
        ends = block.centre + (np.stack([start, end]) + 1j * across) * along
        if safe.varies and strips.slowing is None:
            seconds += _terrain_delays(safe, motion, member, ends, along, altitude, straight)
        if keep_out.zones:
            seconds += _zone_delays(keep_out, motion, member, ends, along, straight)
    total = np.bincount(member, seconds, len(speed)) + motion.start_and_stop
    total += _turn_times(motion, rules.order, member, np.stack([end, -start]), across, altitude)
    if rules.cross_lines:
        breadth = np.bincount(strips.member, strips.far - strips.near, len(speed))
        total += rules.cross_lines * (breadth * motion.pace + motion.run_in + 4 / np.pi * motion.half_turn)
    if rules.order == "optimal" and block.is_ragged:
        total -= _break_savings(motion, cut, block)
    return total


def _turn_times(motion: Motion, order: Order, member: Ints, ends: Floats, across: Floats, altitude: Floats) -> Floats:
    """`ends` holds how far out each line reaches on either side."""
    count = np.bincount(member, minlength=len(motion.speed))
    first = np.cumsum(count) - count
    total = np.where(count == 0, np.inf, 0.0)
    turning = np.flatnonzero(count > 1)
    spacing = (across[(first + count - 1)[turning]] - across[first[turning]]) / (count[turning] - 1)
    lines_per_turn = np.minimum(np.ceil(2 * motion.radius[turning] / spacing).clip(1), count[turning] // 2 + 1).astype(
        int
    )
    kinds = count[turning] * 10_000 + lines_per_turn
    climbs = np.ptp(altitude) > 0 and (np.diff(altitude)[np.diff(member) == 0] != 0).any()
    for kind in set(kinds.tolist()):
        side, a, b, flown = _pattern_turns(kind // 10_000, kind % 10_000, order)
        alike = turning[kinds == kind]
        batch = max(30_000 // len(side), 1)  # Small batches stay in the processor's cache.
        for start in range(0, len(alike), batch):
            rows = alike[start : start + batch]
            lines = first[rows] + np.arange(kind // 10_000)[:, None]
            out, beside = ends.take(lines, axis=1), across[lines]
            along, sideways = out[side, b] - out[side, a], beside.take(b, axis=0) - beside.take(a, axis=0)
            levels = altitude[lines]
            times = motion.reversals(rows, side, along, sideways, levels[b] - levels[a] if climbs else None)
            total[rows] = times.take(flown, axis=0).sum(axis=1).min(axis=0)
    return total


@lru_cache(maxsize=512)
def _pattern_turns(count: int, lines_per_turn: int, order: Order) -> tuple[Ints, Ints, Ints, Ints]:
    """Side, first and second line of each distinct turn, and the turns of each pattern from either side."""
    lines = np.array(list(patterns(count, order, likely_skips(count, lines_per_turn))))
    sides = (np.arange(count - 1) + np.arange(2)[:, None, None]) % 2
    turns, flown = np.unique((sides * count + lines[:, :-1]) * count + lines[:, 1:], return_inverse=True)
    return turns // count**2, turns // count % count, turns % count, flown.reshape(-1, count - 1)


def _break_savings(motion: Motion, cut: Cut, block: Block) -> Floats:
    """Breaking a line saves the gap and costs one more turn."""
    turn_length = (motion.half_turn + 2 * motion.run_in) * motion.speed
    if turn_length.min() > 2 * block.radius:
        return np.zeros(len(motion.speed))
    strip, start, end = cut.stretches(turn_length[cut.strips.member])
    broken = np.flatnonzero(strip[1:] == strip[:-1])
    member = cut.strips.member[strip[broken]]
    saved = (start[broken + 1] - end[broken] - turn_length[member]) * motion.pace[member]
    return np.bincount(member, saved, len(motion.speed)).astype(float)


def _terrain_delays(
    safe: SafeAltitude, motion: Motion, member: Ints, ends: Points, along: Points, altitude: Floats, seconds: Floats
) -> Floats:
    """A guess, from a few samples, at what high ground under a line, its run-ins and its turns will cost."""
    outward = np.stack([-along, along])
    run_in, radius = (motion.run_in * motion.speed)[member], motion.radius[member]

    def lacking(points: Points) -> Floats:
        return np.asarray(safe.at(points).max(axis=0) - altitude).clip(0, 3000)

    on_line = lacking(ends[0] + np.linspace(0.1, 0.9, 7)[:, None] * (ends[1] - ends[0]))
    on_run_in = lacking(ends + np.linspace(0, 1, 6)[:, None, None] * run_in * outward)
    turn = np.array([1, 1 + 1j, 1 - 1j])[:, None, None]
    in_turn = lacking(ends + (run_in + turn * radius) * outward)
    one_way = np.where(on_run_in.max(axis=0) > 0, seconds / 2 + motion.half_turn[member], 0)
    no_way = np.maximum(on_line, on_run_in.min(axis=0))
    climbing = in_turn.sum(axis=0) / motion.climb_rate
    unflyable = (no_way > 0) * UNFLYABLE * (seconds + motion.run_in + no_way / motion.climb_rate)
    return np.asarray(one_way + climbing + unflyable)


def _zone_delays(
    keep_out: KeepOut, motion: Motion, member: Ints, ends: Points, along: Points, seconds: Floats
) -> Floats:
    """Likewise for zones. A way in needs room for a run-in and a turn to one side, a way out only for the turn."""
    run_in, radius = (motion.run_in * motion.speed)[member], motion.radius[member]
    side, line = np.nonzero(keep_out.within(ends, float((run_in + 2 * radius).max()) + 1))
    end, outward = ends[side, line], (2 * side - 1) * along[line]

    def no_turn_at(points: Points) -> Flags:
        arcs = [points + radius[line] * outward * step for step in (1 + 1j, 1 - 1j)]
        return keep_out.crossed(points, arcs[0]) & keep_out.crossed(points, arcs[1])

    no_way_in, no_way_out = np.zeros((2, *ends.shape), bool)
    entry = end + run_in[line] * outward
    no_way_in[side, line] = keep_out.crossed(end, entry + outward) | no_turn_at(entry)
    no_way_out[side, line] = no_turn_at(end)
    barred = (no_way_in | no_way_out[::-1]).sum(axis=0)
    one_way = seconds / 2 + motion.half_turn[member]
    return np.asarray(np.choose(barred, [0, one_way, UNFLYABLE * (seconds + motion.run_in)]))
