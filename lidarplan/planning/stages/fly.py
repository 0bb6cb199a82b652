"""From one candidate's settings to lines in order, with every turn flown over the terrain."""

from dataclasses import dataclass, replace

from lidarplan.errors import InfeasibleError
from lidarplan.flight.order.route import Route, optimised
from lidarplan.layout.extents import broken_at_gaps
from lidarplan.layout.strips import MAX_LINES
from lidarplan.model.settings import Settings
from lidarplan.planning.stages.lines import completed, lay_lines
from lidarplan.planning.stages.route import route_lines
from lidarplan.planning.survey import Survey


@dataclass(frozen=True)
class Flight:
    """All that a plan is made from."""

    survey: Survey
    settings: Settings
    """One member."""
    route: Route

    @property
    def duration(self) -> float:
        return self.route.duration


def fly(survey: Survey, settings: Settings) -> list[Flight]:
    """The lines in their best pattern: whole, and broken at holes and bays where that may help. At least one."""
    surroundings, rules = survey.surroundings, survey.mission.flight
    vehicle = survey.vehicle(float(settings.speed[0]))
    settings, whole = lay_lines(survey, settings, vehicle)
    broken = [broken_at_gaps(lines) for lines in whole]
    can_break = sum(map(len, whole)) < sum(map(len, broken)) <= MAX_LINES

    flights: list[Flight] = []
    errors: list[InfeasibleError] = []
    for blocks in [whole, broken] if can_break else [whole]:
        try:
            lines = completed(blocks, survey.layout, vehicle, surroundings)
            flights.append(
                Flight(survey, settings, route_lines(lines, vehicle, surroundings, rules.order, rules.start))
            )
        except InfeasibleError as error:
            errors.append(error)
        if flights and rules.order != "optimal":
            break
    if not flights:
        raise errors[-1]
    return flights


def improved(flight: Flight, iterations: int, near_enough: float = 0.0) -> Flight:
    return replace(flight, route=optimised(flight.route, iterations, near_enough))
