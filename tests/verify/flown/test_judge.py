"""Flights of the usual job of `plans`: swaths of 1000 m, 800 m apart, over an area of 2400 by 2000 m."""

import numpy as np
import pytest
import shapely

from lidarplan.errors import InputError
from lidarplan.site.geoid import undulation
from lidarplan.site.site import Zone
from lidarplan.verify import simulate
from lidarplan.verify.flown.refly import Needs, fewest_lines
from tests.verify.flown.flights import in_turn, judge, north, only, replay, straight
from tests.verify.plans import FRAME, at_speed, mission, plan_of, site, survey

PLAN, FLAT = survey(), site()
WEST, MIDDLE, EAST = north(-800), north(0), north(800)


@pytest.fixture(autouse=True)
def _coarse_maps(monkeypatch):
    monkeypatch.setattr(simulate, "MOST_CELLS", 10_000)


def passes(findings):
    return {line.name: [(one.share, one.reversed) for one in line.passes] for line in findings.lines}


def test_the_plans_own_path_passes_with_its_own_times(tmp_path):
    findings = judge(tmp_path, PLAN, FLAT, *replay(PLAN))
    assert (findings.passed, findings.lines_to_refly, findings.covered_share) == (True, [], 1)
    assert findings.time_s.lines == pytest.approx(3 * 2000 / 50, abs=0.1)
    assert findings.time_s.turns == pytest.approx(2 * np.pi * 400 / 50, abs=0.1)


def test_lines_are_found_in_any_order_and_direction_over_files_with_repeats_and_pieces(tmp_path):
    first = in_turn(north(800, 1300, -1300), north(0, top=200), EAST)
    findings = judge(tmp_path, PLAN, FLAT, first, in_turn(north(0, 1300, 100), WEST))
    assert passes(findings) == {
        "L001": [(1, False)],
        "L002": [(0.6, True), (0.45, False)],
        "L003": [(1, True), (1, False)],
    }
    assert (findings.passed, findings.lines[1].share) == (True, 1)


def test_a_line_goes_on_from_one_file_into_the_next(tmp_path):
    whole = in_turn(WEST, MIDDLE, EAST)
    late = whole["t_s"] > 180
    findings = judge(tmp_path, PLAN, FLAT, only(whole, late), only(whole, ~late))
    assert (findings.passed, passes(findings)["L002"]) == (True, [(1, True)])


def test_a_pass_has_its_drift_height_speed_and_roll(tmp_path):
    off = north(15, altitude=490, speed=48, roll=1.5)
    (one,) = judge(tmp_path, PLAN, FLAT, off).lines[1].passes
    figures = one.drift_m, one.above_plan_m, one.height_m, one.speed_mps, one.roll_deg
    assert [extent.mean for extent in figures] == pytest.approx([15, -10, 490, 48, 1.5], abs=0.02)


@pytest.mark.parametrize(
    ("middle", "fault"),
    [
        (north(0, top=300), "no flown swath"),
        (only(MIDDLE, abs(MIDDLE["at"].imag) > 200), "no flown swath"),
        (north(250), "no flown swath"),
        (north(0, altitude=250), "no flown swath"),
        (north(0, roll=30), "no flown swath"),
        (north(90), "overlap under 15.0%"),
        (north(0, speed=54), "under 1.9 /m²"),
        (north(0, altitude=540), "under 1.9 /m²"),
        (straight(-300 - 1300j, 300 + 1300j), "no flown swath"),
    ],
    ids=["broken off", "not logged", "drift", "low", "roll", "little overlap", "fast", "high", "crossed"],
)
def test_a_badly_flown_line_alone_is_flown_again(tmp_path, middle, fault):
    findings = judge(tmp_path, PLAN, FLAT, in_turn(WEST, EAST), middle)
    assert (findings.passed, findings.lines_to_refly, findings.lines_done) == (False, ["L002"], ["L001", "L003"])
    assert fault in findings.faults[0]


@pytest.mark.parametrize("middle", [north(40), north(0, speed=52), north(0, altitude=520), north(0, roll=1.5)])
def test_a_miss_within_the_tolerance_passes(tmp_path, middle):
    assert judge(tmp_path, PLAN, FLAT, in_turn(WEST, EAST), middle).passed


def test_roll_moves_the_swath_to_the_left_unless_the_scanner_is_stabilised(tmp_path):
    """Right wing down by 10°, northward: the east edge comes in from 500 m to 500 m * tan 35° = 350 m."""
    tracks = in_turn(WEST, MIDDLE), north(800, roll=10)
    assert judge(tmp_path, PLAN, FLAT, *tracks).covered_share == pytest.approx(1 - 50 / 2400, abs=0.01)  # A cell.
    assert judge(tmp_path, PLAN, FLAT, *tracks, stabilised=True).passed
    assert judge(tmp_path, survey(spec=mission(sensor__dji_code=(84, 0))), FLAT, *tracks).passed


def test_crab_narrows_the_swath_and_flying_backwards_does_not(tmp_path):
    assert judge(tmp_path, PLAN, FLAT, in_turn(WEST, EAST), north(0, yaw=60)).lines_to_refly == ["L002"]
    assert judge(tmp_path, PLAN, FLAT, in_turn(WEST, EAST), north(0, yaw=180)).passed


def test_noise_a_wild_fix_and_a_gust_are_no_faults(tmp_path):
    track = in_turn(WEST, MIDDLE, EAST)
    track["at"] = track["at"] + np.random.default_rng(0).normal(0, 1.5, (len(track["at"]), 2)) @ [1, 1j]
    track["at"][20] += 5000
    track["roll"] = np.where(np.arange(len(track["at"])) == 80, 8.0, 0)
    findings = judge(tmp_path, PLAN, FLAT, track)
    assert (findings.passed, [len(line.passes) for line in findings.lines]) == (True, [1, 1, 1])


@pytest.mark.parametrize(("drift", "passed"), [(0.5, True), (3, False)])
def test_a_gap_thinner_than_a_cell_counts_from_a_metre(tmp_path, drift, passed):
    plan = survey((-1000, 0, 1000), spec=mission(requirements__min_overlap=None))
    assert judge(tmp_path, plan, FLAT, in_turn(north(-1000), north(drift), north(1000))).passed == passed


def test_a_planned_transit_along_a_line_does_not_fly_it(tmp_path):
    ends = np.array([-1000j, 1000j])
    plan = plan_of([at_speed("line", ends, 500), at_speed("transit", ends[::-1] + 30, 500)])
    narrow = site(area=shapely.box(-100, -1000, 100, 1000))
    assert judge(tmp_path, plan, narrow, north(30, 1000, -1000)).lines_to_refly == ["L001"]


def test_the_climb_from_the_airfield_under_a_line_is_no_piece_of_it(tmp_path):
    findings = judge(tmp_path, PLAN, FLAT, in_turn(north(0, top=-400, altitude=100), WEST, EAST))
    assert (findings.lines[1].passes, findings.lines_to_refly) == ([], ["L002"])


def test_a_sloped_curve_is_followed_and_its_shortcut_is_not(tmp_path):
    arc = 1500 * np.exp(1j * np.linspace(0, np.pi, 91))
    plan = plan_of([at_speed("line", arc, np.linspace(400, 480, 91))])
    corridor = site(area=shapely.LineString(np.column_stack([arc.real, arc.imag])).buffer(200, cap_style="flat"))
    (track,) = replay(plan)
    findings = judge(tmp_path, plan, corridor, track | {"at": track["at"] * 1.01, "t_s": track["t_s"] * 1.01})
    (one,) = findings.lines[0].passes
    assert (findings.passed, one.drift_m.mean, one.above_plan_m.mean) == pytest.approx((True, 15, 0), abs=0.5)
    assert judge(tmp_path, plan, corridor, straight(1500, -1500)).lines_to_refly == ["L001"]


def test_two_lines_on_one_centre_line_need_two_passes_and_one_log_twice_is_one(tmp_path):
    ends = np.array([-1000j, 1000j])
    spec = mission(requirements__min_swaths=2)
    plan = plan_of([at_speed("line", ends, 500), at_speed("line", ends[::-1], 500)], spec)
    narrow = site(area=shapely.box(-100, -1000, 100, 1000))
    twice = judge(tmp_path, plan, narrow, in_turn(MIDDLE, MIDDLE))
    assert (twice.passed, [line.share for line in twice.lines]) == (True, [1, 1])
    assert judge(tmp_path, plan, narrow, MIDDLE, MIDDLE).lines_to_refly == ["L002"]


def test_with_all_swaths_a_missing_line_shows_in_the_density_alone(tmp_path):
    """Swaths 250 m apart give 8 /m². Without one, a strip 1000 m wide has about 6."""
    spec = mission(requirements__density_from="all-swaths", requirements__min_density=7.2)
    eastings = np.arange(-1000, 1001, 250)
    plan, middle = survey(eastings, spec=spec), site(area=shapely.box(-600, -1000, 600, 1000))
    assert judge(tmp_path, plan, middle, in_turn(*map(north, eastings))).passed
    findings = judge(tmp_path, plan, middle, in_turn(*map(north, eastings[eastings != 0])))
    assert (findings.covered_share, findings.lines_to_refly) == (1, ["L005"])


def test_ground_that_only_the_missing_line_could_see_is_a_fault(tmp_path):
    """A wall of 100 m, 200 m east of L001, hides the 50 m behind it from there."""
    wall = site(lambda x, y: np.where(abs(x + 100) < 20, 100.0, 0), area=shapely.box(-200, -1000, 0, 1000))
    plan = survey((-300, 0), spec=mission(requirements__min_overlap=None))
    findings = judge(tmp_path, plan, wall, north(-300))
    assert (findings.lines_to_refly, "shadow" in findings.faults[0]) == (["L002"], True)


def test_a_cross_line_must_be_flown(tmp_path):
    plan = plan_of([at_speed("line", [-1000j, 1000j], 500), at_speed("cross_line", [-500, 500], 500)])
    narrow = site(area=shapely.box(-100, -1000, 100, 1000))
    assert judge(tmp_path, plan, narrow, in_turn(MIDDLE, straight(600, -600))).passed
    assert judge(tmp_path, plan, narrow, in_turn(MIDDLE, straight(600, 0))).lines_to_refly == ["L002"]


def test_the_fewest_lines_are_not_the_greedy_choice():
    """The last line meets the most places, and is of no use."""
    gains = np.array([[1, 0, 0], [1, 0, 1], [1, 0, 1], [0, 1, 1], [0, 1, 1], [0, 1, 0]], bool)
    assert fewest_lines([Needs(gains, np.ones(6))], np.zeros(3)).tolist() == [True, True, False]


GEOID = float(undulation(FRAME.lon, FRAME.lat))


@pytest.mark.parametrize(
    ("altitude", "advice", "options"),
    [
        (500 + GEOID, "geoid here, so they may be above the ellipsoid", {"datum": "ellipsoid"}),
        (500 - 180, "--track-datum take-off", {"datum": "take-off"}),
        (500 + 90, "--track-offset=-90.0m", {"offset": -90}),
        (500 / 0.3048, "feet", None),
    ],
)
def test_a_steady_offset_is_told_and_its_advice_mends_it(tmp_path, altitude, advice, options):
    plan = PLAN.model_copy(update={"terrain": PLAN.terrain.model_copy(update={"home_m": 180})})
    track = in_turn(*(north(x, altitude=altitude) for x in (-800, 0, 800)))
    assert advice in judge(tmp_path, plan, FLAT, track).warnings[0]
    if options:
        findings = judge(tmp_path, plan, FLAT, track, **options)
        assert findings.passed
        assert not any("on the lines" in warning for warning in findings.warnings)


def test_a_flight_too_low_too_high_or_through_a_zone_is_told(tmp_path):
    zone = Zone("mast", shapely.MultiPolygon([shapely.box(-50, 1100, 50, 1200)]))
    plan = survey(spec=mission(aircraft__ceiling=500))
    track = in_turn(north(-800, altitude=290), MIDDLE, north(800, altitude=505))
    told = [each for each in judge(tmp_path, plan, site(zones=(zone,)), track).warnings if each.startswith("Safety")]
    assert [words in each for words, each in zip(["290.0 m", "505.0 m", "'mast'"], told, strict=True)] == [True] * 3


def test_a_track_of_another_place_is_refused(tmp_path):
    with pytest.raises(InputError, match="never comes near"):
        judge(tmp_path, PLAN, FLAT, north(90_000))
