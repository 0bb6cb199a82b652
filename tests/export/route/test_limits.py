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
from lidarplan.verify.track import to_points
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
def test_software_that_is_told_no_rates_is_slowed_on_steep_steps(copter, tmp_path, name):
    export_plan(copter.plan, copter.site, tmp_path, [name])
    steps = [
        (a, b, speed) for (a, speed), (b, _) in pairwise(readers.with_speeds(tmp_path, name)) if distance(a, b) > 1
    ]
    assert any(speed < 9.5 for _, _, speed in steps)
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
