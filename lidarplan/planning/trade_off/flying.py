"""From candidates to a point that is known to be flyable."""

from collections.abc import Iterable

from lidarplan.errors import InfeasibleError
from lidarplan.model.settings import Settings
from lidarplan.planning.diagnosis.obstacles import NoRouteError
from lidarplan.planning.finalists import best_routed
from lidarplan.planning.fly import Flight, fly
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.candidates import SECTORS, Candidates, sector_by_sector
from lidarplan.planning.trade_off.point import Point
from lidarplan.progress import Progress, silent

FLOWN = 4
"""The most flights for one point. More than one is flown only where zones or terrain belie the estimates."""
UNROUTED = 4
"""The most candidates that may fail only when their turns are flown, which is slow to find out."""


def flown(survey: Survey, settings: Settings) -> Point | None:
    """One member in its best pattern; None where it is blocked."""
    try:
        return Point.of(_best(fly(survey, settings)))
    except InfeasibleError:
        return None


def best_flown(pools: Iterable[tuple[Survey, Candidates]]) -> Point | None:
    """Tries the best member of each sector of headings.

    The pools hold candidates found under a tighter limit, each beside the survey that they are flown for.
    """
    queue = [
        (pool.durations[member].round(4), survey, pool.settings[[member]])
        for survey, pool in pools
        for member in sector_by_sector(pool.settings.headings[0])[:SECTORS].tolist()
    ]
    points: list[Point] = []
    unrouted = 0
    for estimate, survey, settings in sorted(queue, key=lambda entry: entry[0]):
        if len(points) == FLOWN or unrouted == UNROUTED or any(point.duration < 1.005 * estimate for point in points):
            break
        try:
            points.append(Point.of(_best(fly(survey, settings))))
        except InfeasibleError as error:
            unrouted += isinstance(error, NoRouteError)
    return min(points, key=lambda point: point.duration, default=None)


def final_flight(point: Point, progress: Progress = silent) -> Flight:
    """The point's own flight once more, routed if the mission asks for that. It is never slower than the point."""
    if point.routed:
        return point.routed
    flights = fly(point.survey, point.settings)
    return best_routed(flights, progress) if point.survey.mission.flight.order == "optimal" else _best(flights)


def _best(flights: list[Flight]) -> Flight:
    return min(flights, key=lambda flight: round(flight.duration, 4))
