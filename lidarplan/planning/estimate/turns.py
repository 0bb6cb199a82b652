"""The time in turns, for each member's best likely pattern."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lidarplan.arrays import Floats, Ints, distinct_columns
from lidarplan.flight.order.patterns import likely_skips, patterns
from lidarplan.flight.vehicles.vehicle import Motion
from lidarplan.planning.estimate.lines import Lines
from lidarplan.spec.sections.flight import Order

BATCH = 30_000
"""Turns times members that are worked out at once, so that the arrays stay in the processor's cache."""


@dataclass(frozen=True)
class _Turns:
    """The turns that a set of patterns needs, each listed once. Lines are numbered across the block from 0."""

    side: Ints
    """Shaped (turns,): 0 at the end that the heading points to, and 1 at the other."""
    from_line: Ints
    to_line: Ints
    of_pattern: Ints
    """Shaped (patterns, lines - 1): the turns that each pattern takes. A pattern counts once from either side."""


def turn_times(lines: Lines, motion: Motion, order: Order) -> Floats:
    """Shaped (members,); infinite for a member without lines."""
    if order == "optimal" and not motion.radius.any():  # Skipping lines gains nothing where turns need no room.
        order = "consecutive"
    count = np.bincount(lines.member, minlength=len(motion.speed))
    total = np.where(count == 0, np.inf, 0.0)
    turning = np.flatnonzero(count > 1)
    first_line, count = (np.cumsum(count) - count)[turning], count[turning]
    spacing = (lines.across[first_line + count - 1] - lines.across[first_line]) / (count - 1)
    lines_per_turn = np.ceil(2 * motion.radius[turning] / spacing).clip(1, count // 2 + 1).astype(int)
    outward = np.stack([lines.end, -lines.start])
    is_level = not np.diff(lines.altitude)[np.diff(lines.member) == 0].any()

    # Members with as many lines, and as many of them to a turn, share their patterns.
    examples, kind_of = distinct_columns(np.array([count, lines_per_turn]))
    for kind, example in enumerate(examples.tolist()):
        turns = _turns_of_patterns(int(count[example]), int(lines_per_turn[example]), order)
        alike = np.flatnonzero(kind_of == kind)
        batch_size = max(BATCH // len(turns.side), 1)
        for start in range(0, len(alike), batch_size):
            batch = alike[start : start + batch_size]
            own_lines = first_line[batch] + np.arange(count[example])[:, None]
            altitude = None if is_level else lines.altitude[own_lines]
            total[turning[batch]] = _best_pattern(
                turns, motion, turning[batch], outward.take(own_lines, axis=1), lines.across[own_lines], altitude
            )
    return total


def _best_pattern(
    turns: _Turns, motion: Motion, members: Ints, outward: Floats, across: Floats, altitude: Floats | None
) -> Floats:
    """`across` and `altitude` are shaped (lines, members). Returns (members,).

    `outward` is shaped (2, lines, members): how far each line reaches from the centre on either side.
    """
    further_out = outward[turns.side, turns.to_line] - outward[turns.side, turns.from_line]
    sideways = across.take(turns.to_line, axis=0) - across.take(turns.from_line, axis=0)
    rise = None if altitude is None else altitude[turns.to_line] - altitude[turns.from_line]
    seconds = motion.reversals(members, turns.side, further_out, sideways, rise)
    return np.asarray(seconds.take(turns.of_pattern, axis=0).sum(axis=1).min(axis=0))


@lru_cache(maxsize=512)
def _turns_of_patterns(count: int, lines_per_turn: int, order: Order) -> _Turns:
    sequences = np.array(list(patterns(count, order, likely_skips(count, lines_per_turn))))
    from_either_side = np.concatenate([sequences, sequences])
    first_side = np.repeat([0, 1], len(sequences))
    side = (first_side[:, None] + np.arange(count - 1)) % 2
    every_turn = np.array([side, from_either_side[:, :-1], from_either_side[:, 1:]]).reshape(3, -1)
    distinct, same_as = distinct_columns(every_turn)
    side, from_line, to_line = every_turn[:, distinct]
    return _Turns(side, from_line, to_line, of_pattern=same_as.reshape(-1, count - 1))
