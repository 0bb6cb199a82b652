"""How each scanner spreads its pulses across the swath. Nothing here is shared with the planner's patterns."""

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.spec.sections.equipment import Scanner

_CHANNEL_TURN = np.radians(14)
"""Of each of two channels' scan lines about the vertical, as in HELIOS++'s model of the RIEGL VQ-1560i."""
_PRISM_STRIPS = {
    "prism": [0.84, 0.84, 0.84, 0.83, 0.83, 0.83, 0.85, 0.90, 1.04, 2.16],
    "prism-non-repetitive": [2.25, 1.50, 1.21, 1.03, 0.88, 0.77, 0.68, 0.60, 0.54, 0.49],
}
"""Relative density on level ground in ten equal strips from the centre line to the edge. From a ray trace of the prisms
in HELIOS++'s models of the DJI L2 and L1: a model, not flown data."""


def share_within(scanner: Scanner, angles: Floats, half_angles: Floats) -> Floats:
    """The share of the pulses between the middle of the field and each angle across the track, with its sign.

    >>> share_within("polygon", np.array([-0.6, 0.1]), np.array(0.4)).tolist()
    [-0.5, 0.125]
    """
    angles = np.clip(angles, -half_angles, half_angles)
    if scanner in ("oscillating", "polygon", "spinning"):
        return angles / half_angles / 2
    aside, edge = np.tan(angles), np.tan(half_angles)
    if scanner == "two-channel":
        # Even in angle along a scan line, which runs askew.
        return np.asarray(np.arctan(aside / np.cos(_CHANNEL_TURN)) / np.arctan(edge / np.cos(_CHANNEL_TURN)) / 2)
    if scanner == "circular":
        # Even round the circle, of which the front and the back arc cross each strip.
        return np.asarray(np.arcsin(np.clip(aside / edge, -1, 1)) / np.pi)
    within = np.cumsum([0, *_PRISM_STRIPS[scanner]])
    shares = np.interp(abs(aside) / edge, np.linspace(0, 1, len(within)), within / within[-1] / 2)
    return np.asarray(np.sign(aside) * shares)


def nominal_share(scanner: Scanner, half_angles: Floats) -> Floats:
    """What one swath answers for, as a share of its mean: that of its centre line where this is thinner.

    Neighbours make up for thin edges, but not for a thin middle.
    """
    narrow = 1e-3
    within = share_within(scanner, np.arctan(narrow * np.tan(half_angles)), half_angles)
    return np.asarray(np.minimum(2 * within / narrow, 1))


def rows_per_cycle(scanner: Scanner) -> int | None:
    """Rows of pulses that cross the swath for each count of the scan rate. None where the pulses form no rows."""
    return {"oscillating": 2, "circular": 2, "polygon": 1, "two-channel": 1}.get(scanner)
