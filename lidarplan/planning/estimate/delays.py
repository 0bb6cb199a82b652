"""Guesses, from a few samples, at what high ground and zones will cost a line.

The sweep would get by without them, by flying more finalists. A population that settles on a blocked heading would not.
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
TURN_TIPS = (1 + 1j, 1 - 1j)
"""In turn radii from a turn's start: a quarter circle to the left, and to the right."""


def terrain_delays(
    safe: SafeAltitude, motion: Motion, lines: Lines, centre: complex, directions: Points, seconds: Floats
) -> Floats:
    ends = lines.ends(centre, directions)
    run_in = (motion.run_in * motion.speed * directions)[lines.member]

    def height_lacking(samples: Points) -> Floats:
        """At the worst of the samples, which are shaped (samples, lines)."""
        return np.asarray(safe.at(samples).max(axis=0) - lines.altitude).clip(0, MOST_LACKING)

    on_line = height_lacking(ends[0] + ALONG_LINE[:, None] * (ends[1] - ends[0]))
    forwards = height_lacking(ends[0] - ALONG_RUN_IN[:, None] * run_in)
    backwards = height_lacking(ends[1] + ALONG_RUN_IN[:, None] * run_in)
    lacking = np.maximum(on_line, np.minimum(forwards, backwards))
    # What is lacking counts too, so that the search can tell which way lies a height that is enough.
    unflyable = (lacking > 0) * UNFLYABLE * (seconds + motion.run_in + lacking / motion.climb_rate)

    # Without the climbs, finalists with a wall beyond their run-ins come first, and each is slow to fail.
    tips = np.array([1, *TURN_TIPS])[:, None] * (motion.radius * directions)[lines.member]
    climbs = height_lacking(ends[0] - run_in - tips) + height_lacking(ends[1] + run_in + tips)
    return np.asarray(unflyable + climbs / motion.climb_rate)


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
        left, right = (points + radius[line] * outward * tip for tip in TURN_TIPS)
        return keep_out.crossed(points, left) & keep_out.crossed(points, right)

    no_way_in, no_way_out = np.zeros((2, *ends.shape), bool)
    no_way_in[side, line] = keep_out.crossed(end, entry + outward) | no_turn_at(entry)
    no_way_out[side, line] = no_turn_at(end)
    barred_both_ways = (no_way_in | no_way_out[::-1]).all(axis=0)
    return np.asarray(barred_both_ways * UNFLYABLE * (seconds + motion.run_in))
