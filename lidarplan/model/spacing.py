"""How far apart evenly spaced lines may lie, so that their swaths together give a density.

This guides the search. The lines that are flown are placed by what they deliver on the true terrain.
"""

import math
from functools import lru_cache

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.model.patterns import ScanPattern
from lidarplan.model.scan import Scan

_SPACINGS = np.union1d(np.geomspace(1 / 16, 1, 70), 1 / np.arange(1, 17))
"""As shares of the swath. At the whole fractions the swaths' edges meet, and the density is at its most even."""
_RELIEFS = np.linspace(0, 0.8, 9)
"""As shares of the height."""
_GROUND = np.array([0.12, 0.35, 0.5, 0.65, 0.88])
"""Five equally common heights of a strip's ground, as shares of its relief."""
_CELL = 0.04
"""Of the swath."""
_ANGLE_STEP = 5.0
MARGIN = 1.02
"""More than the layout keeps, since a spacing that just fails there costs a whole further swath on every point."""
SLOPE_LOSS = 0.1
"""Slopes thin the pulses by about this share of the relief over the height, on the benchmarks' mountains."""
BLUR = 0.4
"""One line's ground lies about this share of the relief higher or lower than the next one's."""


def even_spacing(scan: Scan) -> Floats:
    """In metres: the widest that meets the overlap, the number of swaths and the density of all swaths."""
    if not scan.counts_all_swaths:
        return scan.spacing
    relief = scan.relief / scan.height
    usual = MARGIN * (1 + SLOPE_LOSS * relief) * scan.aim / scan.density
    # Each line has a spacing of its own, so uneven ground blurs the steps at which a further swath is needed.
    swaths_needed = np.array([usual * np.exp(side * BLUR * np.minimum(relief, 0.4)) for side in (-1, 0, 1)])
    swaths_needed, relief, angles = np.broadcast_arrays(swaths_needed, relief, _table_angles(scan))
    row = relief.clip(0, _RELIEFS[-1] - 1e-9) / _RELIEFS[1]
    share = np.zeros(row.shape)
    for angle in np.unique(angles).tolist():
        gains = _gains(scan.pattern, angle)
        for number in np.unique(row.astype(int)).tolist():
            own = (angles == angle) & (row.astype(int) == number)
            smoother, rougher = (_widest(gains[number + step], swaths_needed[own]) for step in (0, 1))
            share[own] = smoother + (row[own] - number) * (rougher - smoother)
    return np.asarray(np.minimum(share.mean(axis=0) * scan.swath, scan.spacing))


def even_heights(scan: Scan) -> list[Floats]:
    """Those from which one, two or three swaths on every point of flat ground just give the density.

    From a little higher a further swath is needed, so the spacing has its peaks here.
    """
    angles, widest = _table_angles(scan), float((scan.strip_per_height / scan.swath_per_height).max())
    heights = []
    for swaths in 1, 2, 3:
        column = int(np.searchsorted(_SPACINGS, min(1 / swaths, widest) - 1e-9))
        gain = np.zeros(angles.shape)
        for angle in np.unique(angles).tolist():
            gain[angles == angle] = _gains(scan.pattern, angle)[0, column]
        heights.append(gain * scan.density_height / np.maximum(MARGIN * scan.aim, 1e-9) * (1 - 1e-6))
    return heights


def _table_angles(scan: Scan) -> Floats:
    return np.asarray(np.ceil(scan.settings.half_angle / _ANGLE_STEP - 1e-9) * _ANGLE_STEP).clip(max=89)


def _widest(gains: Floats, needed: Floats) -> Floats:
    """`gains` fall as the spacings widen."""
    column = np.searchsorted(-gains, -needed, side="right") - 1
    return np.where(column < 0, _SPACINGS[0] * gains[0] / np.maximum(needed, gains[0]), _SPACINGS[column])


@lru_cache
def _gains(pattern: ScanPattern, half_angle: float) -> Floats:
    """The density that all but a few per cent of the ground reach, over one swath's mean on the lowest ground.

    Shaped (reliefs, spacings).
    """
    swaths = (1 - _RELIEFS[:, None] * _GROUND)[..., None, None]
    gains = np.empty((len(_RELIEFS), len(_SPACINGS)))
    for column, spacing in enumerate(_SPACINGS.tolist()):
        beside = math.ceil(0.5 / spacing) + 1
        places = spacing * (np.linspace(0, 0.5, 9)[:, None] + np.arange(-beside, beside))
        edges = (2 * (places + side * _CELL / 2) / swaths for side in (-1, 1))
        near, far = (np.sign(edge) * pattern.share_within(np.minimum(np.abs(edge), 1), half_angle) for edge in edges)
        densities = ((far - near) / (2 * _CELL)).sum(axis=-1).reshape(len(_RELIEFS), -1)
        gains[:, column] = np.sort(densities, axis=1)[:, 1]
    return np.minimum.accumulate(gains, axis=1)
