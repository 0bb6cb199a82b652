"""An aeroplane's take-off, landing and swing."""

import math
import re
from itertools import pairwise

import pytest
import shapely

from lidarplan.errors import InputError, bears_on_safety
from lidarplan.export.formats import export_plan, plan_files
from tests.export.autopilot.missions import mission, place, track
from tests.export.plans import bent, with_ground, with_keys, with_zone
from tests.hand_plans import GEOD, changed, distance, hand_plan


@pytest.mark.parametrize("runway", [80, 270])
def test_an_aeroplane_takes_off_and_lands_along_its_runway_and_clear_of_the_ground(aeroplane, tmp_path, runway):
    items, warnings = mission(aeroplane, tmp_path, runway=runway, autopilot="px4")
    take_off, *points, final, landing = (item for item in items if item.frame != 2)
    assert (take_off.command, final.command, landing.command) == (22, 16, 21)
    assert [item.command for item in items].count(189) == 1
    assert (track(landing, take_off), track(final, landing)) == pytest.approx((runway, runway), abs=0.05)
    assert landing.z == pytest.approx(aeroplane.ground(-600, -500), abs=1)
    assert math.degrees(math.atan2(final.z - landing.z, distance(place(final), place(landing)))) < 5  # PX4's limit.
    whole = [landing, *points, final, landing]
    assert max(abs(b.z - a.z) * 22 / distance(place(a), place(b)) for a, b in pairwise(whole)) < 1.5 * 1.01
    assert aeroplane.path(map(place, [*points, final]))[2].min() >= 50
    assert aeroplane.path(map(place, [landing, take_off]))[2].min() > -1
    assert aeroplane.path(map(place, [final, landing]))[2].min() > -1
    tracks = [track(a, b) for a, b in pairwise(whole)]
    assert max(abs((b - a + 180) % 360 - 180) for a, b in pairwise(tracks)) < 55
    assert not any(map(bears_on_safety, set(warnings) - set(aeroplane.plan.warnings)))


def test_a_runway_that_points_at_a_mountain_gets_no_take_off_or_no_landing(aeroplane, tmp_path):
    items, warnings = mission(aeroplane, tmp_path, runway=180)
    assert {item.command for item in items} == {16, 21, 178}
    assert any(bears_on_safety(text) and "take-off on runway 180° meets the ground" in text for text in warnings)
    items, warnings = mission(aeroplane, tmp_path, runway=0)
    assert (items[0].command, items[-1].command) == (22, 17)
    assert any(bears_on_safety(text) and "approach to runway 000° meets the ground" in text for text in warnings)


def test_a_one_way_strip_is_left_northwards_and_landed_on_southwards(aeroplane, tmp_path):
    _, warnings = mission(aeroplane, tmp_path, runway=0)
    first, last = map(int, re.search(r"glide is clear on (\d+)° to (\d+)°", " ".join(warnings)).groups())
    assert 0 < first < 180 < last < 350
    items, _ = mission(aeroplane, tmp_path, runway=0, landing=180)
    assert (items[0].command, items[-1].command) == (22, 21)
    assert track(items[-2], items[-1]) == pytest.approx(180, abs=0.05)


def test_without_a_runway_an_aeroplane_takes_off_holds_and_has_room_for_a_landing(aeroplane, tmp_path):
    items, warnings = mission(aeroplane, tmp_path)
    assert (items[0].command, items[-1].command) == (22, 17)
    assert any("flight.base.runway" in text and "PX4 rejects" in text for text in warnings)
    assert not re.search("clear: .*180°", " ".join(warnings))
    export_plan(aeroplane.plan, aeroplane.site, tmp_path, ["mavlink"], max_waypoints=len(items) + 3)
    assert (tmp_path / "sortie-1-part-2.waypoints").exists()


def test_a_runway_needs_a_base(tmp_path):
    with pytest.raises(InputError, match=r"flight\.base"):
        export_plan(hand_plan(), None, tmp_path, ["qgc"], runway=90)


@pytest.mark.parametrize(("margin", "is_told"), [(30, True), (45, False)])
def test_a_swing_beyond_the_checked_margin_is_told(margin, is_told):
    # At 30° of bank ArduPilot's simulator swung up to 39 m outside the turns.
    plan = with_keys(hand_plan(lines=2), aircraft={"max_bank": 30, "lateral_margin": margin})
    assert any("outside its turns" in text for text in plan_files(plan, None, ["mavlink"]).warnings) == is_told


def test_arduplane_must_be_told_to_follow_a_gentle_slope():
    def is_told(plan):
        return any("GLIDE_SLOPE_MIN" in text for text in plan_files(plan, None, ["mavlink"]).warnings)

    level = hand_plan(lines=1, base=True)
    *others, way_home = level.legs
    sinking = changed(level, legs=[*others, changed(way_home, altitudes_m=[1200, 1190, 1190])])
    assert not is_told(level)
    assert is_told(bent(level, rise=10, aside=0))
    assert [is_told(with_keys(sinking, aircraft={"min_clearance": least})) for least in (700, 795)] == [False, True]


@pytest.mark.parametrize(("runway", "lacking"), [(270, 22), (90, 21)])
def test_a_zone_off_the_runways_end_bars_the_take_off_or_the_landing(aeroplane, tmp_path, runway, lacking):
    plan = with_zone(aeroplane.plan, aeroplane.lonlat(shapely.box(-900, -520, -860, -480)))
    items, warnings = mission(aeroplane, tmp_path, plan, runway=runway)
    assert {21, 22} - {item.command for item in items} == {lacking}
    assert any("meets the ground or a keep-out zone" in text for text in warnings)


@pytest.mark.parametrize(
    ("aircraft", "words"),
    [({"min_clearance": 400}, "where 400 m were asked for"), ({"ceiling": 20}, "goes above the ceiling of 20 m")],
)
def test_a_circuit_that_cannot_keep_a_limit_says_so(aeroplane, tmp_path, aircraft, words):
    _, warnings = mission(aeroplane, tmp_path, with_keys(aeroplane.plan, aircraft=aircraft), runway=270)
    assert [text.split()[2] for text in warnings if words in text] == ["take-off", "landing"]


def test_a_circuit_without_a_dem_is_told_to_be_unchecked(aeroplane, tmp_path):
    warnings = export_plan(aeroplane.plan, None, tmp_path, ["mavlink"], runway=270).warnings
    assert any("The landing was not checked against a DEM" in text for text in warnings)


def test_a_fast_descent_does_not_steepen_the_glide_past_what_px4_accepts(aeroplane, tmp_path):
    items, _ = mission(aeroplane, tmp_path, with_keys(aeroplane.plan, aircraft={"descent_rate": 5}), runway=270)
    final, landing = items[-2:]
    assert 4.5 < math.degrees(math.atan2(final.z - landing.z, distance(place(final), place(landing)))) < 5


def test_no_landing_is_laid_on_ground_of_unknown_height(aeroplane, tmp_path):
    items, warnings = mission(aeroplane, tmp_path, with_ground(aeroplane.plan, home_m=None), runway=270)
    assert items[-1].command == 17
    assert any("flight.base.elevation" in text for text in warnings)


@pytest.mark.parametrize(("south", "is_told"), [(20, True), (80, False)])
def test_a_zone_within_the_swing_is_told(south, is_told):
    lon, lat, _ = GEOD.fwd(8.5, 47.4, 180, south)
    plan = with_zone(hand_plan(lines=1), shapely.box(lon, lat - 0.001, lon + 0.001, lat))
    assert any("may swing that far" in text for text in plan_files(plan, None, ["mavlink"]).warnings) == is_told


def test_the_circuits_count_against_the_allowance(aeroplane, tmp_path):
    _, warnings = mission(aeroplane, tmp_path, with_keys(aeroplane.plan, aircraft={"allowance": 90.0}), runway=270)
    assert any("Take-off and landing need about" in text for text in warnings)
