import numpy as np
import pytest
import shapely

from lidarplan.export.route.build import full_routes
from lidarplan.export.route.thinning import Leeway, Polyline, Steady, Thinning
from tests.export.plans import with_zone
from tests.hand_plans import changed, hand_plan

NO_ZONES = shapely.STRtree([])


def spiral(radius, drift, turns=2.5):
    """Circles in moving air that climb, hold and descend evenly in time."""
    angle = np.radians(np.arange(0, 360 * turns + 1, 5))
    path = radius * (np.exp(1j * angle) + drift * angle)
    return path, np.interp(angle / angle[-1], [0, 0.5, 0.7, 1], np.array([0, 0.4, 0.4, 0.2]) * radius)


def thinned(path, altitudes, sideways, zones=NO_ZONES, rate=np.inf):
    steady = Steady([20] * len(path), 0j, rate, rate)
    leeways = [Leeway(sideways, 0.5, 2)] * len(path)
    return Thinning(Polyline(path, altitudes), leeways, np.radians(28), zones, steady).keep([0, len(path) - 1])


@pytest.mark.parametrize("radius", [20, 600, 2500])
@pytest.mark.parametrize("drift", [0, 0.3, 0.8])
@pytest.mark.parametrize("sideways", [1, 10])
def test_a_thinned_turn_stays_within_its_leeway(radius, drift, sideways):
    path, altitudes = spiral(radius, drift)
    indices = np.array(thinned(path, altitudes, sideways))
    assert (indices[0], indices[-1]) == (0, len(path) - 1)
    # Every point flown must have a planned point near it that is hardly higher.
    fine = np.linspace(0, len(path) - 1, 200 * len(path))
    planned, planned_z = np.interp(fine, range(len(path)), path), np.interp(fine, range(len(path)), altitudes)
    for step in np.linspace(0, len(indices) - 1, 50):
        at, z = (np.interp(step, range(len(indices)), values[indices]) for values in (path, altitudes))
        own = abs(fine - np.interp(step, range(len(indices)), indices)) < 10
        assert planned_z[own][abs(planned[own] - at) <= sideways * 1.01].min() <= z + 0.51


def test_a_level_half_circle_keeps_as_few_points_as_its_sagitta_allows():
    # 600 (1 - cos 10°) = 9.1 m, and 600 (1 - cos 12.5°) = 14.2 m: steps of 20° are the longest within 10 m.
    path, _ = spiral(600, 0, turns=0.5)
    assert thinned(path, np.zeros(37), 10) == list(range(0, 37, 4))


def test_no_short_cut_is_steeper_than_the_aircraft_climbs():
    # A chord of 20° is 0.5 % shorter than its arc, and one of 30° is 1.1 % shorter.
    path, _ = spiral(600, 0, turns=0.5)
    climb = np.linspace(0, np.pi * 600 / 20, 37)
    assert set(np.diff(thinned(path, climb, 50, rate=2))) == {6}
    assert set(np.diff(thinned(path, climb, 50, rate=1))) == {3}


def test_no_short_cut_enters_a_zone_that_the_path_goes_round():
    path, _ = spiral(600, 0, turns=0.5)
    zone = shapely.Point(0, 0).buffer(597, quad_segs=64)
    kept = path[thinned(path, np.zeros(37), 10, shapely.STRtree([zone.exterior]))]
    assert not shapely.LineString([(point.real, point.imag) for point in kept]).intersects(zone)


def test_without_a_base_the_route_leads_in_from_the_run_in():
    (route,) = full_routes(hand_plan(lines=2), None)
    named = [(point.name, bool(point.step.scans)) for point in route.points if point.kind != "turn"]
    assert named == [(f"L00{line}{end}", end == "A") for line in (1, 2) for end in "RAB"]
    assert not any(point.step.scans for point in route.points if point.kind == "turn")


def test_each_sortie_goes_from_and_to_the_base_and_no_name_repeats():
    routes = full_routes(hand_plan(sorties=2, base=True), None)
    assert [(route.points[0].name, route.points[-1].name) for route in routes] == [("S1OUT", "S1IN"), ("S2OUT", "S2IN")]
    names = [point.name for route in routes for point in route.points]
    assert len(set(names)) == len(names)
    assert max(map(len, names)) == 5


def test_a_hop_along_a_broken_line_does_not_turn_back_for_the_run_in():
    plan = hand_plan(lines=1)
    (line,), (leg,) = plan.lines, plan.legs

    def at(lon):
        return changed(line.start, lon=lon)

    first = changed(line, run_in=at(8.47), start=at(8.48), end=at(8.5))
    second = changed(line, name="L002", run_in=at(8.495), start=at(8.505), end=at(8.52))
    legs = [
        changed(leg, kind=kind, line=name, points=[(a.lon, a.lat), (b.lon, b.lat)], altitudes_m=[1200, 1200])
        for kind, name, a, b in [
            ("line", "L001", first.start, first.end),
            ("turn", None, first.end, second.start),
            ("line", "L002", second.start, second.end),
        ]
    ]
    (route,) = full_routes(changed(plan, lines=[first, second], legs=legs), None)
    assert [point.lon for point in route.points] == [8.47, 8.48, 8.5, 8.505, 8.52]


def test_a_short_cut_down_the_wind_is_steeper_in_time():
    # 100 m up in 1000 m is 2 m/s at 20 m/s over the ground, and 3 m/s with 10 m/s from behind.
    steady = Steady([20], 10 + 0j, 2.5, 2.5)
    assert (steady.can_fly(0, 1000j, 100), steady.can_fly(0, 1000 + 0j, 100)) == (True, False)


def test_no_step_is_so_long_that_a_great_circle_would_leave_it():
    path = np.arange(0, 30_001, 1000).astype(complex)
    assert thinned(path, np.zeros(31), 10) == [0, 10, 20, 30]


def test_a_pilots_route_does_not_cut_a_turn_through_a_zone():
    plan = hand_plan(lines=2)
    zone = shapely.Polygon(plan.legs[1].points).buffer(-2e-5)
    (route,) = full_routes(with_zone(plan, zone), None)
    assert not shapely.LineString([(point.lon, point.lat) for point in route.points]).intersects(zone)
