"""Points too close for the aircraft, on a route laid by hand."""

from lidarplan.export.dji.wayline import wayline, without_passes
from lidarplan.export.route.waypoints import Route, Step, Waypoint
from tests.export.plans import as_dji
from tests.hand_plans import GEOD, hand_plan

PLAN = as_dji(hand_plan(lines=1))


def northwards(*places, scanning=()):
    """Each place is metres north and an altitude."""
    points = []
    for index, (north, altitude) in enumerate(places):
        step = Step(1, 0, 1, 10, 10, PLAN.lines[0] if index in scanning else None)
        points.append(Waypoint("", *GEOD.fwd(8.5, 47.4, 0, north)[:2], altitude, "turn", None, step))
    return Route(1, points)


def test_two_points_within_half_a_metre_become_the_higher():
    route = without_passes(northwards((0, 100), (50, 100.3), (50.1, 100), (90, 100)))
    assert [point.altitude_m for point in route.points] == [100, 100.3, 100]


def test_a_short_leg_is_rounded_over_a_third_of_it_at_most():
    _, first, second, _ = wayline(PLAN, northwards((0, 100), (100, 100), (109, 100), (200, 100)))
    assert 2.9 < first.damping == second.damping <= 3


def test_the_aircraft_stops_where_the_recording_starts_and_ends():
    points = wayline(PLAN, northwards(*((100 * index, 100) for index in range(5)), scanning=(1, 2)))
    assert [point.damping > 0 for point in points] == [False, False, True, False, False]


def test_the_aircraft_stops_at_a_sharp_bend():
    points = wayline(PLAN, northwards((0, 100), (100, 100), (200, 130), (150, 130), (0, 130)))
    assert [point.damping > 0 for point in points[1:3]] == [True, False]
