"""The method: from blocks to settings, from settings to lines, and from lines to their route."""

import math
from collections.abc import Sequence

from lidarplan.errors import InfeasibleError
from lidarplan.planning.all_swaths.neighbours import neighbours_of
from lidarplan.planning.stages.finalists import best_routed, fastest_of, flown_finalists
from lidarplan.planning.stages.fly import Flight
from lidarplan.planning.stages.nearby import nearby_flights
from lidarplan.planning.stages.settings import best_settings, too_many_lines
from lidarplan.planning.survey import Survey
from lidarplan.progress import Progress, silent


def fastest_flight(surveys: Sequence[Survey], progress: Progress = silent) -> Flight:
    """Each layout has a search of its own, so per-line altitudes never lose to a fixed one."""
    flights: list[Flight] = []
    errors: list[InfeasibleError] = []
    for layout in {type(survey.layout): survey.layout for survey in surveys}.values():
        to_beat = min((flight.duration for flight in flights), default=math.inf)
        try:
            flights += _fastest([survey for survey in surveys if survey.layout is layout], to_beat, progress)
        except InfeasibleError as error:
            errors.append(error)
    if not flights:
        raise errors[0] if errors else too_many_lines()
    return fastest_of(flights)


def _fastest(surveys: Sequence[Survey], to_beat: float, progress: Progress) -> list[Flight]:
    """One flight, or none where it could not come near `to_beat` seconds."""
    blocked = None
    for candidates in best_settings(surveys, to_beat, progress):  # Settings, ranked on an estimate.
        try:
            flights = flown_finalists(candidates, progress, to_beat)  # The true lines of the best, in a pattern.
        except InfeasibleError as error:
            blocked = error
            continue
        best = fastest_of(flights)
        flights += nearby_flights(best) + neighbours_of(best)  # What only true lines can tell apart.
        return [best_routed(flights, progress)]  # The order of the lines, and the sorties.
    if blocked:
        raise blocked
    return []
