"""Puts lines in order and into sorties, on the true times of their turns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from lidarplan.arrays import Ints
from lidarplan.flight.order import exact, vrp
from lidarplan.flight.order.network import Network
from lidarplan.flight.order.patterns import likely_skips, patterns
from lidarplan.flight.order.tours import Tours
from lidarplan.spec.sections.flight import Order

NEIGHBOURS = 6
"""Where one turn was slowed by the terrain, this many of the next best from and to its lines are flown too."""
MANY_LINES = 22
"""Fewer lines settle into their best order sooner, and get only a part of the iterations."""


@dataclass(frozen=True)
class Route:
    network: Network
    tours: Tours
    duration: float
    """Infinite where no way to fly the lines was found."""
    order: str


def by_pattern(network: Network, order: Order) -> Route:
    """The fastest of the patterns that `order` allows."""
    bundles = _bundles(network)
    choices = [patterns(len(lines), order, _skips(network, lines)) for lines in bundles]
    rows = [lines[np.array(list(choice))] for lines, choice in zip(bundles, choices, strict=True)]
    route = _settled(network, lambda _: network.table.split(network.table.chained(rows)), [], rounds=8)
    largest = max(range(len(bundles)), key=lambda index: len(bundles[index]))
    place = {line: index for index, line in enumerate(bundles[largest].tolist())}
    flown = tuple(place[node // 2] for tour in route.tours for node in tour if node // 2 in place)
    return replace(route, order=choices[largest].get(flown, order))


def optimised(route: Route, iterations: int) -> Route:
    """Never slower than the route that it starts from."""
    network = route.network
    if exact.is_small(network.table):
        better = _settled(network, lambda _: exact.best_tours(network.table), route.tours, rounds=100)
    else:
        iterations = round(iterations * min(len(network.directed_lines) / 2 / MANY_LINES, 1) ** 3)
        better = _settled(network, lambda tours: vrp.improved(network.table, tours, iterations), route.tours, rounds=5)
    return replace(better if better.duration < route.duration else route, order="optimal")


def _settled(network: Network, solve: Callable[[Tours], Tours], tours: Tours, rounds: int) -> Route:
    """Solves on the table, flies the turns that the answer uses, and solves again while they bring surprises."""
    table = network.table
    best = Route(network, tours, math.inf, "")
    for _ in range(rounds):
        tours = solve(tours)
        if not tours:
            break
        slower = network.settle([arc for tour in tours for arc in table.arcs(tour)])
        fitted = tours if table.total(tours) < math.inf else _fitted(network, [node for tour in tours for node in tour])
        if table.total(fitted) < best.duration or best.duration == math.inf:
            best = Route(network, fitted, table.total(fitted), "")
        if not slower:
            break
        for a, b in slower:
            onward, inward = np.argsort(table.times[a] - np.r_[network.line_times, 0]), np.argsort(table.times[:, b])
            network.settle(
                [*((a, c) for c in onward[:NEIGHBOURS].tolist()), *((c, b) for c in inward[:NEIGHBOURS].tolist())]
            )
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


def _bundles(network: Network) -> list[Ints]:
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
