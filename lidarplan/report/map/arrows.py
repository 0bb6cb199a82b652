"""Where each line's arrow goes: on the line or its run-in, and clear of the names and the other arrows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lidarplan.arrays import Floats, Points
from lidarplan.report.map.labels import Label

LENGTH = 12
"""In pixels, as are all sizes here."""
_BESIDE_NAME = 23 + 14j
"""How far east or north of a name's centre an arrow is clear of it."""
_AHEAD = 30
"""Of its line's name is where an arrow looks best."""
_LEAST_SPACING = 6
"""Between closer lines, nobody could tell whose an arrow is."""


def arrows(names: Sequence[Label], paths: Points, titles: Sequence[complex], metres_per_pixel: float) -> list[Label]:
    """A row of `paths` has a line's run-in, start and end. `titles` are where other words stand.

    Each arrow takes the first of its places that is free at this scale, or else the one that needs the least zoom.
    """
    choices = np.array([_places(name, path, metres_per_pixel) for name, path in zip(names, paths, strict=True)])
    free = np.full(choices.shape, 1e9)
    for at, room in [*((name.at, name.room) for name in names), *((at, np.inf) for at in titles)]:
        free = np.minimum(free, _clear_until(choices - at, _BESIDE_NAME, room))
    placed = list(names)
    for row in np.argsort([-name.room for name in names], kind="stable"):
        name, column = names[row], np.minimum(free[row], metres_per_pixel).argmax()
        spacing = name.line.strip_width_m if name.line.kind == "line" else np.inf  # A cross line stands alone.
        room = min(free[row, column], max(name.room, spacing / _LEAST_SPACING))
        placed[row] = replace(name, at=choices[row, column], room=room)
        free = np.minimum(free, _clear_until(choices - choices[row, column], LENGTH * (1 + 1j), room))
    return placed


def _places(name: Label, path: Points, metres_per_pixel: float) -> Points:
    """Best first."""
    run_in, start, end = path
    inset = min(LENGTH / 2 * metres_per_pixel, abs(end - start) / 2) * name.direction
    first, last = start + inset, end - inset
    ahead = np.clip(abs(name.at - start) + _AHEAD * metres_per_pixel, abs(inset), abs(last - start))
    best, others = start + ahead * name.direction, np.linspace(first, last, 7)
    return np.concatenate([[best], others[np.argsort(abs(others - best))], np.linspace(start, run_in, 4)])


def _clear_until(away: Points, size: complex, room: float) -> Floats:
    """The most metres to a pixel at which places are clear of a symbol, which is itself hidden beyond its `room`."""
    scales = np.maximum(abs(away.real) / size.real, abs(away.imag) / size.imag)
    return np.where(scales < room, scales, np.inf)
