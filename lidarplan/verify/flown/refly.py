"""The fewest lines that make up for a shortfall: a set cover, solved as an integer program."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from lidarplan.arrays import Flags, Floats

_PARTS = 12
"""A line's gain is counted in so many parts of what a place lacks, rounded down. Most places are then alike."""
_MOST_SECONDS = 5.0
"""After which the solver gives the best choice that it has."""


@dataclass(frozen=True, eq=False)
class Needs:
    """Of n places, that m lines may meet."""

    gains: NDArray[np.float32] | Flags
    """(n, m): what each line gives each place."""
    lacking: Floats
    """(n,): what the chosen lines must give it between them."""
    weights: Floats | None = None
    """(n,). With these, places may stay short as long as they weigh no more than `spare` together."""
    spare: float = 0.0


def fewest_lines(needs: Sequence[Needs], soundness: Floats) -> Flags:
    """Which lines to fly. Among equally few, those whose `soundness`, from 0 to 1, is least.

    What all the lines together cannot meet is left out.

    >>> gains = np.array([[1, 1, 0], [0, 1, 1], [0, 0, 0]], bool)
    >>> fewest_lines([Needs(gains, np.ones(3))], np.ones(3)).tolist()
    [False, True, False]
    """
    count = len(soundness)
    rows, shares, owners = [], [], []
    for number, need in enumerate(needs):
        can_be_met = need.gains.sum(axis=1) >= need.lacking
        kinds, kind = _kinds(need.gains[can_be_met], need.lacking[can_be_met])
        weights = np.ones(len(can_be_met)) if need.weights is None else need.weights
        spare = max(need.spare - weights[~can_be_met].sum(), 1e-12)
        rows.append(kinds)
        shares.append(np.bincount(kind, weights[can_be_met], len(kinds)) / spare)
        owners.append(np.full(len(kinds), number))
    parts, share_of_spare, owner = map(np.concatenate, (rows, shares, owners))
    if not len(parts):
        return np.zeros(count, bool)

    # There is a variable for each line, and one for each kind of place that may stay short.
    wanted = np.minimum(parts.sum(axis=1), _PARTS).astype(float)
    optional = np.flatnonzero(share_of_spare <= 1)
    excuses = sparse.diags_array(wanted, format="csc")[:, optional]
    spent = (owner[optional] == np.arange(len(needs))[:, None]) * share_of_spare[optional]
    limits = [
        LinearConstraint(sparse.hstack([sparse.csc_array(parts), excuses]), lb=wanted),
        LinearConstraint(np.hstack([np.zeros((len(needs), count)), spent]), ub=1),
    ]
    costs = np.append(1 + soundness / (count + 1), np.zeros(len(optional)))
    options = {"time_limit": _MOST_SECONDS, "mip_rel_gap": 0}
    best = milp(costs, constraints=limits, integrality=1, bounds=Bounds(0, 1), options=options)
    return np.asarray(parts.any(axis=0) if best.x is None else best.x[:count] > 0.5)


def _kinds(gains: NDArray[np.float32] | Flags, lacking: Floats) -> tuple[NDArray[np.uint8], NDArray[np.intp]]:
    """The distinct rows of gains, in parts of what is lacking, and which of them each place has."""
    parts = np.minimum(gains * (_PARTS / lacking[:, None]).astype(np.float32), _PARTS).astype(np.uint8)
    # A line that gives less than a part still counts where all the others give too little.
    faint = (parts.sum(axis=1) < _PARTS)[:, None] & (gains > 0)
    parts = np.ascontiguousarray(np.maximum(parts, faint))
    _, firsts, kind = np.unique(parts.view(f"V{parts.shape[1]}").ravel(), return_index=True, return_inverse=True)
    return parts[firsts], kind
