from itertools import permutations

import numpy as np
import pytest

from lidarplan.flight.airspace import Airspace
from lidarplan.flight.base import Home
from lidarplan.flight.keep_out import KeepOut
from lidarplan.flight.line import Line, LineSettings, Strip
from lidarplan.flight.order import exact, vrp
from lidarplan.flight.order.network import Network
from lidarplan.flight.order.route import by_pattern, optimised
from lidarplan.flight.safe_altitude import SafeAltitude
from lidarplan.flight.vehicles.banked.air import Air
from lidarplan.flight.vehicles.banked.vehicle import Banked
from lidarplan.site.terrain import Terrain

STRIP, SETTINGS = Strip.under_level_line(800, 170, 0, 0), LineSettings(46, 20, 50, 1e5, 0)
FLAT = Terrain(0, 0, "sea level")
AIRSPACE = Airspace(FLAT, SafeAltitude(FLAT, 300, 100), KeepOut([]))


def network(seed, count, wind=0j, home=None):
    """Ragged parallel lines at different altitudes, closer together than a turn is wide."""
    rng = np.random.default_rng(seed)
    ends = [(rng.uniform(-900, 0), rng.uniform(800, 2500), rng.uniform(700, 900)) for _ in range(count)]
    lines = [Line.level(a + 170j * n, b + 170j * n, z, STRIP, SETTINGS) for n, (a, b, z) in enumerate(ends)]
    return Network(Banked(Air(46, 463, wind, 3, 3, 10)), AIRSPACE, lines, home)


def true_times(network):
    nodes = range(len(network.table.times))
    network.settle([(a, b) for a in nodes for b in nodes])
    return network.table.times


def exhaustive(times):
    """Every order of the lines, each with its best directions."""
    orders = np.array(list(permutations(range(len(times) // 2))))
    best = np.stack([times[-1, 2 * orders[:, 0] + way] for way in (0, 1)])
    for a, b in zip(2 * orders.T, 2 * orders.T[1:], strict=False):
        best = np.stack([np.minimum(best[0] + times[a, b + way], best[1] + times[a + 1, b + way]) for way in (0, 1)])
    return min((best[way] + times[2 * orders[:, -1] + way, -1]).min() for way in (0, 1))


@pytest.mark.parametrize("wind", [0j, 9 - 12j])
@pytest.mark.parametrize("count", [1, 2, 5, 8])
def test_the_order_of_a_few_lines_is_the_optimum_of_an_exhaustive_search(count, wind):
    route = optimised(by_pattern(network(count, count, wind), "optimal"), 1000)
    assert route.duration == pytest.approx(exhaustive(true_times(network(count, count, wind))), abs=0.01)


@pytest.mark.parametrize("limit", [None, 900])
def test_the_heuristic_for_many_lines_finds_the_exact_optimum_of_ten(limit):
    lines = network(5, 10, home=Home(-2000 + 0j, 600, 120, limit))
    true_times(lines)
    table, start = lines.table, by_pattern(lines, "consecutive")
    assert table.total(vrp.improved(table, start.tours, 1000)) == pytest.approx(
        table.total(exact.best_tours(table)), abs=0.2
    )


def test_routing_beats_every_pattern_and_repeats():
    first, again = (optimised(by_pattern(network(6, 24), "optimal"), 200) for _ in range(2))
    patterns = [by_pattern(network(6, 24), order).duration for order in ("consecutive", "non-consecutive", "hybrid")]
    assert first.duration < min(patterns)
    assert by_pattern(network(6, 24), "best-pattern").duration == pytest.approx(min(patterns))
    assert first.tours == again.tours
    assert sorted(node // 2 for node in first.tours[0]) == list(range(24))


def test_the_best_pattern_needs_no_turn_onto_a_neighbouring_line():
    """A half circle spans five of these lines, so in groups of eleven no turn is much more than that."""
    lines = [Line.level(200j * n, 2000 + 200j * n, 800, STRIP, SETTINGS._replace(speed=50)) for n in range(44)]
    route = by_pattern(Network(Banked(Air(50, 500, 0j, 3, 3, 0)), AIRSPACE, lines, None), "best-pattern")
    assert set(np.abs(np.diff(np.array(route.tours[0]) // 2))) == {5, 6}
    assert route.duration == pytest.approx((44 * 2000 + 43 * np.pi * 500 + 23 * 200) / 50)
