"""The time over one block (eq. 1). In still air over level ground it is exactly that of the best likely pattern."""

from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats, Points
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.vehicles.vehicle import Motion
from lidarplan.layout.block import Block
from lidarplan.layout.strips import Cut, Strips
from lidarplan.planning.estimate.delays import terrain_delays, zone_delays
from lidarplan.planning.estimate.lines import Lines
from lidarplan.planning.estimate.turns import turn_times
from lidarplan.spec.sections.flight import Order


@dataclass(frozen=True)
class Rules:
    """What the mission asks of the lines beside covering the block."""

    order: Order
    cross_lines: int
    max_line_time: float | None


def block_times(
    block: Block, strips: Strips, directions: Points, motion: Motion, airspace: Airspace, rules: Rules
) -> Floats:
    """Seconds on lines and in turns, shaped (members,) like `directions`; infinite for a member without strips."""
    members = len(directions)
    if not strips.member.size:
        return np.full(members, np.inf)
    if strips.seconds is not None:
        along_corridors = np.bincount(strips.member, strips.seconds, members)
        return np.where(along_corridors > 0, along_corridors, np.inf)
    cut = Cut(block.sketch, strips, directions)
    lines = Lines.of(cut)

    on_lines = _line_times(lines, motion, rules.max_line_time)
    seconds = on_lines
    if airspace.safe.varies and lines.slowing is None:  # A line that follows the ground climbs over it.
        seconds = seconds + terrain_delays(airspace.safe, motion, lines, block.centre, directions, on_lines)
    if airspace.keep_out.zones:
        seconds = seconds + zone_delays(airspace.keep_out, motion, lines, block.centre, directions, on_lines)

    total = np.bincount(lines.member, seconds, members) + motion.start_and_stop
    total += turn_times(lines, motion, rules.order)
    if rules.cross_lines:
        total += rules.cross_lines * _cross_line_time(strips, motion)
    if rules.order == "optimal" and block.is_ragged:
        total -= _savings_from_breaks(cut, motion, block)
    return total


def _line_times(lines: Lines, motion: Motion, max_line_time: float | None) -> Floats:
    """Shaped (lines,)."""
    seconds = (lines.end - lines.start) * motion.pace[lines.member]
    if lines.slowing is not None:
        seconds *= 1 + lines.slowing
    if max_line_time:
        # Each break costs a loop back to the run-in of the next part.
        loop = 2 * motion.half_turn + 2 * motion.run_in + motion.start_and_stop
        seconds += np.floor(seconds / max_line_time) * loop[lines.member]
    return seconds


def _cross_line_time(strips: Strips, motion: Motion) -> Floats:
    """Across all strips, with its run-in and four radians of turning: worth 0.3 % of a flight. Shaped (members,)."""
    breadth = np.bincount(strips.member, strips.far - strips.near, len(motion.speed))
    return np.asarray(breadth * motion.pace + motion.run_in + 4 / np.pi * motion.half_turn)


def _savings_from_breaks(cut: Cut, motion: Motion, block: Block) -> Floats:
    """Breaking a line at a bay or a hole saves the gap, and costs one more turn. Shaped (members,).

    A ring is flown 1.3 % faster for it.
    """
    members = len(motion.speed)
    turn_length = (motion.half_turn + 2 * motion.run_in) * motion.speed
    if turn_length.min() > 2 * block.radius:
        return np.zeros(members)
    strip, start, end = cut.stretches(min_gap=turn_length[cut.strips.member])
    before_gap = np.flatnonzero(strip[1:] == strip[:-1])
    member = cut.strips.member[strip[before_gap]]
    gap = start[before_gap + 1] - end[before_gap]
    return np.bincount(member, (gap - turn_length[member]) * motion.pace[member], members).astype(float)
