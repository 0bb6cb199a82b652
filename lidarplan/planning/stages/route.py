"""From lines to their order and their sorties, or to the reason why there is none."""

import math

import numpy as np

from lidarplan.errors import InfeasibleError
from lidarplan.flight.base import Home, round_trip
from lidarplan.flight.line import Line
from lidarplan.flight.order.network import Network
from lidarplan.flight.order.route import Route, by_pattern, optimised
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.line_time import CUT_OVERLAP
from lidarplan.planning.diagnosis import obstacles
from lidarplan.planning.stages.lines import require_clear
from lidarplan.planning.surroundings import Surroundings
from lidarplan.spec.sections.flight import Corner, Order

RESCUE_ITERATIONS = 200
"""For the router, where no pattern can be flown: any order will do, and finding one takes few."""
_CORNERS = {"north-east": 1 + 1j, "north-west": -1 + 1j, "south-west": -1 - 1j, "south-east": 1 - 1j}


def route_lines(
    lines: list[Line], vehicle: Vehicle, surroundings: Surroundings, order: Order, start: Corner | None
) -> Route:
    """The best pattern of these lines, which are cut where they are too long for a sortie."""
    require_clear(lines, vehicle, surroundings)
    home = surroundings.home(vehicle)
    route = _patterned(_network(lines, vehicle, surroundings, home), order, start)
    if math.isinf(route.duration) and home and home.limit is not None:
        route = _patterned(_within_endurance(route.network, surroundings, home, home.limit), order, start)
    if math.isinf(route.duration) and order == "optimal":
        route = optimised(route, RESCUE_ITERATIONS)
    if math.isinf(route.duration) and start:
        route_lines(lines, vehicle, surroundings, order, None)  # Raises if the corner is not to blame.
        raise obstacles.no_start(start)
    if math.isinf(route.duration):
        table = route.network.table
        stuck = (arc for tour in route.tours for arc in table.arcs(tour) if math.isinf(table.times[arc]))
        raise _no_route(route.network, next(stuck, (0, 0)), surroundings)
    return route


def _network(lines: list[Line], vehicle: Vehicle, surroundings: Surroundings, home: Home | None) -> Network:
    must_turn = surroundings.mission.aircraft.max_line_time is not None
    return Network(vehicle, surroundings.airspace, lines, home, must_turn)


def _patterned(network: Network, order: Order, start: Corner | None) -> Route:
    if start:
        network.start_with(_corner_node(network, _CORNERS[start]))
    return by_pattern(network, order)


def _no_route(network: Network, arc: tuple[int, int], surroundings: Surroundings) -> InfeasibleError:
    line = network.directed_lines[min(arc)]
    if surroundings.site.zones and _is_open_without_zones(network, arc, surroundings):
        if network.table.base not in arc:
            before, after = (network.directed_lines[node] for node in arc)
            return obstacles.zone_between(surroundings, before.end, after.start, is_from_base=False)
        if network.home:
            return obstacles.zone_between(surroundings, network.home.position, line.start, is_from_base=True)
        return obstacles.blocked(surroundings, network.vehicle, line)
    if network.home and network.table.base in arc:
        return obstacles.no_transit(surroundings, network.vehicle, network.home.position, line)
    return obstacles.no_turn(surroundings, network.vehicle, line)


def _is_open_without_zones(network: Network, arc: tuple[int, int], surroundings: Surroundings) -> bool:
    lines = [network.directed_lines[node] for node in arc if node != network.table.base]
    free = _network(lines, network.vehicle, surroundings.without_zones, network.home)
    start = free.table.base if arc[0] == network.table.base else 0
    end = free.table.base if arc[1] == network.table.base else 2 * (len(lines) - 1)
    return free.links(start, end) is not None


def _within_endurance(network: Network, surroundings: Surroundings, home: Home, limit: float) -> Network:
    """Cuts each line that does not fit into a sortie of its own, until all do."""
    parts = _parts_that_fit(network, surroundings, home, limit)
    return network if len(parts) == len(network.lines) else _network(parts, network.vehicle, surroundings, home)


def _parts_that_fit(network: Network, surroundings: Surroundings, home: Home, limit: float) -> list[Line]:
    vehicle, table = network.vehicle, network.table
    overlap = CUT_OVERLAP * vehicle.speed
    parts = [[line] for line in network.lines]
    # The furthest first, so that a base that is out of reach is found soon.
    for index in sorted(range(len(parts)), key=lambda i: -min(table.duration([2 * i]), table.duration([2 * i + 1]))):
        line, alone = network.lines[index], _alone(network, index, limit)
        if alone <= limit - 1:
            continue
        if math.isinf(alone):
            raise _no_route(network, (table.base, 2 * index), surroundings)
        distance = float(np.abs(line.surveyed.points - home.position).max())
        ferry = float(round_trip(surroundings.mission.aircraft, distance, vehicle.speed))
        if line.length < 4 * overlap or ferry > limit:
            error = obstacles.out_of_reach(surroundings, distance, ferry if ferry > limit else alone)
            raise obstacles.NoRouteError(error.cause, error.remedy, error.key)
        seconds = network.line_times[2 * index : 2 * index + 2].max()
        count = np.ceil(seconds / max(limit - alone + seconds, seconds / 2))
        cut = line.cut_evenly(int(np.clip(count, 2, 8)), overlap)
        require_clear(cut, vehicle, surroundings)
        parts[index] = _parts_that_fit(_network(cut, vehicle, surroundings, home), surroundings, home, limit)
    return [part for own in parts for part in own]


def _alone(network: Network, line: int, limit: float) -> float:
    """The time of a sortie that flies only this line; exact where it comes anywhere near the limit."""
    table, nodes = network.table, (2 * line, 2 * line + 1)
    if min(table.duration([node]) for node in nodes) > limit / 2:
        network.settle([arc for node in nodes for arc in table.arcs([node])])
    return min(table.duration([node]) for node in nodes)


def _corner_node(network: Network, corner: complex) -> int:
    """Of the outermost survey lines, the one that starts furthest towards a corner."""
    groups: dict[tuple[int, int], list[int]] = {}
    only_cross_lines = all(line.is_cross for line in network.directed_lines)
    for node, line in enumerate(network.directed_lines):
        if network.open[node] and line.is_cross == only_cross_lines:
            groups.setdefault((line.block, line.group), []).append(node)
    outermost = [node for nodes in groups.values() for node in nodes if node // 2 in (nodes[0] // 2, nodes[-1] // 2)]
    return max(outermost, key=lambda node: (network.directed_lines[node].start / corner).real)
