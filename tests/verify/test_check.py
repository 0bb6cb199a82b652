import subprocess
import sys

import numpy as np
import pytest
import shapely

from lidarplan.site.site import Zone
from lidarplan.spec.sections.flight import Base, Wind
from lidarplan.verify.check import check_plan
from tests.verify.plans import mission, place_in, plan_of, position, site, survey

SPOT = shapely.box(-1, -1, 1, 1)
LINE = ("line", [-1000j, 1000j], [500, 500])


def faults(plan, **site_options):
    return check_plan(plan, site(**site_options)).faults


def with_leg(plan, index, **changes):
    legs = list(plan.legs)
    legs[index] = legs[index].model_copy(update=changes)
    return plan.model_copy(update={"legs": legs})


def test_a_sound_plan_has_no_fault_and_no_warning():
    check = check_plan(survey(), site())
    assert (check.faults, check.warnings, check.clearance.least_m) == ([], [], 500)


def test_a_turn_needs_the_bank_that_its_radius_gives():
    assert faults(survey(spec=mission(aircraft__max_bank=32.6))) == []
    (fault,) = faults(survey(spec=mission(aircraft__max_bank=31)))
    assert "needs 32.5° of bank" in fault


@pytest.mark.parametrize(("max_bank", "count"), [(32.6, 0), (31, 1)])
def test_a_vertex_on_a_chord_changes_no_verdict(max_bank, count):
    arc = 400 + 1000j - 400 * np.exp(-1j * np.linspace(0, np.pi, 37))
    split = np.insert(arc, 10, 0.9 * arc[9] + 0.1 * arc[10])
    plan = plan_of([LINE, ("turn", split, [500] * 38)], mission(aircraft__max_bank=max_bank))
    assert len(faults(plan, area=SPOT)) == count


def test_a_corner_between_long_straights_is_no_turn():
    (fault,) = faults(plan_of([LINE, ("transit", [1000j, 5000 + 9000j], [500, 500])]), area=SPOT)
    assert "bank" in fault
    assert place_in(fault) == pytest.approx(1000j, abs=2)


def test_a_turn_that_drifts_with_the_wind_passes_and_one_that_ignores_it_fails():
    spec = mission(
        flight__wind=Wind(**{"from": 180, "speed": 20}), aircraft__max_bank=32.6, requirements__min_density=0
    )
    angle = np.linspace(0, np.pi, 37)
    circle, seconds = 400 * (1 - np.cos(angle)) + 1j * (1000 + 400 * np.sin(angle)), 400 * angle / 50
    line = (*LINE, 2000 / 70)
    assert faults(plan_of([line, ("turn", circle + 20j * seconds, [500] * 37, seconds[-1])], spec), area=SPOT) == []
    assert "bank" in faults(plan_of([line, ("turn", circle, [500] * 37)], spec), area=SPOT)[0]


@pytest.mark.parametrize(("rise", "expected"), [(60, None), (80, "climbs at 4.00"), (-80, "descends at 4.00")])
def test_height_changes_keep_to_the_climb_rate(rise, expected):
    found = faults(plan_of([LINE, ("transit", [1000j, 2000j], [500, 500 + rise])]), area=SPOT)
    assert [expected in fault for fault in found] == ([True] if expected else [])


def test_a_tail_wind_leaves_less_time_to_climb():
    spec = mission(flight__wind=Wind(**{"from": 180, "speed": 25}), requirements__min_density=None)
    (fault,) = faults(
        plan_of([(*LINE, 2000 / 75), ("transit", [1000j, 2000j], [500, 560], 1000 / 75)], spec), area=SPOT
    )
    assert "climbs at 4.50" in fault


def test_a_jump_in_the_path_is_caught():
    (fault,) = faults(plan_of([LINE, ("transit", [1002j, 2000j], [500, 500])]), area=SPOT)
    assert "jumps 2.0 m" in fault
    (fault,) = faults(plan_of([LINE, ("transit", [1000j, 2000j], [503, 503])]), area=SPOT)
    assert "3.0 m in height" in fault


@pytest.mark.parametrize(("south", "enters"), [(1400, False), (1399, True)])
def test_a_turn_may_touch_a_zone_but_not_enter_it(south, enters):
    zone = Zone("Range", shapely.MultiPolygon([shapely.box(-600, south, -200, 2000)]))
    found = faults(survey(), zones=(zone,))
    assert ["zone 'Range' on the turn that is leg 2" in fault for fault in found] == [True] * enters


def test_a_sortie_must_fit_the_endurance_less_the_reserve():
    """Three lines of 40 s and two turns of 25.1 s."""
    assert faults(survey(spec=mission(aircraft__endurance=200, aircraft__reserve=29))) == []
    (fault,) = faults(survey(spec=mission(aircraft__endurance=200, aircraft__reserve=31)))
    assert "Sortie 1 takes 2.8 min" in fault


def test_a_sortie_starts_and_ends_at_the_base():
    base = Base(**position(-800 - 1000j).model_dump())
    (fault,) = faults(survey(spec=mission(flight__base=base)))
    assert "Sortie 1 ends 2561 m from the base" in fault
    base = Base(**position(800 + 1000j).model_dump())
    (fault,) = faults(survey(spec=mission(flight__base=base)))
    assert "Sortie 1 starts 2561 m from the base" in fault


def test_wrong_times_are_caught():
    (fault,) = faults(with_leg(survey(), 0, time_s=39))
    assert fault == "Flying line L001 comes to 40.0 s; the plan says 39.0 s."
    plan = survey()
    short = plan.sorties[0].model_copy(update={"duration_s": 160})
    assert "Sortie 1 comes to 170.2 s" in faults(plan.model_copy(update={"sorties": [short]}))[0]
    parts = plan.time_s.model_copy(update={"turns": 0})
    assert "The sum of time_s" in faults(plan.model_copy(update={"time_s": parts}))[0]
    assert (
        "The whole path comes to 170.2 s; the plan says 160.0 s"
        in faults(survey().model_copy(update={"duration_s": 160}))[0]
    )


def test_the_list_of_lines_must_be_what_the_path_flies():
    plan = survey()
    lowered = plan.lines[0].model_copy(update={"altitude_m": 400})
    (fault,) = faults(plan.model_copy(update={"lines": [lowered, *plan.lines[1:]]}))
    assert "100.0 m in height" in fault
    moved = plan.lines[0].model_copy(update={"end": position(-801 + 1000j)})
    assert "1.0 m over the ground" in faults(plan.model_copy(update={"lines": [moved, *plan.lines[1:]]}))[0]
    assert "The path flies line L001 2 times." in faults(with_leg(plan, 2, line="L001"))
    assert "lacks line L001" in faults(plan.model_copy(update={"lines": plan.lines[1:]}))[0]
    assert "The path flies line L003 0 times." in faults(plan.model_copy(update={"legs": plan.legs[:-2]}))


def test_a_line_must_be_level():
    assert "not straight and level" in faults(with_leg(survey(), -1, altitudes_m=[500, 490]))[0]


def test_crab_keeps_to_its_limit():
    spec = mission(flight__wind=Wind(**{"from": 90, "speed": 25}), flight__max_crab=20)
    (fault,) = faults(plan_of([(*LINE, 2000 / 43.3)], spec), area=SPOT)
    assert "crabs by 30.0°" in fault


@pytest.mark.parametrize(
    "plan",
    [
        survey(half_angle_deg=90),
        survey(scan_rate_hz=0),
        survey(spec=mission(flight__wind=Wind(**{"from": 0, "speed": 50}))),
        with_leg(survey(), 1, altitudes_m=[500]),
        with_leg(survey(), 0, points=[(10, 100), (10, 50)]),
        with_leg(survey(), 0, points=[(10, 50), (10, 50)]),
        with_leg(survey(), 0, points=[(100, 0), (10, 50)]),
        survey().model_copy(update={"legs": []}),
    ],
)
@pytest.mark.filterwarnings("error")
def test_nonsense_is_a_fault_and_no_crash(plan):
    assert faults(plan, heights=lambda x, y: 0)


def test_one_slip_does_not_bury_the_other_faults():
    found = faults(survey(np.arange(-800, 8000, 800), speed_mps=45))
    assert sum("airspeed" in fault for fault in found) == 6
    assert "more faults" in found[6]


def test_the_check_does_not_wait_for_rasterio():
    code = "import sys, lidarplan.verify.check; sys.exit('rasterio' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
