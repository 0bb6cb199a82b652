"""Each route is read back from its file, and held against the ground and the aircraft's limits."""

from itertools import pairwise

import numpy as np
import pytest

from lidarplan.export.formats import export_plan
from lidarplan.export.route.limits import within_limits
from lidarplan.export.route.thinning import Polyline
from lidarplan.verify.track import to_points
from tests.export import readers
from tests.export.plans import with_keys
from tests.hand_plans import distance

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
    rates = [abs(b[2] - a[2]) / (distance(a, b) / 22) for a, b in pairwise(points)]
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
