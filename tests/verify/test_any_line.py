"""Lines that slope, curve or have settings of their own, and the limits on height."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan.plan import LeftOut
from lidarplan.site.site import Zone
from lidarplan.site.terrain import Terrain
from lidarplan.spec.sections.equipment import PulseRate
from lidarplan.spec.values.named_types import Range
from lidarplan.verify.check import check_plan
from lidarplan.verify.simulate import simulate
from tests.verify.plans import at_speed, fixed, lonlat, mission, place_in, plan_of, site, spike, survey, with_line

STRIP = shapely.box(-395, -1000, 395, 1000)
SPOT = shapely.box(-11, -11, 11, 11)


def faults(plan, heights=None, **options):
    return check_plan(plan, site(heights, **options)).faults


def slope(x, y):
    return 0.05 * y


def test_a_line_that_follows_a_slope_serves_all_of_it_and_a_level_one_does_not():
    spec, ends = mission(flight__altitude="follow"), [-1000j, 1000j]
    assert faults(plan_of([at_speed("line", ends, [450, 550])], spec), slope, area=STRIP) == []
    overlap, density = faults(plan_of([at_speed("line", ends, 500)], spec), slope, area=STRIP)
    assert place_in(overlap).imag > 900
    assert place_in(density).imag < -900


def test_following_is_judged_on_the_smooth_surface_and_level_lines_on_the_cells():
    """A cell 20 m long on this slope has ends 0.5 m off the surface, and the strip leaves no room for that."""
    piece, area = at_speed("line", [-1000j, 1000j], [450, 550]), shapely.box(-400, -900, 400, 900)
    modes = [({"flight__altitude": "follow"}, True), ({"requirements__density_from": "all-swaths"}, True), ({}, False)]
    for mode, passes in modes:
        plan = plan_of([piece], mission(**mode))
        plan = plan.model_copy(update={"spec": plan.spec.with_value("requirements.min_density", None)})
        assert (faults(plan, slope, area=area) == []) == passes


def test_the_ceiling_holds_between_vertices_and_in_turns():
    assert faults(survey(spec=mission(aircraft__ceiling=500)), lambda x, y: 0) == []
    (fault,) = faults(survey(spec=mission(aircraft__ceiling=500)), spike(-400, 1400, -8, half=40))
    assert "508.0 m above the ground on the turn" in fault
    line = plan_of([at_speed("line", [-1000j, 1000j], 500)], mission(aircraft__ceiling=500))
    (fault,) = faults(line, spike(0, 600, -1, half=20), area=SPOT)
    assert place_in(fault) == pytest.approx(600j, abs=12)


@pytest.mark.parametrize(("doubt", "fails"), [(1.9, False), (2.1, True)])
def test_the_ceiling_allows_for_ground_that_is_lower_between_the_samples(doubt, fails):
    plan = plan_of([at_speed("line", [-1000j, 1000j], 500)], mission(aircraft__ceiling=500))
    place = site(lambda x, y: 0, SPOT)
    (cells,) = place.terrain.grids
    terrain = replace(place.terrain, grids=(replace(cells, doubt=np.full_like(cells.low, doubt)),))
    assert bool(check_plan(plan, replace(place, terrain=terrain)).faults) == fails


def test_the_ceiling_holds_at_a_vertex():
    plan = plan_of([at_speed("line", [-1000j, 0, 1000j], [450, 500.1, 450])], mission(aircraft__ceiling=500))
    assert "500.1 m above" in faults(plan, lambda x, y: 0, area=SPOT)[0]


def test_bare_ground_may_be_at_its_lowest_under_the_ceiling():
    plan = plan_of(
        [at_speed("line", [-1000j, 1000j], 500)], mission(aircraft__ceiling=505, requirements__min_density=0)
    )
    place = site(area=SPOT)
    place = replace(place, terrain=Terrain(-10, 0, "sea level"))
    assert "510.0 m above" in check_plan(plan, place).faults[0]


def test_a_path_above_the_greatest_height_is_told_where_there_is_no_ceiling():
    plan = survey(spec=mission(aircraft__height=Range(min=100, max=500)))
    (warning,) = check_plan(plan, site(spike(-400, 1400, -8, half=40))).warnings
    assert "508 m above" in warning


def test_a_path_below_sea_level_is_told():
    plan, place = survey(altitudes=-20.0), site(lambda x, y: -520)
    (warning,) = check_plan(plan, place).warnings
    assert "-20 m, below sea level" in warning
    assert check_plan(plan, replace(place, terrain=replace(place.terrain, water_level=-600))).warnings == []


def arc(radius, steps=60):
    """A quarter circle about the origin."""
    return radius * np.exp(1j * np.linspace(0, np.pi / 2, steps + 1))


def ring(inner, outer):
    corners = np.concatenate([arc(inner)[1:-1], arc(outer)[-2:0:-1]])
    return shapely.Polygon(np.column_stack([corners.real, corners.imag]))


def test_a_curve_leaves_no_wedge_and_covers_no_more_than_its_swath():
    plan = plan_of([at_speed("line", arc(1500), 500)])
    assert faults(plan, area=ring(1101, 1899)) == []
    (fault,) = faults(plan, area=ring(1101, 1902))
    assert abs(place_in(fault)) == pytest.approx(1902, abs=2)


def test_a_curve_thins_the_pulses_on_its_outer_side():
    """400 m aside on a radius of 1500 m, the sweep moves 19/15 or 11/15 as fast as the aircraft."""
    plan, straight = plan_of([at_speed("line", arc(1500), 500)]), 1e5 / (50 * np.pi / 2 * 500) / 1.64
    for radius in (1100, 1900):
        found = simulate(plan, site(area=ring(radius - 5, radius + 5))).findings
        assert found.total_density.mean == pytest.approx(straight * 1500 / radius, rel=0.01)
        assert found.delivered.mean_density == pytest.approx(straight * 1500 / radius, rel=0.03)


@pytest.mark.parametrize("steps", [12, 60, 1000])
@pytest.mark.parametrize(("max_bank", "count"), [(40.4, 0), (38.5, 1)])
def test_a_curved_line_keeps_to_the_bank_limit_however_short_its_steps(steps, max_bank, count):
    """A radius of 300 m needs 40.4°."""
    plan = plan_of([at_speed("line", arc(300, steps), 500)], mission(aircraft__max_bank=max_bank))
    assert sum("of bank" in fault for fault in faults(plan, area=SPOT)) == count


def test_a_fine_zigzag_cannot_be_flown():
    points = 5j * np.arange(-20, 21) + 0.2 * (np.arange(41) % 2)
    assert "of bank" in faults(plan_of([at_speed("line", points, 500)]), area=SPOT)[0]


def test_a_sharp_corner_leaves_a_wedge():
    plan = plan_of([at_speed("line", [-1000j, 0, 1000], 500)])
    assert any("under no survey line" in fault for fault in faults(plan, area=shapely.box(-200, 100, -100, 200)))


def test_an_aeroplane_holds_its_airspeed():
    spec = mission(aircraft__speed=Range(min=40, max=60), requirements__min_density=None)
    for speed, limit in ((45, "the line's is 50.0"), (55, "the line's is 50.0")):
        (fault,) = faults(plan_of([at_speed("line", [-1000j, 1000j], 500, speed)], spec), area=SPOT)
        assert limit in fault
    for speed, limit in ((38, "at least 40.0"), (62, "at most 60.0")):
        pieces = [at_speed("line", [-1000j, 1000j], 500), at_speed("transit", [1000j, 2000j], 500, speed)]
        (fault,) = faults(plan_of(pieces, spec), area=SPOT)
        assert limit in fault


def test_each_line_is_judged_with_its_own_settings():
    rates = (PulseRate(rate=Range(min=5e4, max=1e5)),)
    plan = survey(spec=mission(sensor__pulse_rates=rates))
    (fault,) = faults(with_line(plan, 2, pulse_rate_hz=9e4))
    assert "down to 1.8 /m²" in fault
    assert place_in(fault).real > 400


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"half_angle_deg": 46}, "sensor.half_angle"),
        ({"scan_rate_hz": 90}, "sensor.scan_rate"),
        ({"pulse_rate_hz": 2e5}, "sensor.pulse_rates"),
        ({"pulse_efficiency": 1.1}, "110.0% of the pulses"),
    ],
)
def test_a_line_cannot_have_settings_that_the_sensor_lacks(change, named):
    assert named in faults(with_line(survey(), 1, **change))[0]


def test_the_mirror_keeps_to_its_scan_product():
    assert faults(survey(spec=mission(sensor__max_scan_product=4500))) == []
    assert "max_scan_product" in faults(survey(spec=mission(sensor__max_scan_product=4400)))[0]


@pytest.mark.parametrize(("scanner", "count"), [("polygon", 3), ("oscillating", 0)])
def test_a_polygon_loses_the_pulses_outside_a_narrower_field(scanner, count):
    spec = mission(sensor__half_angle=Range(min=30, max=60), sensor__scanner=scanner)
    assert ["75.0% land" in fault for fault in faults(survey(spec=spec))] == [True] * count


def test_ground_nearer_than_the_sensor_measures_is_caught():
    assert faults(survey(spec=mission(sensor__min_range=500))) == []
    (fault,) = faults(survey(spec=mission(sensor__min_range=501)))
    assert "sensor.min_range" in fault


def test_double_coverage_must_reach_the_rim():
    spec = mission(requirements__min_swaths=2, sensor__half_angle=fixed(45), aircraft__max_bank=60)
    plan = survey((-500, 0, 500), spec=spec)
    assert faults(plan, area=shapely.box(-500, -900, 500, 900)) == []
    (fault,) = faults(plan, area=shapely.box(-500, -900, 501, 900))
    assert "min_swaths" in fault
    assert place_in(fault).real == pytest.approx(501, abs=2)


def test_a_gap_of_half_a_metre_in_double_coverage_is_caught():
    spec = mission(requirements__min_swaths=2, aircraft__max_bank=60)
    (fault,) = faults(survey((-500, 0, 500.5), spec=spec), area=shapely.box(-433, -900, 411, 900))
    assert "min_swaths" in fault


def test_a_line_that_doubles_back_is_one_swath():
    spec = mission(requirements__min_swaths=2, aircraft__max_bank=60)
    bend = 1000j - 200 * np.exp(-1j * np.linspace(0, np.pi, 37))
    (fault,) = faults(plan_of([at_speed("line", [-200 - 1000j, *bend, 200 - 1000j], 500)], spec), area=SPOT)
    assert "min_swaths" in fault


def test_ground_is_left_out_only_where_there_is_a_zone():
    ring = lonlat(shapely.get_coordinates(shapely.box(400, -1100, 1300, 1100)) @ [1, 1j])
    piece = LeftOut(zone="Mast", area_m2=1.6e6, polygons=[[ring]])
    plan = survey((-800, 0)).model_copy(update={"left_out": [piece]})
    check = check_plan(plan, site(zones=(Zone("Mast", shapely.MultiPolygon([shapely.box(700, 0, 900, 200)])),)))
    assert check.faults == []
    assert "(33.3%) is left out" in check.warnings[0]
    assert "under no survey line" in faults(plan)[0]
