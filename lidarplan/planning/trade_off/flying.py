"""From candidates to a point that is known to be flyable."""

from collections.abc import Iterable

from lidarplan.errors import InfeasibleError
from lidarplan.model.settings import Settings
from lidarplan.planning.diagnosis.obstacles import NoRouteError
from lidarplan.planning.stages.finalists import best_routed, fastest_of
from lidarplan.planning.stages.fly import Flight, fly
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.candidates import Candidates
from lidarplan.planning.sweep.config import SWEEP
from lidarplan.planning.trade_off.config import TRADE_OFFS
from lidarplan.planning.trade_off.point import Point
from lidarplan.progress import Progress, silent


def flown(survey: Survey, settings: Settings) -> Point | None:
    """One member in its best pattern; None where it is blocked."""
    try:
        return Point.of(fastest_of(fly(survey, settings)))
    except InfeasibleError:
        return None


def best_flown(pools: Iterable[tuple[Survey, Candidates]]) -> Point | None:
    """Tries the best member of each niche.

    The pools hold candidates found under a tighter limit, each beside the survey that they are flown for.
    """
    queue = [
        (rank, pool.durations[member].round(4), survey, pool.settings[[member]])
        for survey, pool in pools
        for member, rank in pool.varied(SWEEP.sectors)
    ]
    config = TRADE_OFFS
    points: list[Point] = []
    routed: list[float] = []  # The estimates of those whose turns were flown, with success or not.
    for rank, estimate, survey, settings in sorted(queue, key=lambda entry: entry[:2]):
        failed_routes = len(routed) - len(points)
        if len(points) == config.most_flown or failed_routes >= (1 if points else config.most_failed_routes):
            break
        if any(point.duration < config.as_estimated * estimate for point in points):
            break
        if rank and any(other <= estimate < config.as_estimated * other for other in routed):
            continue  # Likely the lines of a better member of its niche, from their other end.
        try:
            points.append(Point.of(fastest_of(fly(survey, settings))))
            routed.append(estimate)
        except NoRouteError:
            routed.append(estimate)
        except InfeasibleError:
            pass
    return min(points, key=lambda point: point.duration, default=None)


def final_flight(point: Point, progress: Progress = silent) -> Flight:
    """The point's own flight once more, routed if the mission asks for that. It is never slower than the point."""
    if point.routed:
        return point.routed
    return best_routed(fly(point.survey, point.settings), progress)
