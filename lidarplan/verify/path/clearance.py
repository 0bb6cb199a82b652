"""The path's height above every terrain cell that its corridor touches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, floor, inf

import numpy as np

from lidarplan.arrays import Points
from lidarplan.site.terrain import Grid, Terrain
from lidarplan.verify.track import ROUNDING, SHARP, SLACK, Flight, Track, flights

PIECE = 48
"""Cells along a piece of the corridor."""
_HALT = 0.1
"""Seconds in one place. Less is a vertex that two legs share."""
CORNERS = 0.4999 * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
"""Of a unit cell, just inside it."""


@dataclass(frozen=True)
class Pass:
    """A place on a track, and its height above the ground beside it."""

    height: float
    point: complex
    track: Track


@dataclass(frozen=True)
class _Piece:
    """A rectangle of the corridor, or with no length a disc."""

    track: Track
    start: complex
    course: complex
    length: float
    altitudes: tuple[float, float]
    """At its start and its end."""
    margin: float
    beyond: float
    """How far past its end the ground counts."""

    @property
    def floor(self) -> float:
        return min(self.altitudes)

    def window(self, grid: Grid) -> tuple[slice, slice]:
        """The rows and columns of a box that holds it."""
        middle = self.start + self.course * self.length / 2 - complex(grid.west, grid.south)
        east, north, ahead = abs(self.course.real), abs(self.course.imag), self.length / 2 + self.beyond

        def span(centre: float, half: float) -> slice:
            return slice(max(floor((centre - half) / grid.cell), 0), max(floor((centre + half) / grid.cell) + 1, 0))

        return (
            span(middle.imag, north * ahead + east * self.margin),
            span(middle.real, east * ahead + north * self.margin),
        )


def lowest_passes(tracks: Sequence[Track], terrain: Terrain, margin: float, limit: float) -> list[Pass]:
    """The lowest pass of all, then that of each other track which comes lower than `limit`."""
    found = _over_grids(tracks, terrain, margin, limit) if terrain.grids else _over_bare_ground(tracks, terrain)
    passes = sorted(found, key=lambda one: one.height)
    return passes[:1] + [one for one in passes[1:] if one.height < limit]


def _over_bare_ground(tracks: Sequence[Track], terrain: Terrain) -> list[Pass]:
    return [
        Pass(float(track.altitudes.min()) - terrain.highest, complex(track.points[track.altitudes.argmin()]), track)
        for track in tracks
    ]


def _over_grids(tracks: Sequence[Track], terrain: Terrain, margin: float, limit: float) -> list[Pass]:
    """Looks closely only at the pieces whose bounding box holds ground high enough to matter."""
    pieces = [piece for track in tracks for piece in _pieces(track, margin, PIECE * terrain.finest_cell)]
    pieces += [piece for flight in flights(tracks) for piece in _corners(flight, margin)]
    bounds = [piece.floor - _summit(piece, terrain) for piece in pieces]
    least = inf
    passes: dict[Track, Pass] = {}
    for index in np.argsort(bounds, kind="stable"):
        piece, of_interest = pieces[index], max(least, limit)
        if bounds[index] >= of_interest:
            break
        found = _lowest_pass(piece, terrain, above=piece.floor - of_interest)
        if found and (piece.track not in passes or found.height < passes[piece.track].height):
            passes[piece.track] = found
            least = min(least, found.height)
    return list(passes.values())


def _pieces(track: Track, margin: float, longest: float) -> Iterator[_Piece]:
    steps = np.diff(track.points)
    moves = abs(steps) > ROUNDING
    starts, steps = track.points[:-1][moves], steps[moves]
    # Each step runs on past a bend, far enough to fill the wedge that opens on its outer side.
    turned = np.minimum(abs(np.angle(steps[1:] * steps[:-1].conj())), SHARP)
    beyond = margin * np.sin(np.append(turned, 0))
    columns = starts, steps, beyond, track.altitudes[:-1][moves], track.altitudes[1:][moves]
    for start, step, extra, first, last in zip(*(column.tolist() for column in columns), strict=False):
        count = ceil(abs(step) / longest)
        course, length, rise = step / abs(step), abs(step) / count, (last - first) / count
        for index in range(count):
            altitudes = first + index * rise, first + (index + 1) * rise
            past = extra if index == count - 1 else 0
            yield _Piece(track, start + step * index / count, course, length, altitudes, margin, past)


def _corners(flight: Flight, margin: float) -> Iterator[_Piece]:
    """A disc wherever the aircraft has no one heading: at a sharp corner, and where it hovers or flies vertically."""
    steps, seconds = np.diff(flight.points), np.diff(flight.times)
    moves = np.flatnonzero(abs(steps) > SLACK)
    corners = moves[1:][abs(np.angle(steps[moves[1:]] * steps[moves[:-1]].conj())) > SHARP]
    halts = np.flatnonzero((abs(steps) <= SLACK) & (seconds > _HALT))
    for vertex in np.unique(np.concatenate([corners, halts, halts + 1])).tolist():
        track, altitude = flight.tracks[flight.owners[vertex]], float(flight.altitudes[vertex])
        yield _Piece(track, complex(flight.points[vertex]), 1, 0, (altitude, altitude), margin, margin)


def _windows(piece: _Piece, terrain: Terrain) -> Iterator[tuple[Grid, slice, slice]]:
    """The piece's window in each grid, as far as the first that holds all of it."""
    ends = piece.start + piece.course * np.array([0, piece.length]) if terrain.chain else np.empty(0, complex)
    for grid in terrain.grids_near(ends.real, ends.imag, piece.margin + piece.beyond):
        rows, columns = piece.window(grid)
        yield grid, rows, columns
        if rows.start and columns.start and rows.stop < grid.high.shape[0] and columns.stop < grid.high.shape[1]:
            return


def _summit(piece: _Piece, terrain: Terrain) -> float:
    return max(
        float(np.fmax.reduce(grid.high[rows, columns], axis=None, initial=-inf))
        for grid, rows, columns in _windows(piece, terrain)
    )


def _lowest_pass(piece: _Piece, terrain: Terrain, above: float) -> Pass | None:
    """Among the cells that rise `above` a height.

    If a cell touches the rectangle, then so does the rectangle's nearest point to one of the cell's corners.
    So those points miss no cell, however narrow the corridor or the spike.
    """
    found: list[Points] = []
    for grid, rows, columns in _windows(piece, terrain):
        row, column = np.nonzero(grid.high[rows, columns] > np.float64(above))
        cells = (columns.start + column + 0.5) + 1j * (rows.start + row + 0.5)
        centres = complex(grid.west, grid.south) + grid.cell * cells - piece.start
        if piece.length:
            found.append(np.add.outer(centres, grid.cell * CORNERS).ravel() / piece.course)
        else:
            half = grid.cell * CORNERS[0].real
            nearest = centres - np.clip(centres.real, -half, half) - 1j * np.clip(centres.imag, -half, half)
            found.append(nearest[abs(nearest) <= piece.margin + grid.cell / 1000])
    offsets = np.concatenate(found)
    if piece.length:
        along = np.clip(offsets.real, 0, piece.length + piece.beyond)
        offsets = along + 1j * np.clip(offsets.imag, -piece.margin, piece.margin)
    beside = piece.start + piece.course * offsets
    along = np.clip(offsets.real, 0, piece.length)
    heights = np.interp(along, [0, piece.length], piece.altitudes) - terrain.ground(beside.real, beside.imag)[1]
    if np.isnan(heights).all():
        return None
    lowest = np.nanargmin(heights)
    return Pass(float(heights[lowest]), piece.start + piece.course * float(along[lowest]), piece.track)
