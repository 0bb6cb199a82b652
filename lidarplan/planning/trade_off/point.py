"""One compromise between time and quality, flown for real."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.model.scan import Scan
from lidarplan.model.settings import Settings
from lidarplan.plan import FrontPoint
from lidarplan.planning.genetic.problem import second_objective
from lidarplan.planning.record import achieved
from lidarplan.planning.record.assemble import dialled
from lidarplan.planning.stages.fly import Flight
from lidarplan.planning.survey import Survey
from lidarplan.planning.trade_off.objective import trade_off_of
from lidarplan.search.fronts import non_dominated


@dataclass(frozen=True)
class Point:
    """What is kept of a flight. Its table of turns grows with the square of its lines, and can be made again."""

    survey: Survey
    settings: Settings
    duration: float
    """Rounded up to a tenth of a second, so that no two rows differ by less."""
    scan: Scan
    """A member per line."""
    routed: Flight | None = None
    """The flight itself, where it took more than the best pattern."""

    @staticmethod
    def of(flight: Flight) -> "Point":
        lines = [line for line in flight.route.network.lines if not line.is_cross]
        return Point(
            flight.survey,
            flight.settings,
            math.ceil(round(flight.duration * 10, 3)) / 10,
            achieved.scan_of(flight.survey.mission, lines),
        )

    @property
    def value(self) -> float:
        """The second objective on the line where it is worst."""
        return float(second_objective(self.scan, trade_off_of(self.survey)).max())

    def row(self, cluster: int) -> FrontPoint:
        scan = self.scan
        errors = {
            f"{name}_m": round(float(error.at(scan.height).max()), 8) if (error := getattr(scan, name)) else None
            for name in ("horizontal_error", "vertical_error", "total_error")
        }
        density = round(float(scan.traded_density.min()), 8)
        return FrontPoint(
            duration_s=self.duration, density=density, settings=dialled(self.settings), cluster=cluster, **errors
        )


def objectives(points: Sequence[Point]) -> Floats:
    """A row per point, rounded as the plan shows it."""
    return np.array([(point.duration, round(point.value, 8)) for point in points])


def unbeaten(points: Sequence[Point]) -> list[Point]:
    """Fastest first."""
    return [points[row] for row in non_dominated(objectives(points))]
