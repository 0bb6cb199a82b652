"""Wind, base, sorties, cross lines, keep-out zones and lines already flown."""

import re

import numpy as np
import pytest
import shapely
from shapely import affinity

from lidarplan import InfeasibleError, LidarplanError, write_plan
from tests.jobs import MODERN, NOTCHED, fixed_swath, random_area, random_hills

FIELD = shapely.box(0, 0, 1590, 4000)
NORTH = {"heading": 0}


def test_a_head_wind_gives_each_direction_its_ground_speed(chart):
    plan = chart.plan(FIELD, **fixed_swath(400), flight=NORTH | {"wind": {"from": 0, "speed": 10}})
    assert {(round(line.heading_deg) % 360, round(line.ground_speed_mps, 2)) for line in plan.lines} == {
        (0, 36),
        (180, 56),
    }
    assert plan.quality.density == pytest.approx(100_000 / (400 * 56))


def test_a_cross_wind_narrows_the_swath_by_the_crab(chart):
    """Half the airspeed across the track takes 30° of crab, which leaves 346 m of a 400 m swath."""
    plan = chart.plan(FIELD, **fixed_swath(400), flight=NORTH | {"wind": {"from": 270, "speed": 23}})
    northbound = next(line for line in plan.lines if round(line.heading_deg) % 360 == 0)
    assert northbound.crab_deg == pytest.approx(-30)
    assert len(plan.lines) == 5
    assert chart.uncovered(plan, FIELD, 346.42) == 0


def test_a_limit_on_the_crab_turns_the_lines_into_the_wind(chart):
    plan = chart.plan(FIELD, **fixed_swath(400), flight={"wind": {"from": 270, "speed": 15}, "max_crab": 5})
    assert max(abs(line.crab_deg) for line in plan.lines) <= 5


def test_a_calm_equals_no_wind(chart):
    calm, none = (chart.plan(NOTCHED, **MODERN, flight=flight) for flight in ({"wind": {"from": 70, "speed": 0}}, {}))
    assert (calm.legs, calm.settings, calm.constraints) == (none.legs, none.settings, none.constraints)


def test_a_wind_faster_than_the_aircraft_is_an_error(chart):
    with pytest.raises(LidarplanError, match="wind"):
        chart.plan(FIELD, **fixed_swath(400), flight={"wind": {"from": 0, "speed": 50}})


@pytest.mark.parametrize(("corner", "east", "north"), [("nw", False, True), ("se", True, False), ("ne", True, True)])
def test_the_first_line_starts_at_the_chosen_corner(chart, corner, east, north):
    plan = chart.plan(FIELD, **fixed_swath(130), flight=NORTH | {"start": corner})
    assert chart.legs(plan, "line")[0].coords[0] == pytest.approx((1590 * east, 4000 * north), abs=66)


def test_a_sortie_starts_and_ends_over_the_base_and_has_a_price(chart):
    spec = fixed_swath(400, allowance="6 min", hourly_cost=900)
    plan = chart.plan(FIELD, **spec, flight={"base": chart.position(-9000, 0)})
    legs = chart.legs(plan)
    assert [*legs[0].coords[0], *legs[-1].coords[-1]] == pytest.approx([-9000, 0, -9000, 0], abs=0.1)
    assert plan.duration_s == pytest.approx(sum(leg.length for leg in legs) / 46 + 360, rel=1e-3)
    assert plan.cost == pytest.approx(plan.duration_s / 4, abs=0.01)


def test_a_transit_climbs_over_a_range_in_its_way(chart):
    def range_(x, y):
        return np.clip(1300 - 0.8 * abs(x + 4500), 0, 1200) + 0 * y

    spec = fixed_swath(400, min_clearance=300) | {"terrain": chart.dem(range_, reach=12_000, cell=100)}
    plan = chart.plan(FIELD, **spec, flight=NORTH | {"base": chart.position(-8000, 0)})
    assert chart.least_clearance(plan, range_) >= 300


def test_a_line_too_long_for_a_sortie_is_cut_with_overlap(chart):
    corridor = shapely.box(-20_000, 0, 20_000, 390)
    spec = fixed_swath(400, endurance=1500, reserve=0, allowance=120)
    plan = chart.plan(corridor, **spec, flight={"base": chart.position(0, -2000), "heading": 90})
    assert len(plan.sorties) == 2
    assert max(sortie.duration_s for sortie in plan.sorties) <= 1500
    assert 40_100 < sum(line.length_m for line in plan.lines) < 40_500
    assert chart.uncovered(plan, corridor, 400) == 0


def test_a_base_out_of_reach_is_told_with_the_figures(chart):
    with pytest.raises(InfeasibleError, match=r"out of reach.* 61\.7 km .* 27\.0 min"):
        chart.plan(FIELD, **fixed_swath(400, endurance="30 min"), flight={"base": chart.position(-60_000, 0)})


@pytest.mark.parametrize("count", [1, 2, 3])
def test_cross_lines_between_them_cross_every_line(chart, count):
    zigzag = shapely.LineString([(0, 0), (1200, 2500), (2400, 0), (3600, 2500)]).buffer(300)
    plan = chart.plan(zigzag, **fixed_swath(300), flight=NORTH | {"cross_lines": count})
    ties = chart.legs(plan, "cross_line")
    assert len(ties) == count
    assert shapely.intersects(chart.legs(plan, "line"), shapely.union_all(ties)).all()


def test_a_transit_goes_round_a_zone(chart):
    zone = shapely.box(-6000, -3000, -4000, 5000)
    flight = {"base": chart.position(-9000, 1000), "keep_out": chart.polygons("zones.geojson", {"range": zone})}
    assert not shapely.intersects(chart.legs(chart.plan(FIELD, **fixed_swath(400), flight=flight)), zone).any()


def test_headings_whose_run_ins_enter_a_zone_lose(chart):
    zone = shapely.union(shapely.box(-9000, 4900, 9000, 6000), shapely.box(-9000, -2000, 9000, -900))
    flight = {"keep_out": chart.polygons("zones.geojson", {"town": zone})}
    plan = chart.plan(FIELD, **fixed_swath(400, run_in=30), flight=flight)
    assert not shapely.intersects(chart.legs(plan), zone).any()


@pytest.mark.parametrize("gate", [0, 3])
def test_a_zone_that_shuts_in_the_base_is_named(chart, gate):
    ring = shapely.Point(-9000, 0).buffer(3000).difference(shapely.Point(-9000, 0).buffer(2000))
    ring = ring.difference(shapely.box(-9000, 0, 0, gate)) if gate else ring
    flight = {"base": chart.position(-9000, 0), "keep_out": chart.polygons("zones.geojson", {"ring": ring})}
    with pytest.raises(InfeasibleError, match="'ring'"):
        chart.plan(FIELD, **fixed_swath(800), flight=NORTH | flight)


def test_the_rest_of_a_plan_keeps_its_lines_names_and_settings(chart):
    spec = MODERN | {"terrain": chart.dem(random_hills(np.random.default_rng(1)))}
    area, flight = affinity.scale(NOTCHED, 2, 2), {"cross_lines": 1, "base": chart.position(-5000, -5000)}
    whole = chart.plan(area, **spec, flight=flight)
    write_plan(whole, None, chart.folder / "first", [])
    rest = chart.plan(area, **spec, flight=flight | {"flown": {"plan": "first/plan.json", "lines": ["L001", "l002"]}})

    def places(lines):
        return {
            line.name: (sorted([round(line.start.lat, 6), round(line.end.lat, 6)]), line.altitude_m) for line in lines
        }

    assert rest.settings == whole.settings
    assert places(rest.lines) == places(line for line in whole.lines if line.name not in ("L001", "L002"))
    assert rest.duration_s < whole.duration_s
    with pytest.raises(LidarplanError, match="no line L099"):
        chart.plan(area, **spec, flight=flight | {"flown": {"plan": "first/plan.json", "lines": ["L099"]}})


@pytest.mark.parametrize("seed", range(6))
def test_a_random_job_flies_each_line_once_within_its_endurance_and_outside_its_zones(chart, seed):
    rng = np.random.default_rng(seed)
    area, bearing = random_area(rng, 1800), np.exp(1j * rng.uniform(0, 7))
    zone = affinity.translate(random_area(rng, 700), 5000 * bearing.real, 5000 * bearing.imag)
    flight = {
        "base": chart.position(8000 * bearing.real, 8000 * bearing.imag),
        "keep_out": chart.polygons("zones.geojson", {"zone": zone}),
        "wind": {"from": rng.uniform(0, 360), "speed": seed % 2 * rng.uniform(3, 15)},
        "cross_lines": seed % 3,
    }
    plan = chart.plan(area, **fixed_swath(330, run_in=10, endurance=1100, reserve=0, allowance=120), flight=flight)
    assert sorted(leg.line for leg in plan.legs if leg.line) == sorted({line.name for line in plan.lines})
    assert chart.uncovered(plan, area, 330) == 0
    assert len(plan.sorties) > 1
    for sortie in plan.sorties:
        assert 120 + sum(leg.time_s for leg in plan.legs if leg.sortie == sortie.number) <= 1100
    assert not shapely.intersects(chart.legs(plan), zone).any()
    assert plan.lower_bound_s <= plan.duration_s


def test_a_small_job_near_the_base_is_not_flown_from_the_ceiling(chart):
    """One line from 1400 m would cover the field, but the climb there and back takes 730 s at 3 m/s."""
    spec = MODERN | {"aircraft": {"height": [305, 3000], "allowance": 0}, "requirements": {"min_density": 1}}
    plan = chart.plan(shapely.box(0, 0, 1500, 2000), **spec, flight={"base": chart.position(0, -2500)})
    assert plan.settings.height_m < 800
    assert plan.duration_s < 500


def rest_of(chart, plan, lines, spec, **flight):
    write_plan(plan, None, chart.folder / "saved", [])
    return chart.plan(FIELD, **spec, flight=flight | {"flown": {"plan": "saved/plan.json", "lines": lines}})


def test_the_rest_in_a_new_cross_wind_reaches_further_for_its_crab(chart):
    """A tenth of the airspeed takes 5.74° of crab, so the edge of a 320 m strip is reached 16.1 m late."""
    calm = chart.plan(FIELD, **fixed_swath(400, overlap=0.2), flight=NORTH)
    rest = rest_of(chart, calm, ["L001"], fixed_swath(400, overlap=0.1), wind={"from": 90, "speed": 4.6})
    [line] = [line for line in rest.lines if line.name == "L003"]
    assert line.length_m == pytest.approx(4000 + 2 * 16.1, abs=0.2)
    with pytest.raises(InfeasibleError, match=r"min_overlap is 19\.6 % against 20 %"):
        rest_of(chart, calm, ["L001"], fixed_swath(400, overlap=0.2), wind={"from": 90, "speed": 4.6})


def test_lines_that_only_the_saved_plan_has_as_flown_are_named(chart):
    spec = fixed_swath(400)
    first = rest_of(chart, chart.plan(FIELD, **spec, flight=NORTH), ["L001", "L002"], spec)
    second = rest_of(chart, first, ["L001"], spec)
    assert ["as flown: L002." in " ".join(plan.warnings) for plan in (first, second)] == [False, True]


def test_a_corner_to_start_from_does_when_only_cross_lines_are_left(chart):
    whole = chart.plan(FIELD, **fixed_swath(400), flight=NORTH | {"cross_lines": 2})
    rest = rest_of(chart, whole, ["L001", "L002", "L003", "L004"], fixed_swath(400), start="nw")
    x, y = chart.legs(rest, "cross_line")[0].coords[0]
    assert (x < 100, y > 2000) == (True, True)


def test_a_fence_round_the_area_slows_the_aircraft_until_it_can_turn(chart):
    """At 50 m/s the run-in and the turn need 1,047 m beyond a line's end, and at 32 m/s 544 m."""
    area = shapely.box(0, 0, 2000, 1500)
    fence = area.buffer(750, join_style="mitre") - area.buffer(700, join_style="mitre")
    spec = fixed_swath(400, speed=[20, 50], run_in=10)
    plan = chart.plan(area, **spec, flight={"keep_out": chart.polygons("zones.geojson", {"fence": fence})})
    assert 25 < plan.settings.speed_mps < 45
    assert not fence.intersects(chart.legs(plan)).any()


def test_a_corner_from_which_the_lines_cannot_be_flown_is_blamed(chart):
    """The first line may end in the slot between the zones, but only a last one can."""
    slot = shapely.box(-3000, 4010, 3000, 9000) - shapely.box(175, 4000, 215, 5500)
    flight = NORTH | {"keep_out": chart.polygons("zones.geojson", {"slot": slot})}
    strip = shapely.box(0, 0, 390, 4000) | shapely.box(390, 0, 790, 1500)
    assert len(chart.plan(strip, **fixed_swath(400), flight=flight).lines) == 2
    with pytest.raises(InfeasibleError, match=r"flight\.start: From the south-west corner"):
        chart.plan(strip, **fixed_swath(400), flight=flight | {"start": "sw"})


def test_a_path_above_the_greatest_height_and_a_base_of_unknown_height_are_warned_of(chart):
    """The lines are 400 m above a plateau, and the way to the base leads over a plain 300 m below it."""
    spec = fixed_swath(400) | {"terrain": chart.dem(lambda x, y: np.where(x < -2000, 0, 300) + 0 * y)}
    plan = chart.plan(FIELD, **spec, flight=NORTH | {"base": chart.position(-12_000, 0)})
    assert re.search(
        r"comes (6\d\d|700) m above the ground on the transit.* 400 m of aircraft.height", str(plan.warnings)
    )
    assert "Set flight.base.elevation" in str(plan.warnings)
    assert not re.search("aircraft.height|base.elevation", str(chart.plan(FIELD, **spec, flight=NORTH).warnings))


def test_the_survey_twin_takes_as_long_between_neighbouring_lines_as_its_crew_did(chart):
    """The Willamette Valley survey: lines 1,140 m apart at 71.6 m/s, and a median of 144 s between them."""
    sections = fixed_swath(1140) | {"aircraft": {"preset": "survey-twin", "speed": 71.6, "height": 1140}}
    plan = chart.plan(shapely.box(0, 0, 20_000, 3300), **sections, flight={"heading": 90, "order": "consecutive"})
    assert [leg.time_s for leg in plan.legs if leg.kind == "turn"] == pytest.approx([144, 144], abs=4)
