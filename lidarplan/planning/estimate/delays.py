"""Guesses, from a few samples, at what high ground and zones will cost a line.

Both functions take `directions` shaped (members,) and each line's own `seconds`, and return seconds shaped (lines,).
"""

import numpy as np

from lidarplan.arrays import Flags, Floats, Points
from lidarplan.flight.keep_out import KeepOut
from lidarplan.flight.safe_altitude import SafeAltitude
from lidarplan.flight.vehicles.vehicle import Motion
from lidarplan.planning.estimate.lines import Lines

UNFLYABLE = 20.0
"""A line that seems to have no way in counts this many times, so that the search moves on but can still fall back."""
MOST_LACKING = 3000.0
"""Metres. Beyond the part of the DEM that was read the floor is infinite, and the estimate must stay finite."""
ALONG_LINE = np.linspace(0.1, 0.9, 7)
"""The shares of a line at which its ground is sampled."""
ALONG_RUN_IN = np.linspace(0, 1, 6)
IN_TURN = np.array([1, 1 + 1j, 1 - 1j])
"""In turn radii beyond a run-in: straight ahead, and the tips of a turn to either side."""


def terrain_delays(
    safe: SafeAltitude, motion: Motion, lines: Lines, centre: complex, directions: Points, seconds: Floats
) -> Floats:
    member = lines.member
    ends = lines.ends(centre, directions)
    outward = np.stack([-directions[member], directions[member]])
    run_in, radius = (motion.run_in * motion.speed)[member], motion.radius[member]

    def height_lacking(samples: Points) -> Floats:
        """At the worst of the samples, which lie along the first axis."""
        return np.asarray(safe.at(samples).max(axis=0) - lines.altitude).clip(0, MOST_LACKING)

    on_line = height_lacking(ends[0] + ALONG_LINE[:, None] * (ends[1] - ends[0]))
    # These two are shaped (2, lines), for the two ends.
    on_run_in = height_lacking(ends + ALONG_RUN_IN[:, None, None] * run_in * outward)
    in_turn = height_lacking(ends + (run_in + IN_TURN[:, None, None] * radius) * outward)

    one_way = np.where(on_run_in.max(axis=0) > 0, _one_way_delay(motion, lines, seconds), 0)
    climbing = in_turn.sum(axis=0) / motion.climb_rate
    # What is lacking counts too, so that the search can tell which way lies a height that is enough.
    both_ways_lack = np.maximum(on_line, on_run_in.min(axis=0))
    unflyable = (both_ways_lack > 0) * UNFLYABLE * (seconds + motion.run_in + both_ways_lack / motion.climb_rate)
    return np.asarray(one_way + climbing + unflyable)


def zone_delays(
    keep_out: KeepOut, motion: Motion, lines: Lines, centre: complex, directions: Points, seconds: Floats
) -> Floats:
    """A way in needs room for a run-in and a turn to one side, and a way out only for the turn."""
    ends = lines.ends(centre, directions)
    run_in, radius = (motion.run_in * motion.speed)[lines.member], motion.radius[lines.member]
    side, line = np.nonzero(keep_out.within(ends, float((run_in + 2 * radius).max()) + 1))
    # From here on, only the ends that lie near a zone.
    end, outward = ends[side, line], np.where(side == 0, -1, 1) * directions[lines.member[line]]
    entry = end + run_in[line] * outward

    def no_turn_at(points: Points) -> Flags:
        left, right = (points + radius[line] * outward * tip for tip in IN_TURN[1:])
        return keep_out.crossed(points, left) & keep_out.crossed(points, right)

    no_way_in, no_way_out = np.zeros((2, *ends.shape), bool)
    no_way_in[side, line] = keep_out.crossed(end, entry + outward) | no_turn_at(entry)
    no_way_out[side, line] = no_turn_at(end)
    barred_directions = (no_way_in | no_way_out[::-1]).sum(axis=0)
    delays = [0, _one_way_delay(motion, lines, seconds), UNFLYABLE * (seconds + motion.run_in)]
    return np.asarray(np.choose(barred_directions, delays))


def _one_way_delay(motion: Motion, lines: Lines, seconds: Floats) -> Floats:
    """A line that can be flown in one direction only is reached from the wrong end about half the time."""
    return seconds / 2 + motion.half_turn[lines.member]
