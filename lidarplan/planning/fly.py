"""From one candidate's settings to lines in order, with every turn flown over the terrain."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lidarplan.errors import InfeasibleError
from lidarplan.flight.line import Line
from lidarplan.flight.order.network import Home, Network, can_fly, safe_over
from lidarplan.flight.order.route import Route, by_pattern, optimised
from lidarplan.flight.vehicles.air import Air
from lidarplan.flight.vehicles.connect import Connector
from lidarplan.layout.cross_lines import with_cross_lines
from lidarplan.layout.lines import lay_lines
from lidarplan.layout.strips import MAX_LINES
from lidarplan.model.settings import Settings
from lidarplan.model.wind import direction
from lidarplan.planning.diagnosis import obstacles
from lidarplan.planning.survey import Survey

CUT_OVERLAP = 3.0
"""Seconds of flight that the parts of a cut line share."""
RESCUE_ITERATIONS = 200
_CORNERS = {"north-east": 1 + 1j, "north-west": -1 + 1j, "south-west": -1 - 1j, "south-east": 1 - 1j}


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
    connector = connector_for(survey, float(settings.speed[0]))
    flights: list[Flight] = []
    errors: list[InfeasibleError] = []
    whole = _lines(survey, settings, connector, broken=False)
    for broken in False, True:
        if broken and flights and survey.mission.flight.order != "optimal":
            break
        blocks = _lines(survey, settings, connector, broken=True) if broken else whole
        if broken and not sum(map(len, whole)) < sum(map(len, blocks)) <= MAX_LINES:
            break
        try:
            flights.append(Flight(survey, settings, routed(survey, connector, _tied(survey, connector, blocks))))
        except InfeasibleError as error:
            errors.append(error)
    if not flights:
        raise errors[-1]
    return flights


def connector_for(survey: Survey, speed: float) -> Connector:
    return Connector(Air.of(survey.mission, speed), survey.surroundings.safe, survey.surroundings.keep_out)


def routed(survey: Survey, connector: Connector, lines: list[Line]) -> Route:
    """The best pattern of these lines, which are cut where they are too long for a sortie."""
    _require_clear(survey, connector, lines)
    home = _home(survey, connector)
    route = _patterned(survey, Network(connector, lines, home))
    if math.isinf(route.duration) and home and home.limit is not None:
        route = _patterned(survey, _within_endurance(survey, connector, lines, home, home.limit))
    if math.isinf(route.duration) and survey.mission.flight.order == "optimal":
        route = optimised(route, RESCUE_ITERATIONS)
    if math.isinf(route.duration) and survey.mission.flight.start:
        routed(survey.with_value("flight.start", None), connector, lines)  # Raises if the corner is not to blame.
        raise obstacles.no_start(survey.mission.flight.start)
    if math.isinf(route.duration):
        table = route.network.table
        stuck = (arc for tour in route.tours for arc in table.arcs(tour) if math.isinf(table.times[arc]))
        raise _no_route(survey, route.network, next(stuck, (0, 0)))
    return route


def _patterned(survey: Survey, network: Network) -> Route:
    if corner := survey.mission.flight.start:
        network.start_with(_corner_node(network, _CORNERS[corner]))
    return by_pattern(network, survey.mission.flight.order)


def _no_route(survey: Survey, network: Network, arc: tuple[int, int]) -> InfeasibleError:
    line = network.ways[min(arc)]
    if network.home and network.table.base in arc:
        return obstacles.no_transit(survey.surroundings, network.connector, network.home.position, line)
    return obstacles.no_turn(survey.surroundings, network.connector, line)


def _lines(survey: Survey, settings: Settings, connector: Connector, broken: bool) -> list[list[Line]]:
    along = direction(settings.headings[:, 0]).tolist()
    return [
        lay_lines(block, number + 1, survey.strips(settings, number), along[number], connector.air, broken)
        for number, block in enumerate(survey.blocks)
    ]


def _tied(survey: Survey, connector: Connector, blocks: list[list[Line]]) -> list[Line]:
    """All blocks' lines, with their cross lines."""
    mission = survey.mission
    if not mission.flight.cross_lines:
        return [line for lines in blocks for line in lines]
    headroom = max(mission.clearance, mission.sensor.min_range or 0)
    result = []
    for lines in blocks:
        _require_clear(survey, connector, lines)
        tied = with_cross_lines(lines, mission.flight.cross_lines, connector, headroom, mission.flight.altitude_step)
        if tied is None:
            raise InfeasibleError(
                "The keep-out zones leave no room for the cross lines.",
                "Ask for more of them, so that each can be shorter, or for none.",
                "flight.cross_lines",
            )
        result += tied
    return result


def _require_clear(survey: Survey, connector: Connector, lines: list[Line]) -> None:
    for line in lines:
        if not can_fly(connector, line) and not can_fly(connector, line.reversed()):
            raise obstacles.blocked(survey.surroundings, connector, line)


def _home(survey: Survey, connector: Connector) -> Home | None:
    mission, position = survey.mission, survey.surroundings.base
    if mission.flight.base is None or position is None:
        return None
    elevation = mission.flight.base.elevation
    altitude = max(safe_over(connector, position), -math.inf if elevation is None else elevation + mission.clearance)
    if math.isinf(altitude):
        altitude = survey.site.terrain.highest + mission.clearance
    return Home(position, altitude, mission.aircraft.allowance, mission.aircraft.sortie_limit)


def _within_endurance(survey: Survey, connector: Connector, lines: list[Line], home: Home, limit: float) -> Network:
    """Cuts each line that does not fit into a sortie of its own, until all do."""
    overlap = CUT_OVERLAP * connector.air.speed
    while True:
        network = Network(connector, lines, home)
        parts = []
        for index, line in enumerate(lines):
            alone = _alone(network, index, limit)
            if alone <= limit - 1:
                parts.append(line)
                continue
            if math.isinf(alone):
                raise _no_route(survey, network, (network.table.base, 2 * index))
            distance = max(abs(line.start - home.position), abs(line.end - home.position))
            ferry = 2 * distance / connector.air.speed + home.allowance
            if line.length < 4 * overlap or ferry > limit or len(parts) > MAX_LINES:
                raise obstacles.out_of_reach(survey.surroundings, distance, ferry if ferry > limit else alone)
            seconds = network.line_times[2 * index]
            parts += line.cut(int(np.clip(np.ceil(seconds / max(limit - alone + seconds, seconds / 2)), 2, 8)), overlap)
        if len(parts) == len(lines):
            return network
        _require_clear(survey, connector, parts)
        lines = parts


def _alone(network: Network, line: int, limit: float) -> float:
    """The time of a sortie that flies only this line; exact where it comes anywhere near the limit."""
    table, nodes = network.table, (2 * line, 2 * line + 1)
    if min(table.duration([node]) for node in nodes) > limit / 2:
        network.settle([arc for node in nodes for arc in table.arcs([node])])
    return min(table.duration([node]) for node in nodes)


def _corner_node(network: Network, corner: complex) -> int:
    """Of the outermost survey lines, the one that starts furthest towards a corner."""
    bundles: dict[tuple[int, int], list[int]] = {}
    only_cross_lines = all(way.is_cross for way in network.ways)
    for node, way in enumerate(network.ways):
        if network.open[node] and way.is_cross == only_cross_lines:
            bundles.setdefault((way.block, way.bundle), []).append(node)
    outermost = [node for nodes in bundles.values() for node in nodes if node // 2 in (nodes[0] // 2, nodes[-1] // 2)]
    return max(outermost, key=lambda node: (network.ways[node].start / corner).real)


def improved(flight: Flight, iterations: int) -> Flight:
    return replace(flight, route=optimised(flight.route, iterations))
