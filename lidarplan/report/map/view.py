"""A rectangle of the local frame."""

import math
from dataclasses import dataclass

from lidarplan.arrays import Points
from lidarplan.report.tables.words import number


@dataclass(frozen=True)
class View:
    west: float
    south: float
    width: float
    height: float

    @classmethod
    def around(cls, points: Points, aspect: float | None = None) -> "View":
        """With a rim. Without an `aspect`, as near to the points' own shape as a page allows."""
        west, east, south, north = points.real.min(), points.real.max(), points.imag.min(), points.imag.max()
        rim = 0.14 * max(east - west, north - south)
        width, height = east - west + rim, north - south + rim
        aspect = aspect or min(max(width / height, 1.25), 2.4)
        width = max(width, height * aspect)
        height = width / aspect
        return cls(float(west + east - width) / 2, float(south + north - height) / 2, float(width), float(height))

    @property
    def east(self) -> float:
        return self.west + self.width

    @property
    def north(self) -> float:
        return self.south + self.height

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """In matplotlib's order."""
        return self.west, self.east, self.south, self.north

    def scale_bar(self) -> tuple[float, str]:
        """A round length of at most a fifth of the width, and its label.

        >>> View(0, 0, 12_000, 9000).scale_bar(), View(0, 0, 300, 200).scale_bar()
        ((2000.0, '2 km'), (50.0, '50 m'))
        """
        decade = 10.0 ** math.floor(math.log10(self.width / 5))
        metres = decade * max(step for step in (1, 2, 5) if step == 1 or step * decade <= self.width / 5)
        return metres, f"{number(metres / 1000)} km" if metres >= 1000 else f"{number(metres, 1)} m"
