"""Each route is read back from its file, and held against the ground and the aircraft's limits."""

from itertools import pairwise

import numpy as np
import pytest
import shapely

from lidarplan.export.formats import export_plan, plan_files
from lidarplan.export.route.limits import within_limits
from lidarplan.export.route.thinning import Polyline
from lidarplan.folder.saved_site import outline_site
from lidarplan.spec.sections.flight import Wind
from lidarplan.verify.check import check_heights
from lidarplan.verify.track import Track, to_points
from tests.export import readers
from tests.export.plans import as_dji, with_keys, with_zone
from tests.hand_plans import changed, distance, hand_plan

ROUTES = [("csv", readers.waypoints_csv), ("mavlink", readers.mavlink), ("qgc", readers.qgc), ("ugcs", readers.ugcs)]


@pytest.mark.parametrize(("name", "read"), [*ROUTES, ("dji", readers.dji)])
def test_a_multirotor_keeps_its_clearance_and_its_ceiling(copter, tmp_path, name, read):
    export_plan(copter.plan, copter.site, tmp_path, [name])
    *_, heights = copter.path(read(tmp_path))
    assert 30 <= heights.min() < 40
    assert heights.max() <= 100.1  # The DEM's cells round the hill by a little.


@pytest.mark.parametrize(("name", "read"), [*ROUTES, ("dji", readers.dji)])
def test_lines_that_follow_the_ground_keep_their_band_and_pass_the_check(follower, tmp_path, name, read):
    export_plan(follower.plan, follower.site, tmp_path, [name])
    points = np.array(list(read(tmp_path)))
    *_, heights = follower.path(points)
    assert np.ptp(points[:, 2]) > 70
    assert 30 <= heights.min() < heights.max() <= 80.3  # The DEM's cells round the hill by a little.
    places = to_points(follower.site.frame, points[:, :2].tolist())
    track = Track("the file", 1, places, points[:, 2], np.arange(len(points), dtype=float))
    assert check_heights(follower.plan, follower.site, [track]).faults == []


@pytest.mark.parametrize(("name", "read"), ROUTES)
@pytest.mark.parametrize("has_dem", [True, False])
def test_an_aeroplane_keeps_its_clearance_and_its_rate_of_climb(aeroplane, tmp_path, name, read, has_dem):
    export_plan(aeroplane.plan, aeroplane.site if has_dem else None, tmp_path, [name])
    points = list(read(tmp_path))
    assert aeroplane.path(points)[2].min() >= 50
    # Each altitude is rounded up to a centimetre, which tells on a step of a few metres.
    rates = [(abs(b[2] - a[2]) - 0.01) / (distance(a, b) / 22) for a, b in pairwise(points)]
    assert 1.45 < max(rates) < 1.5 * 1.01
    assert len(points) < sum(len(leg.points) for leg in aeroplane.plan.legs) / 2


@pytest.mark.parametrize("name", ["csv", "ugcs", "dji", "qgc"])
def test_software_that_is_told_no_rates_is_slowed_on_steep_steps(follower, tmp_path, name):
    export_plan(follower.plan, follower.site, tmp_path, [name])
    steps = [
        (a, b, speed) for (a, speed), (b, _) in pairwise(readers.with_speeds(tmp_path, name)) if distance(a, b) > 1
    ]
    assert any(speed < 5 for _, _, speed in steps)
    rates = [(b[2] - a[2]) * speed / distance(a, b) for a, b, speed in steps]
    assert -1.51 < min(rates) < 0 < max(rates) < 3.02


@pytest.mark.parametrize(
    ("altitudes", "ceiling"),
    [([260, 330, 260], None), ([305, 340, 305], None), ([345, 280, 345], 140)],
    ids=["into the hill", "too near the hill", "above the ceiling"],
)
def test_a_vertex_that_the_ground_calls_for_is_put_back(copter, altitudes, ceiling):
    north = -250 if ceiling is None else 0
    places = [copter.chart.position(x, north) for x in (-50, 150, 350)]
    path = Polyline(to_points(copter.site.frame, [(at["lon"], at["lat"]) for at in places]), np.array(altitudes, float))
    plan = with_keys(copter.plan, aircraft={"ceiling": ceiling})
    assert within_limits(plan, copter.site, path, [0, 2]) == [0, 1, 2]
    unlimited = with_keys(plan, aircraft={"ceiling": None})
    assert within_limits(unlimited, copter.site, Polyline(path.points, path.altitudes + 60), [0, 2]) == [0, 2]


@pytest.mark.parametrize(
    ("middle", "ceiling", "is_kept"), [(399, None, False), (400.3, None, True), (399, 500, True)], ids=str
)
def test_without_the_dem_a_short_cut_is_never_lower_nor_under_a_ceiling_higher(middle, ceiling, is_kept):
    plan = with_keys(hand_plan(lines=1), aircraft={"ceiling": ceiling})
    path = Polyline(np.array([0, 100, 200], complex), np.array([400, middle, 400]))
    assert (1 in within_limits(plan, outline_site(plan), path, [0, 2])) == is_kept


def test_without_the_dem_a_short_cut_stays_within_a_tenth_of_the_margin():
    plan = hand_plan(lines=1)
    paths = [Polyline(np.array([0, 100 + aside, 200]), np.full(3, 400.0)) for aside in (9j, 11j)]
    assert [within_limits(plan, outline_site(plan), path, [0, 2]) for path in paths] == [[0, 2], [0, 1, 2]]


def test_a_vertex_that_leads_round_a_zone_is_put_back():
    plan = with_zone(hand_plan(lines=1), shapely.Point(8.5, 47.4).buffer(1e-5))
    path = Polyline(np.array([-100, 3j, 100]), np.full(3, 1200.0))
    assert within_limits(plan, outline_site(plan), path, [0, 2]) == [0, 1, 2]


def test_a_multirotor_is_not_told_a_ground_speed_that_the_wind_forbids(tmp_path):
    # Its top airspeed is 72 m/s, and its two lines run east and west at 50 m/s.
    wind = Wind.model_validate({"speed": 30, "from": 90})
    export_plan(with_keys(as_dji(hand_plan(lines=2)), flight={"wind": wind}), None, tmp_path, ["mavlink"])
    items = readers.mission_items(tmp_path / "sortie-1.waypoints")
    speeds = [item.param2 for item in items if (item.command, item.param1) == (178, 1)]
    assert speeds[0] == pytest.approx(72 - 30, abs=0.02)
    assert 49 < speeds[-1] <= 50  # A speed that is under 2 % faster than the last gets no item.


def test_a_line_is_flown_no_faster_than_the_plan_counts_on_for_its_density(tmp_path):
    plan = as_dji(hand_plan(lines=1))
    slowed = changed(plan.legs[0], time_s=100, times_s=[0, 50, 100])
    files = plan_files(changed(plan, legs=[slowed]), None, ["csv"]).files
    (tmp_path / "waypoints.csv").write_bytes(files["waypoints.csv"])
    (start,) = (row for row in readers.rows(tmp_path / "waypoints.csv") if row["kind"] == "start")
    assert float(start["speed_mps"]) == pytest.approx(3000 / 100, abs=0.02)


def test_a_short_cut_is_held_against_the_ground_beside_it(copter):
    # The hill is 70 m high, and its top lies 150 m south of the path.
    places = [copter.chart.position(x, -100) for x in (-50, 150, 350)]
    points = to_points(copter.site.frame, [(at["lon"], at["lat"]) for at in places])
    path = Polyline(points, np.array([290.0, 320, 290]))
    for margin, kept in [(5, [0, 2]), (150, [0, 1, 2])]:
        plan = with_keys(copter.plan, aircraft={"lateral_margin": margin, "ceiling": None})
        assert within_limits(plan, copter.site, path, [0, 2]) == kept


def test_without_the_dem_a_descending_turn_is_nowhere_cut_below_its_path(tmp_path):
    plan = hand_plan(lines=2, climb=-60)
    export_plan(plan, None, tmp_path, ["mavlink"])
    route, turn = shapely.LineString(readers.mavlink(tmp_path)), plan.legs[1]
    for place, planned in zip(turn.points, turn.altitudes_m, strict=True):
        assert route.interpolate(route.project(shapely.Point(place))).z > planned - 0.05


def test_each_line_is_flown_at_its_own_speed(tmp_path):
    plan = as_dji(hand_plan(lines=2))
    export_plan(changed(plan, lines=[plan.lines[0], changed(plan.lines[1], speed_mps=40)]), None, tmp_path, ["csv"])
    rows = readers.rows(tmp_path / "waypoints.csv")
    assert [row["speed_mps"] for row in rows if row["kind"] in ("run_in", "start")] == ["50", "50", "40", "40"]


def test_a_short_cut_keeps_under_the_ceiling_by_as_much_as_the_grids_may_be_wrong(copter):
    places = [copter.chart.position(x, -250) for x in (60, 70, 80)]  # Up the side of the hill.
    points = to_points(copter.site.frame, [(at["lon"], at["lat"]) for at in places])
    path = Polyline(points, np.array([330.0, 330.1, 330]))
    greatest = 330 - float(copter.site.terrain.surface(points[:1])[0])
    plans = [with_keys(copter.plan, aircraft={"ceiling": greatest + room}) for room in (1e-4, 5)]
    assert [within_limits(plan, copter.site, path, [0, 2]) for plan in plans] == [[0, 1, 2], [0, 2]]
