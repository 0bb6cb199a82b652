"""Each rule by which an order of lines stays clear and within the endurance."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan.flight.base import Home
from lidarplan.flight.order import exact, vrp
from lidarplan.flight.order.config import ROUTER
from lidarplan.flight.order.network import Network
from lidarplan.flight.order.route import by_pattern, optimised
from lidarplan.flight.order.tours import Table
from lidarplan.flight.vehicles.kinds import vehicle_of
from lidarplan.spec.sections.aircraft import Aircraft
from tests.flight.ground import PLANE, airspace, line

LINES = [line(1000j * n, 2000 + 1000j * n) for n in range(4)]


def table(limit):
    """Four lines: any first one takes 100 s, each further one 50 s, and the way back 20 s."""
    times = np.full((9, 9), 50.0)
    times[-1], times[:, -1] = 100, 20
    return Table(times, limit)


def flown_seconds(network, tour):
    links = [link for arc in network.table.arcs(tour) for link in network.links(*arc)]
    return sum(link.path.duration for link in links) + 40 * len(tour)


@pytest.mark.parametrize(
    "space",
    [
        airspace(lambda x, y: np.where(abs(x + 400) < 50, 250, 0)),
        airspace(None, shapely.box(-450, -50, -350, 50)),
        airspace(lambda x, y: np.where(abs(x + 400) < 150, -250, 0), ceiling=400),
    ],
    ids=["hill", "zone", "ceiling"],
)
def test_a_line_is_not_flown_from_the_end_whose_run_in_is_blocked(space):
    assert Network(PLANE, space, LINES[:1], None).open.tolist() == [False, True]


def test_a_cleared_line_is_flown_only_from_an_end_that_has_its_lead():
    cleared = replace(line(0, 3000), laser_on=500, is_cleared=True)
    assert Network(PLANE, airspace(), [cleared], None).open.tolist() == [True, False]


def test_a_cleared_line_needs_a_lead_to_brake_on_too():
    drone = vehicle_of(Aircraft(speed=50, height=500, max_bank=25, turns="corners", acceleration=2.5, run_in=10), 50)
    lines = [replace(line(0, 5000), laser_on=2000, laser_off=end, is_cleared=True) for end in (3000, 5000)]
    assert Network(drone, airspace(), lines, None).open[::2].tolist() == [True, False]


def test_no_line_follows_itself():
    assert np.isinf(Network(PLANE, airspace(), LINES[:1], None).table.times[:2, :2]).all()


def test_routing_never_gives_a_slower_order(monkeypatch):
    monkeypatch.setattr(exact, "best_tours", lambda table: [[0, 6, 2, 4]])
    pattern = by_pattern(Network(PLANE, airspace(), LINES, None), "consecutive")
    assert optimised(pattern, 0).tours == pattern.tours


def test_a_turn_that_cannot_be_flown_is_in_no_route():
    pen = shapely.box(-3000, -400, 3000, 400) - shapely.box(-2900, -300, 2900, 300)
    assert by_pattern(Network(PLANE, airspace(None, pen), LINES[:2], None), "consecutive").duration == np.inf


def test_a_line_is_not_followed_by_one_straight_ahead_where_the_imu_needs_a_turn():
    halves = [line(0, 2000), line(3000, 5000)]
    times = [Network(PLANE, airspace(), halves, None, must_turn).table.times[0, 2] for must_turn in (False, True)]
    assert times == [pytest.approx(60), np.inf]


def test_a_sortie_over_the_limit_cannot_be_flown():
    assert [table(limit).total([[0, 2], [4, 6]]) for limit in (170, 169)] == [340, np.inf]


@pytest.mark.parametrize(
    "divide",
    [
        lambda table: table.split([0, 2, 4, 6]),
        exact.best_tours,
        lambda table: vrp.improved(table, [[0], [2], [4], [6]], 30),
    ],
    ids=["pattern", "exact", "router"],
)
def test_the_lines_are_divided_into_the_fewest_sorties_that_fit(divide):
    assert [len(tour) for tour in divide(table(219))] == [2, 2]


def test_the_router_keeps_its_start_where_it_finds_nothing_that_fits():
    assert vrp.improved(table(119), [[6, 4], [2, 0]], 30) == [[6, 4], [2, 0]]


def test_sorties_fit_with_their_allowance_and_their_true_transits(monkeypatch):
    """The way round the wall adds minutes to each transit, of which the table at first knows nothing."""
    monkeypatch.setattr("lidarplan.flight.order.route.ROUTER", replace(ROUTER, pattern_rounds=1, exact_rounds=1))
    space, home = airspace(None, shapely.box(-3100, -3000, -3000, 6000)), Home(-6000 + 1500j, 300, 120, 850)
    pattern = by_pattern(Network(PLANE, space, LINES, home), "consecutive")
    for route in pattern, optimised(pattern, 0):
        sorties = [120 + flown_seconds(route.network, tour) for tour in route.tours]
        assert len(sorties) > 1
        assert max(sorties) <= 850
        assert route.duration == pytest.approx(sum(sorties))


def test_a_tenth_of_the_endurance_is_kept_unless_the_reserve_is_stated():
    aircraft = Aircraft(speed=50, height=500, max_bank=25, endurance=3000)
    assert (aircraft.sortie_limit, aircraft.model_copy(update={"reserve": 600}).sortie_limit) == (2700, 2400)
