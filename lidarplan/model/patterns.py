"""Scan patterns: how a scanner spreads its pulses over the swath.

A pulse's place is its `offset`: its distance from the centre line as a share of the half swath, on level ground.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.spec.sections.equipment import Scanner


class ScanPattern(Hashable, Protocol):
    """Half angles are in degrees, and all arrays broadcast against each other."""

    @property
    def sweeps_per_cycle(self) -> int | None:
        """The rows of points that one cycle draws across the swath. None where many beams scatter the points."""

    @property
    def fixed_sweep(self) -> bool:
        """Whether the optics sweep the same angle whatever the field, so that a narrower one only discards pulses."""

    @property
    def counted_density(self) -> float:
        """What one swath answers for, as a share of its mean: less than 1 where the centre line is thinner.

        Neighbours make up for thin edges, but never for a thin middle.
        """

    def share_within(self, offset: Floats, half_angle: Floats | float) -> Floats:
        """The share of a side's pulses that lands between the centre line and an offset of 0 to 1."""

    def look_ahead(self, half_angle: Floats | float) -> Floats:
        """How far ahead and behind the pulses land, per metre of height. A line runs on by as much at each end."""


def _even_in_angle(offset: Floats, half_angle: Floats | float) -> Floats:
    angle = np.radians(half_angle, dtype=np.result_type(offset))  # Single precision is three times as fast.
    return np.asarray(np.arctan(offset * np.tan(angle)) / angle)


def _tangent(degrees: Floats | float) -> Floats:
    return np.asarray(np.tan(np.radians(degrees)))


@dataclass(frozen=True)
class Mirror:
    """One beam in a plane square to the nose: an oscillating mirror's zigzag, or a polygon's parallel lines."""

    sweeps_per_cycle: int
    fixed_sweep: bool
    counted_density = 1.0

    def share_within(self, offset: Floats, half_angle: Floats | float) -> Floats:
        return _even_in_angle(offset, half_angle)

    def look_ahead(self, half_angle: Floats | float) -> Floats:
        return np.zeros(np.shape(half_angle))


class TwoChannels:
    """Two beams on one polygon, whose lines cross. The pulse and scan rates are those of both together."""

    sweeps_per_cycle = 1
    fixed_sweep = True
    counted_density = 1.0
    TURNED = 14.0
    """Degrees by which each line is turned from the square in RIEGL's VQ-1560: 60° along it are 58.5° across."""

    def share_within(self, offset: Floats, half_angle: Floats | float) -> Floats:
        along_the_line = np.degrees(np.arctan(_tangent(half_angle) / np.cos(np.radians(self.TURNED))))
        return _even_in_angle(offset, along_the_line)

    def look_ahead(self, half_angle: Floats | float) -> Floats:
        return _tangent(half_angle) * _tangent(self.TURNED)


class Circular:
    """A cone about the nadir. A cycle is one turn: an arc ahead and an arc behind."""

    sweeps_per_cycle = 2
    fixed_sweep = False
    counted_density = 2 / np.pi

    def share_within(self, offset: Floats, half_angle: Floats | float) -> Floats:
        return np.asarray(np.arcsin(offset) * (2 / np.pi))

    def look_ahead(self, half_angle: Floats | float) -> Floats:
        return _tangent(half_angle)


@dataclass(frozen=True)
class Prism:
    """Several beams through turning prisms, as in Livox and DJI units."""

    densities: tuple[float, ...]
    """In equal strips from the centre line to the edge, as shares of the swath's mean."""
    length_over_width: float
    """Of the field on the ground."""
    sweeps_per_cycle = None
    fixed_sweep = True

    @property
    def counted_density(self) -> float:
        return min(self.densities[0], 1.0)

    def share_within(self, offset: Floats, half_angle: Floats | float) -> Floats:
        running = np.cumsum([0, *self.densities])
        return np.asarray(np.interp(offset, np.linspace(0, 1, len(running)), running / running[-1]))

    def look_ahead(self, half_angle: Floats | float) -> Floats:
        return _tangent(half_angle) * self.length_over_width


class Spinning:
    """A fan of beams that spins about the direction of flight. A cycle is one turn."""

    sweeps_per_cycle = None
    fixed_sweep = True
    counted_density = 1.0
    HALF_FAN = 20.8
    """Degrees from the middle of the fan to its outermost beam, in Hesai's XT32M2X."""

    def share_within(self, offset: Floats, half_angle: Floats | float) -> Floats:
        return _even_in_angle(offset, half_angle)

    def look_ahead(self, half_angle: Floats | float) -> Floats:
        return np.asarray(_tangent(self.HALF_FAN) / np.cos(np.radians(half_angle)))


# The prisms' densities come from a ray trace of the HELIOS++ models: of the Zenmuse L2 for the repetitive pattern, and
# of the L1, whose edge is thinner than the L2's, for the other. The L1's fields are 70.4 x 4.5° and 70.4 x 77.2°.
PATTERNS: dict[Scanner, ScanPattern] = {
    "oscillating": Mirror(sweeps_per_cycle=2, fixed_sweep=False),
    "polygon": Mirror(sweeps_per_cycle=1, fixed_sweep=True),
    "two-channel": TwoChannels(),
    "circular": Circular(),
    "prism": Prism((0.84, 0.84, 0.84, 0.83, 0.83, 0.83, 0.85, 0.90, 1.04, 2.16), length_over_width=0.056),
    "prism-non-repetitive": Prism((2.25, 1.50, 1.21, 1.03, 0.88, 0.77, 0.68, 0.60, 0.54, 0.49), length_over_width=1.13),
    "spinning": Spinning(),
}
