"""A line: where the aircraft flies with the laser on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from lidarplan.flight.path import Course


class LineSettings(NamedTuple):
    """What the crew dials in for one line."""

    speed: float
    half_angle: float
    scan_rate: float
    pulse_rate: float
    pulse_mode: int


class Section(NamedTuple):
    """A cut across a strip at which the limits are judged. A level line has one, which stands for its whole strip."""

    height: float
    """Of the line above the lowest ground."""
    relief: float
    width: float
    """Of a strip with the line down its middle and all its ground the highest, that has the same overlap."""


@dataclass(frozen=True)
class Strip:
    """The ground that a line answers for."""

    width: float
    lowest: float
    highest: float
    sections: tuple[Section, ...]
    gaps: tuple[tuple[float, float], ...] = ()
    """Stretches without any of the area that are long enough to break the line at, from its start as it was laid."""
    aside: float = 0.0
    """How far its middle lies to the left of the line, as it was laid."""
    delivered: float | None = None
    """With all-swaths, the density that the lines of its block give together on the required share of it."""

    @staticmethod
    def under_level_line(altitude: float, width: float, lowest: float, highest: float) -> "Strip":
        return Strip(width, lowest, highest, (Section(altitude - lowest, highest - lowest, width),))


@dataclass(frozen=True, eq=False)
class Line:
    course: Course
    """With the leads: the stretches before and after the line, on which the run-in and the overshoot lie."""
    laser_on: float
    """The distance along the course at which the line starts."""
    laser_off: float
    strip: Strip
    settings: LineSettings
    block: int = 1
    group: int = 0
    """Lines of one block and group lie side by side, in the order of their list, and suit one pattern."""
    is_cross: bool = False
    is_cleared: bool = False
    """Whether the course was laid between the floor and the ceiling, leads and all."""
    name: str = ""

    @staticmethod
    def level(start: complex, end: complex, altitude: float, strip: Strip, settings: LineSettings) -> "Line":
        course = Course(np.array([start, end]), np.full(2, altitude))
        return Line(course, 0.0, course.length, strip, settings)

    @cached_property
    def surveyed(self) -> Course:
        """The course without its leads."""
        if self.laser_on == 0 and self.laser_off == self.course.length:
            return self.course
        return self.course.between(self.laser_on, self.laser_off)

    @property
    def start(self) -> complex:
        return complex(self.surveyed.points[0])

    @property
    def end(self) -> complex:
        return complex(self.surveyed.points[-1])

    @property
    def length(self) -> float:
        return self.laser_off - self.laser_on

    @cached_property
    def track(self) -> complex:
        """The unit vector along the line at its middle."""
        return self.course.pose_at((self.laser_on + self.laser_off) / 2).track

    @property
    def altitude(self) -> float:
        """The highest."""
        return float(self.surveyed.altitudes.max())

    @property
    def is_straight(self) -> bool:
        return self.surveyed.length - abs(self.end - self.start) < 1e-6

    @property
    def is_straight_and_level(self) -> bool:
        return self.is_straight and bool(np.ptp(self.surveyed.altitudes) < 1e-6)

    def reversed(self) -> "Line":
        length = self.course.length
        return replace(
            self, course=self.course.reversed(), laser_on=length - self.laser_off, laser_off=length - self.laser_on
        )

    def cut(self, places: Sequence[float], overlap: float) -> list["Line"]:
        """The parts between these distances from its start. Each shares `overlap` metres with the next."""
        ends = [self.laser_on, *(self.laser_on + place for place in places), self.laser_off]
        return [
            replace(
                self,
                laser_on=max(start - overlap / 2, self.laser_on),
                laser_off=min(end + overlap / 2, self.laser_off),
                name=self.name and self.name + ascii_uppercase[number % 26] * (1 + number // 26),
            )
            for number, (start, end) in enumerate(pairwise(ends))
        ]

    def cut_evenly(self, parts: int, overlap: float) -> list["Line"]:
        step = (self.length - overlap) / parts
        return self.cut([overlap / 2 + part * step for part in range(1, parts)], overlap)
