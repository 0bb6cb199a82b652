"""A multirotor of 10 m/s and 2.5 m/s², which takes 4 s and 20 m to reach its speed or to stop."""

import numpy as np
import pytest
import shapely

from lidarplan.site.site import Zone
from lidarplan.spec.sections.equipment import Calibration
from lidarplan.spec.sections.flight import Wind
from lidarplan.spec.values.named_types import Range
from lidarplan.verify.check import check_plan
from tests.verify.plans import mission, place_in, plan_of, site, spike

SPOT = shapely.box(-11, 100, 11, 120)
DRONE = {
    "aircraft__turns": "corners",
    "aircraft__speed": Range(min=1, max=12),
    "aircraft__min_clearance": 30,
    "aircraft__lateral_margin": 50,
    "aircraft__descent_rate": 1.5,
}


def hop(kind, start, end, altitude=100, speed=10, acceleration=2.5):
    """From rest to rest."""
    length, seconds = abs(end - start), np.linspace(0, speed / acceleration, 9)
    metres = acceleration * seconds**2 / 2
    along = np.append(metres, length - metres[::-1])
    times = np.append(seconds, length / speed + seconds[-1] - seconds[::-1])
    return kind, start + (end - start) * along / length, [altitude] * len(along), times


LINE = hop("line", 0, 400j)


def faults(pieces, heights=None, line_speed=10, **changes):
    plan = plan_of(pieces, mission(**DRONE | changes), speed_mps=line_speed)
    return check_plan(plan, site(heights, SPOT, reach=1000)).faults


def test_stopping_at_a_corner_passes():
    assert faults([LINE, hop("turn", 400j, 200 + 400j)]) == []


def test_a_corner_at_full_speed_is_caught():
    _, points, altitudes, times = hop("line", 0, 600j)
    points = np.insert(np.where(points.imag > 400, points.imag - 400 + 400j, points), 9, 400j)
    (fault,) = faults([("line", points, [*altitudes, 100], np.insert(times, 9, 42))])
    assert "acceleration of 4.7 m/s²" in fault  # 14.1 m/s of change within 3 s.
    assert place_in(fault) == pytest.approx(400j, abs=2)


@pytest.mark.parametrize("end", [0, -1])
def test_a_sortie_starts_and_ends_at_rest(end):
    kept = slice(8, None) if end == 0 else slice(10)
    _, points, altitudes, times = LINE
    (fault,) = faults([("line", points[kept], altitudes[kept], times[kept] - times[kept][0])])
    assert "acceleration" in fault
    assert place_in(fault) == pytest.approx(points[kept][end], abs=2)


def test_speeding_up_a_sixth_too_hard_is_caught():
    (fault,) = faults([hop("line", 0, 400j, acceleration=2)], aircraft__acceleration=1.72)
    assert "2.0 m/s²" in fault


def test_a_line_may_be_flown_slower_than_its_speed_but_not_faster():
    assert faults([LINE], line_speed=12) == []
    (fault,) = faults([LINE], line_speed=9.5)
    assert "ground speed of 10.0 m/s" in fault


def test_the_top_speed_holds_over_the_ground_and_in_the_air():
    tail_wind, head_wind = (Wind(**{"from": source, "speed": 3}) for source in (180, 0))
    (fault,) = faults([LINE, hop("transit", 400j, 900j, speed=13)], flight__wind=tail_wind)
    assert "ground speed of 13.0 m/s" in fault
    (fault,) = faults([LINE], flight__wind=head_wind)
    assert "airspeed of 13.0 m/s" in fault


@pytest.mark.parametrize(
    ("rise", "expected"),
    [(30, None), (32, "climbs at 3.20"), (-15, None), (-16, "descends at 1.60")],
)
def test_a_vertical_leg_keeps_to_each_rate(rise, expected):
    found = faults([LINE, ("transit", [400j, 400j], [100, 100 + rise], [0, 10])])
    assert [expected in fault for fault in found] == ([True] if expected else [])


def test_a_path_without_times_cannot_be_judged():
    (fault,) = faults([("line", [0, 400j], [100, 100], 40)])
    assert "no times_s" in fault


def test_times_must_rise():
    (fault,) = faults([("line", [0, 200j, 400j], [100] * 3, [0, 50, 40])])
    assert "lacks a rising time" in fault


@pytest.mark.parametrize("after", [hop("turn", 400j, 200 + 400j), ("transit", [400j, 400j], [100, 110], [0, 10])])
@pytest.mark.parametrize(("north", "count"), [(430, 1), (470, 0)])
def test_ground_counts_all_round_a_corner_or_a_hover(after, north, count):
    """The tower's corner is 28 m or 63 m from there, and beside neither leg."""
    found = faults([LINE, after], spike(-30, north, 80))
    assert ["passes 20.0 m above" in fault for fault in found][:1] == [True] * count


def test_calibration_passes_come_before_the_first_line_and_after_the_last():
    def passes(at, length=50):
        return [hop("calibration", at, at + length), hop("calibration", at + length, at)]

    asked = {"sensor__calibration": Calibration(distance=50, passes=1)}
    assert faults([*passes(0), LINE, *passes(400j)], **asked) == []
    sloped = [(kind, points, 100 + abs(points) / 10, times) for kind, points, _, times in passes(0)]
    assert "0 m of level" in faults([*sloped, LINE, *passes(400j)], **asked)[0]
    (fault,) = faults([LINE, *passes(400j)], **asked)
    assert "0 m of level calibration passes before its first line" in fault
    (fault,) = faults([*passes(0), LINE, *passes(400j, 45)], **asked)
    assert "90 m of level calibration passes after its last line" in fault


def test_a_straight_ends_at_a_turn_and_not_where_the_laser_pauses():
    assert faults([LINE], aircraft__max_line_time=44) == []
    assert "straight for 44 s" in faults([LINE], aircraft__max_line_time=43)[0]
    onward = hop("line", 500j, 900j)
    assert "straight for 102 s" in faults([LINE, hop("turn", 400j, 500j), onward], aircraft__max_line_time=60)[0]
    dog_leg = [hop("turn", 400j, 50 + 450j), hop("turn", 50 + 450j, 500j)]
    assert faults([LINE, *dog_leg, onward], aircraft__max_line_time=60) == []


def test_a_vertical_leg_may_not_stand_in_a_zone():
    plan = plan_of([LINE, ("transit", [400j, 400j], [100, 110], [0, 10])], mission(**DRONE), speed_mps=10)
    zone = Zone("Yard", shapely.MultiPolygon([shapely.box(-9, 390, 9, 410)]))
    assert "zone 'Yard' on the transit" in check_plan(plan, site(area=SPOT, zones=(zone,))).faults[1]
