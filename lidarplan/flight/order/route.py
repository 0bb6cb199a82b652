"""Puts lines in order and into sorties, on the true times of their turns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import chain, pairwise, repeat

import numpy as np

from lidarplan.arrays import Ints
from lidarplan.flight.order import exact, vrp
from lidarplan.flight.order.config import ROUTER
from lidarplan.flight.order.network import Network
from lidarplan.flight.order.patterns import likely_skips, patterns
from lidarplan.flight.order.tours import Tours
from lidarplan.spec.sections.flight import Order


@dataclass(frozen=True)
class Route:
    network: Network
    tours: Tours
    duration: float
    """Infinite where no way to fly the lines was found."""
    order: str


def by_pattern(network: Network, order: Order) -> Route:
    """The fastest of the patterns that `order` allows."""
    groups = _groups(network)
    choices = [patterns(len(lines), order, _skips(network, lines)) for lines in groups]
    rows = [lines[np.array(list(choice))] for lines, choice in zip(groups, choices, strict=True)]
    table = network.table
    is_routed = order == "optimal"
    rounds, near_enough = (ROUTER.rounds_before_router, ROUTER.near_enough) if is_routed else (ROUTER.pattern_rounds, 0)
    route = _settled(network, lambda _: table.split(table.chained(rows)), [], rounds, near_enough)
    largest = max(range(len(groups)), key=lambda index: len(groups[index]))
    place = {line: index for index, line in enumerate(groups[largest].tolist())}
    flown = tuple(place[node // 2] for tour in route.tours for node in tour if node // 2 in place)
    return replace(route, order=choices[largest].get(flown, order))


def optimised(route: Route, iterations: int, near_enough: float = 0.0) -> Route:
    """Never slower than the route that it starts from."""
    network, table = route.network, route.network.table
    if exact.is_small(table):
        better = _settled(network, lambda _: exact.best_tours(table), route.tours, ROUTER.exact_rounds, near_enough)
    else:
        if table.limit is None:
            iterations = round(iterations * min(len(network.lines) / ROUTER.full_iterations_from, 1) ** 3)
        budgets = chain([iterations], repeat(round(iterations * ROUTER.repair_share)))

        def solve(tours: Tours) -> Tours:
            return vrp.improved(table, tours, next(budgets))

        rounds = ROUTER.router_rounds if route.duration < math.inf else ROUTER.rescue_rounds
        better = _settled(network, solve, route.tours, rounds, near_enough)
    return replace(better if better.duration < route.duration else route, order="optimal")


def _settled(
    network: Network, solve: Callable[[Tours], Tours], tours: Tours, rounds: int, near_enough: float = 0.0
) -> Route:
    """Solves on the table, flies the turns that the answer uses, and solves again while they bring surprises.

    It also ends once a flown route is within the share `near_enough` of what the table promises.
    """
    table = network.table
    best = Route(network, tours, math.inf, "")
    for _ in range(rounds):
        tours = solve(tours)
        if not tours:
            break
        promised = table.total(tours)
        slower = network.settle([arc for tour in tours for arc in table.arcs(tour)])
        fitted = tours if table.total(tours) < math.inf else _fitted(network, [node for tour in tours for node in tour])
        if table.total(fitted) < best.duration or best.duration == math.inf:
            best = Route(network, fitted, table.total(fitted), "")
        # Flown turns are no faster than the table had them, so an order that failed on the table stays failed.
        if not slower or best.duration <= promised * (1 + near_enough):
            break
        tours = best.tours if best.duration < math.inf else fitted
    return best


def _fitted(network: Network, nodes: list[int]) -> Tours:
    """Sorties that fit the endurance on their true times."""
    table = network.table
    network.settle(list(pairwise(nodes)))
    while True:
        tours = table.split(nodes)
        if not network.settle([arc for tour in tours for arc in table.arcs(tour)]):
            return tours


def _groups(network: Network) -> list[Ints]:
    """The numbers of the lines that lie side by side, and so are flown in one pattern."""
    members: dict[tuple[int, int], list[int]] = {}
    for index, line in enumerate(network.lines):
        members.setdefault((line.block, line.group), []).append(index)
    return [np.array(lines) for lines in members.values()]


def _skips(network: Network, lines: Ints) -> set[int]:
    first, last = network.directed_lines[2 * lines[0]], network.directed_lines[2 * lines[-1]]
    spacing = abs(((last.start - first.start) / first.track).imag) / max(len(lines) - 1, 1)
    lines_per_turn = math.ceil(np.clip(2 * network.vehicle.radius / max(spacing, 1e-3), 1, len(lines) // 2 + 1))
    # Wider skips only add straight flight to every turn.
    return {*range(2, 2 * lines_per_turn + 3), *likely_skips(len(lines), lines_per_turn)}
