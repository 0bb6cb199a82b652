"""An aircraft at one airspeed in one wind, and the tracks that it leaves over the ground."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats, Points
from lidarplan.flight.path import Pose, Track
from lidarplan.flight.vehicles.banked import dubins
from lidarplan.model.wind import triangle
from lidarplan.spec.sections.aircraft import Aircraft

GRAVITY = 9.80665
ARC_STEP = math.radians(4.9)
MAX_SEGMENT = 2000.0
"""Metres. Readers draw segments straight in longitude and latitude, which over this length is centimetres off."""


def turn_radius(speed: Floats, max_bank: float) -> Floats:
    return speed**2 / (GRAVITY * math.tan(math.radians(max_bank)))


@dataclass(frozen=True)
class Air:
    speed: float
    radius: float
    wind: complex
    climb_rate: float
    descent_rate: float
    run_in: float

    @staticmethod
    def of(aircraft: Aircraft, speed: float, wind: complex) -> "Air":
        radius = float(turn_radius(np.array(speed), aircraft.max_bank))
        return Air(speed, radius, wind, aircraft.climb_rate, aircraft.greatest_descent, aircraft.run_in)

    @property
    def drift(self) -> complex:
        return self.wind / self.speed

    @property
    def radian_time(self) -> float:
        """Seconds to turn by one radian, or to fly one radius."""
        return self.radius / self.speed

    @property
    def hold_time(self) -> float:
        return dubins.TAU * self.radian_time / (1 - abs(self.drift))

    def ground_speed(self, track: Points | complex) -> Floats:
        return (
            triangle(self.speed, self.wind, np.asarray(track))[0] if self.wind else np.full(np.shape(track), self.speed)
        )

    def nose(self, track: Points | complex) -> Floats:
        """The angle of the nose that holds a track."""
        return np.angle(track) + triangle(self.speed, self.wind, np.asarray(track))[1]

    def climb_time(self, rise: Floats | float) -> Floats:
        """The fewest seconds for a change of altitude, up or down."""
        return np.asarray(np.maximum(rise / self.climb_rate, -rise / self.descent_rate))

    def straight(self, pose: Pose, distance: float) -> Track:
        if not distance:
            return Track(np.array([pose.position]), np.zeros(1))
        along = np.linspace(0, distance, math.ceil(distance / MAX_SEGMENT) + 1)
        return Track(pose.position + along * pose.track, along / self.ground_speed(pose.track))

    def turns(self, start: Pose, end: Pose) -> Iterator[Track]:
        """The ways from one pose to another at full bank, fastest first."""
        nose = self.nose(np.array([start.track, end.track]))
        offset = np.array([(end.position - start.position) / self.radius])
        lengths = dubins.paths(nose[:1], nose[1:], offset, self.drift)[..., 0]
        totals = lengths.sum(axis=0)
        for word in np.argsort(totals.round(7), kind="stable")[: np.isfinite(totals).sum()]:
            track = self._fly(start.position, nose[0], dubins.TURNS[word].tolist(), lengths[:, word].tolist())
            track.points[-1] = end.position
            yield track

    def hold(self, pose: Pose, side: int) -> Track:
        """A circle back to the same pose. In wind a straight on its upwind heading makes good the drift."""
        nose = float(self.nose(pose.track))
        first = float(dubins.wrap(np.array(side * (cmath.phase(-self.wind) - nose))))
        upwind = dubins.TAU * abs(self.drift) / (1 - abs(self.drift))
        return self._fly(pose.position, nose, [side, 0, side], [first, upwind, dubins.TAU - first])

    def _fly(self, position: complex, nose: float, turns: Sequence[int], lengths: Sequence[float]) -> Track:
        points, times = [np.array([position])], [np.zeros(1)]
        for turn, length in zip(turns, lengths, strict=True):
            if length < 1e-7:
                continue
            # Upwind, the track over the ground swings faster than the nose.
            step = ARC_STEP * (1 - abs(self.drift)) if turn else MAX_SEGMENT / (self.radius * (1 + abs(self.drift)))
            steps = math.ceil(length / step)
            flown = np.arange(1, steps + 1) * (length / steps)
            through_air = (np.exp(1j * turn * flown) - 1) / (1j * turn) if turn else flown
            points.append(points[-1][-1] + self.radius * (through_air * cmath.exp(1j * nose) + self.drift * flown))
            times.append(times[-1][-1] + flown * self.radian_time)
            nose += turn * length
        return Track(np.concatenate(points), np.concatenate(times))
