"""Zones in the area are planned round, and a failure names what caused it."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan import InfeasibleError, load_job, write_plan
from lidarplan.planning.stages.blocks import require_feasible
from lidarplan.verify.check import check_plan
from tests.jobs import fixed_swath

FIELD = shapely.box(0, 0, 3990, 8000)
PRISON = shapely.box(1700, 3500, 2300, 4500)
SPEC = fixed_swath(400, run_in=10)
COPTER = fixed_swath(400, speed=10, turns="corners")
RUN_IN, RADIUS = 460, 463
"""At 46 m/s and 25° of bank."""


def job_with(chart, zones, area=FIELD, spec=SPEC, **flight):
    return load_job(chart.mission(area, **spec, flight={"keep_out": chart.polygons("zones.geojson", zones), **flight}))


def left_out(chart, plan):
    polygons = [[chart.metres(ring) for ring in rings] for piece in plan.left_out for rings in piece.polygons]
    return shapely.union_all([shapely.Polygon(outer, holes) for outer, *holes in polygons])


def test_lines_stop_short_of_a_zone_and_all_that_they_miss_is_stated(chart):
    job = job_with(chart, {"prison": PRISON}, heading=0)
    require_feasible(job.mission, job.site)
    plan = job.plan()
    assert not PRISON.intersects(chart.legs(plan)).any()
    assert chart.uncovered(plan, FIELD - left_out(chart, plan).buffer(0.05), 400) == 0
    # Two strips, each short of the zone by a run-in and between one and 2.5 radii at both ends.
    [piece] = plan.left_out
    assert 790 * (1000 + 2 * (RUN_IN + RADIUS)) < piece.area_m2 < 810 * (1000 + 2 * (RUN_IN + 2.6 * RADIUS))
    assert plan.area_m2 + piece.area_m2 == pytest.approx(FIELD.area, rel=1e-5)
    assert any("is left out" in warning and "'prison'" in warning for warning in plan.warnings)
    assert check_plan(plan.model_copy(update={"left_out": []}), job.site).faults
    assert check_plan(plan, replace(job.site, zones=())).faults

    write_plan(plan, job.site, chart.folder / "saved", [])
    rest = job_with(chart, {"prison": PRISON}, flown={"plan": "saved/plan.json", "lines": ["L001"]}).plan()
    assert rest.left_out[0].area_m2 == pytest.approx(piece.area_m2, rel=1e-3)


def test_lines_at_right_angles_scan_the_ground_ahead_of_the_cut_ones(chart):
    area = shapely.box(0, 2000, 3990, 6000)
    plan = job_with(chart, {"prison": PRISON}, area).plan()
    assert (plan.blocks[0].heading_deg - plan.blocks[1].heading_deg) % 180 == pytest.approx(90)
    assert chart.uncovered(plan, area - left_out(chart, plan).buffer(0.05), 400) == 0
    assert PRISON.buffer(250, join_style="mitre").contains(left_out(chart, plan))


def test_a_mast_between_two_lines_leaves_nothing_out(chart):
    assert not job_with(chart, {"mast": shapely.Point(1995, 4000).buffer(30)}, heading=0).plan().left_out


def test_ground_that_a_zone_encloses_is_left_out_with_it(chart):
    ring = PRISON.buffer(1500) - PRISON.buffer(1450)
    plan = job_with(chart, {"ring": ring}, shapely.box(0, 0, 5000, 8000), COPTER, heading=0).plan()
    assert left_out(chart, plan).contains(PRISON.buffer(1400))


@pytest.mark.parametrize(("reach", "share"), [(100, "100%"), (-20, "99%")])
def test_a_zone_that_leaves_no_room_is_named(chart, reach, share):
    with pytest.raises(InfeasibleError, match=f"'town' covers {share} of the area"):
        job_with(chart, {"town": FIELD.buffer(reach, join_style="mitre")}, heading=45).plan()


def test_a_zone_that_blocks_only_the_turns_is_blamed_and_not_the_flat_ground(chart):
    pocket = shapely.box(-9000, -9000, 9000, 12000) - shapely.box(-10, -600, 800, 8600)
    with pytest.raises(InfeasibleError, match=r"keep_out: No way was found past the zone 'walls'"):
        job_with(chart, {"walls": pocket}, shapely.box(0, 0, 790, 8000), heading=0).plan()


def test_high_ground_is_blamed_and_not_a_zone_nearby(chart):
    ridges = chart.dem(lambda x, y: np.where(abs(y - 1000) > 1200, 2000, 0) + 0 * x, reach=5000, cell=50)
    zones = {"shed": shapely.box(-300, 900, -200, 1000)}
    with pytest.raises(InfeasibleError, match="high ground"):
        job_with(chart, zones, shapely.box(0, 0, 790, 2000), SPEC | {"terrain": ridges}, heading=0).plan()


def test_no_line_is_lengthened_into_a_zone_to_meet_a_cross_line(chart):
    wall = {"wall": shapely.box(-5000, 2000, 1190, 3000)}
    plan = job_with(chart, wall, spec=COPTER, heading=0, cross_lines=2).plan()
    assert not wall["wall"].intersects(chart.legs(plan)).any()
    with pytest.raises(InfeasibleError, match=r"flight\.cross_lines: .*more of them"):
        job_with(chart, wall, spec=COPTER, heading=0, cross_lines=1).plan()


def test_a_corridor_is_broken_where_a_zone_crosses_it(chart):
    road = shapely.LineString([(2000, 0), (2000, 3000), (2200, 5000), (4000, 7000)])
    aoi = {"path": chart.polygons("road.geojson", {"road": road}), "buffer": 150}
    plan = job_with(chart, {"prison": PRISON}, spec=COPTER | {"aoi": aoi}).plan()
    assert not PRISON.intersects(chart.legs(plan)).any()
    assert PRISON.buffer(60).contains(left_out(chart, plan))
    assert plan.left_out[0].area_m2 == pytest.approx(300 * 1000, rel=0.05)
