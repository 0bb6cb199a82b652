"""Where each line's arrow goes: on the line or its run-in, and clear of the names and the other arrows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lidarplan.arrays import Floats, Points
from lidarplan.report.map import along
from lidarplan.report.map.labels import Label

LENGTH = 12
"""In pixels, as are all sizes here."""
_BESIDE_NAME = 23 + 14j
"""How far east or north of a name's centre an arrow is clear of it."""
_AHEAD = 30
"""Of its line's name is where an arrow looks best."""
_LEAST_SPACING = 6
"""Between closer lines, nobody could tell whose an arrow is."""


def arrows(
    names: Sequence[Label], paths: Sequence[Points], titles: Sequence[complex], metres_per_pixel: float
) -> list[Label]:
    """Each of `paths` has the start of a line's run-in, then its points. `titles` are where other words stand.

    Each arrow takes the first of its places that is free at this scale, or else the one that needs the least zoom.
    """
    places = [_places(name, path, metres_per_pixel) for name, path in zip(names, paths, strict=True)]
    choices, directions = np.array(places).swapaxes(0, 1)
    free = np.full(choices.shape, 1e9)
    for at, room in [*((name.at, name.room) for name in names), *((at, np.inf) for at in titles)]:
        free = np.minimum(free, _clear_until(choices - at, _BESIDE_NAME, room))
    placed = list(names)
    for row in np.argsort([-name.room for name in names], kind="stable"):
        name, column = names[row], np.minimum(free[row], metres_per_pixel).argmax()
        spacing = name.line.strip_width_m if name.line.kind == "line" else np.inf  # A cross line stands alone.
        room = min(free[row, column], max(name.room, spacing / _LEAST_SPACING))
        placed[row] = replace(name, at=choices[row, column], direction=directions[row, column], room=room)
        free = np.minimum(free, _clear_until(choices - choices[row, column], LENGTH * (1 + 1j), room))
    return placed


def _places(name: Label, path: Points, metres_per_pixel: float) -> tuple[Points, Points]:
    """Best first, with the direction at each."""
    run_in, length = abs(path[1] - path[0]), along.length(path[1:])
    inset = min(LENGTH / 2 * metres_per_pixel, length / 2)
    best = np.clip(name.along + _AHEAD * metres_per_pixel, inset, length - inset)
    others = np.linspace(inset, length - inset, 7)
    metres = np.concatenate([[best], others[np.argsort(abs(others - best))], np.linspace(0, -run_in, 4), [length]])
    return along.places(path, run_in + metres)[0], along.places(path[1:], metres)[1]


def _clear_until(away: Points, size: complex, room: float) -> Floats:
    """The most metres to a pixel at which places are clear of a symbol, which is itself hidden beyond its `room`."""
    scales = np.maximum(abs(away.real) / size.real, abs(away.imag) / size.imag)
    return np.where(scales < room, scales, np.inf)
