"""Which of the spaces between a front's rows are gaps of the true front, and which only lack samples."""

from collections.abc import Callable

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.planning.trade_off.config import TRADE_OFFS
from lidarplan.progress import Progress, silent
from lidarplan.search.fronts import GAP, clusters

Estimate = Callable[[float], tuple[float, float] | None]
"""The least time under a limit on the second objective, and the value that goes with it."""


def cluster_numbers(front: Floats, estimate: Estimate, progress: Progress = silent) -> list[int]:
    """A number per row, from 1. It rises between rows that lie far apart, if the true front jumps between them too."""
    extent = np.ptp(front, axis=0)
    suspects = [int(rows[0]) for rows in clusters(front)[1:]]
    starts = np.zeros(len(front), int)
    for done, row in enumerate(suspects):
        progress("Looking into the gaps", done, len(suspects))
        loose, tight = (value + 1e-8 for value in front[row - 1 : row + 1, 1].tolist())  # Rows are rounded to that.
        # Most gaps begin right at the faster row, which one narrow step shows.
        step = max(loose - TRADE_OFFS.jump_width / 2 * extent[1], tight)
        starts[row] = _jumps(estimate, extent, loose, step) or _jumps(estimate, extent, step, tight)
    numbers: list[int] = (1 + np.cumsum(starts)).tolist()
    return numbers


def _jumps(estimate: Estimate, extent: Floats, loose: float, tight: float) -> bool:
    """Halves the range of limits until the answers at its ends are near each other, or it is narrow."""
    faster, slower = estimate(loose), estimate(tight)
    if faster is None or slower is None or np.linalg.norm(np.subtract(faster, slower) / extent) <= GAP:
        return False
    # No limit between the faster answer's value and `loose` changes that answer.
    upper = min(loose, faster[1])
    if upper - tight <= TRADE_OFFS.jump_width * extent[1]:
        return True
    middle = (upper + tight) / 2
    return _jumps(estimate, extent, loose, middle) or _jumps(estimate, extent, middle, tight)
