"""Where the lines' names go, and at which scale each has room."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.plan import Line
from lidarplan.report.map import along

WIDTH, HEIGHT = 44, 21
"""The pixels that a name needs, with some air around it."""
_SHARES = np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8])
"""Where along its line a name may go."""


@dataclass(frozen=True)
class Label:
    """A line's name, or its arrow."""

    line: Line
    at: complex
    direction: complex
    """Of the flight, with length 1."""
    room: float
    """The most metres to a pixel at which it covers none of those that are shown before it."""
    along: float
    """Metres from the line's start."""


def labels(lines: Sequence[Line], paths: Sequence[Points]) -> list[Label]:
    metres = np.outer([along.length(path) for path in paths], _SHARES)
    choices, directions = np.array([along.places(*each) for each in zip(paths, metres, strict=True)]).swapaxes(0, 1)
    blocks = np.array([line.block if line.kind == "line" else 0 for line in lines])
    places, rooms = spread(choices, blocks)
    chosen = np.arange(len(lines)), abs(choices - places[:, None]).argmin(axis=1)
    return [Label(*each) for each in zip(lines, places, directions[chosen], rooms, metres[chosen], strict=True)]


def spread(choices: Points, groups: Ints | None = None) -> tuple[Points, Floats]:
    """One place from each row, and its room.

    The place that is farthest from all before it goes next, so that at any scale those shown are spread evenly.
    One row of each group goes before all others. Group 0 is none.
    """
    places, rooms, free = choices[:, 0].copy(), np.zeros(len(choices)), np.full(choices.shape, 1e9)
    waiting = np.zeros(len(choices), np.intp) if groups is None else groups.copy()
    for _ in choices:
        eligible = np.where(waiting[:, None] > 0, free, -1) if waiting.any() else free
        row, column = np.unravel_index(eligible.argmax(), free.shape)
        waiting[waiting == waiting[row]] = 0
        places[row], rooms[row] = choices[row, column], free[row, column]
        away = choices - places[row]
        free = np.minimum(free, np.maximum(abs(away.real) / WIDTH, abs(away.imag) / HEIGHT))
        free[row] = -1
    return places, rooms
