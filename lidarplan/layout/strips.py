"""Strips across a block, for a whole population, and the stretches of each that hold some of the area."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.layout.block import Outline

MAX_LINES = 2000


@dataclass(frozen=True)
class Strips:
    """One entry per strip, sorted by member and then across the track. A member that cannot be laid has none."""

    member: Ints
    near: Floats
    """Position of the strip's first edge across the track."""
    far: Floats
    altitude: Floats
    low: Floats
    """The lowest ground in the strip."""
    high: Floats
    slowing: Floats | None = None
    """For lines that follow the ground: the share of a line's time that climbing and descending add."""
    seconds: Floats | None = None
    """For strips that do not lie along the heading: the time that each takes, with its turns."""

    @property
    def middle(self) -> Floats:
        return (self.near + self.far) / 2


@dataclass(frozen=True)
class Cut:
    """An outline cut by strips, turned for each member so that its lines run along the real axis."""

    outline: Outline
    strips: Strips
    directions: Points

    def extents(self) -> tuple[Floats, Floats]:
        """The least and greatest position of the area along each whole strip; infinite for an empty one."""
        along, _, strip = self._vertices
        _, upper, crossing = self._crossings
        strips, positions = np.concatenate([strip, upper, upper - 1]), np.concatenate([along, crossing, crossing])
        start, end = np.full((2, len(self.strips.member)), [[np.inf], [-np.inf]])
        np.minimum.at(start, strips, positions)
        np.maximum.at(end, strips, positions)
        return start, end

    def stretches(self, min_gap: Floats) -> tuple[Ints, Floats, Floats]:
        """Strip, start and end of each stretch of the area, joined across gaps up to each strip's `min_gap`.

        The area's shadow on a strip's axis is that of the outline within the strip, and of the chords on its edge.
        """
        along, _, strip = self._vertices
        edge, upper, crossing = self._crossings
        first = self._edge_starts
        # Walk each edge upwards: from its lower end, over its crossings, to its upper end.
        rising = strip[first] <= strip[first + 1]
        bottom, top = np.where(rising, first, first + 1), np.where(rising, first + 1, first)
        opens = np.diff(edge, prepend=-1) != 0
        before = np.where(opens, along[bottom[edge]], np.roll(crossing, 1))
        last = along[bottom]
        closes = np.roll(opens, -1)
        last[edge[closes]] = crossing[closes]
        chords = np.lexsort((crossing, upper))

        strips = np.concatenate([upper - 1, strip[top], upper[chords[::2]]])
        a = np.concatenate([before, last, crossing[chords[::2]]])
        b = np.concatenate([crossing, along[top], crossing[chords[1::2]]])
        start, end = np.minimum(a, b), np.maximum(a, b)
        apart = strips * (4 * self._reach)
        order = np.argsort(start + apart)
        strips, start, end, apart = strips[order], start[order], end[order], apart[order]
        gap = (start + apart)[1:] - np.maximum.accumulate(end + apart)[:-1]
        firsts = np.flatnonzero(np.r_[True, (strips[1:] != strips[:-1]) | (gap > min_gap[strips[1:]])])
        return strips[firsts], start[firsts], np.maximum.reduceat(end, firsts)

    @cached_property
    def _reach(self) -> float:
        return float(max(np.abs(self.outline.vertices).max(), np.abs(self.strips.near).max())) + 1

    @cached_property
    def _members(self) -> tuple[Ints, Ints]:
        """The members that have strips, and the first strip of each."""
        firsts = np.flatnonzero(np.diff(self.strips.member, prepend=-1))
        return self.strips.member[firsts], firsts

    @cached_property
    def _vertices(self) -> tuple[Floats, Floats, Ints]:
        """Along, across and strip of every vertex for every member."""
        members, firsts = self._members
        turned = np.conj(self.directions[members, None]) * self.outline.vertices
        apart = 4 * self._reach
        edges = self.strips.near + self.strips.member * apart
        strip = np.searchsorted(edges, turned.imag + members[:, None] * apart, side="right") - 1
        return turned.real.ravel(), turned.imag.ravel(), np.maximum(strip, firsts[:, None]).ravel()

    @cached_property
    def _edge_starts(self) -> Ints:
        rows = np.arange(len(self._members[0]))[:, None]
        return (rows * len(self.outline.vertices) + self.outline.edge_starts).ravel()

    @cached_property
    def _crossings(self) -> tuple[Ints, Ints, Floats]:
        """Where the outline passes from one strip into the next: its edge, the upper strip and the position along."""
        along, across, strip = self._vertices
        first = self._edge_starts
        edge, nth = numbered(np.abs(strip[first + 1] - strip[first]))
        a = first[edge]
        upper = np.minimum(strip[a], strip[a + 1]) + 1 + nth
        share = ((self.strips.near[upper] - across[a]) / (across[a + 1] - across[a])).clip(0, 1)
        return edge, upper, along[a] + share * (along[a + 1] - along[a])


def numbered(counts: Ints) -> tuple[Ints, Ints]:
    """Repeats each index `counts` times, and numbers the repeats.

    >>> [part.tolist() for part in numbered(np.array([2, 0, 3]))]
    [[0, 0, 2, 2, 2], [0, 1, 0, 1, 2]]
    """
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
