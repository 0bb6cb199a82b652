import pytest

from lidarplan.errors import InputError
from lidarplan.export.formats import export_plan, plan_files
from lidarplan.export.prerequisites import require
from tests.export.plans import HEMISPHERES, bent, with_keys
from tests.export.readers import trackair
from tests.hand_plans import changed, distance, ends, hand_plan


@pytest.mark.parametrize("place", HEMISPHERES)
def test_the_strips_are_the_lines_and_the_altitude_is_told(tmp_path, place):
    plan = hand_plan(HEMISPHERES[place], climb=0)
    warnings = " ".join(export_plan(plan, None, tmp_path, ["trackair"]).warnings)
    file = trackair(tmp_path)
    strips = [list(map(float, strip.split(","))) for strip in file["strips"].values()]
    points = [(lon, lat) for strip in strips for lat, lon in (strip[:2], strip[2:])]
    assert max(distance(a, b) for a, b in zip(points, ends(plan), strict=True)) < 0.05
    assert (file["spex"]["Field of view"], file["spex"]["Flying height agl (meters)"]) == ("40", "900")
    assert "second-hand" in warnings
    assert "ground as 300 m, so that the lines are flown at 1200 m" in warnings


def test_it_refuses_what_it_cannot_hold():
    level = hand_plan(lines=2, climb=0)
    two_fields = changed(level, lines=[changed(level.lines[0], half_angle_deg=15), level.lines[1]])
    for plan, words in [
        (hand_plan(), "one altitude"),
        (bent(level, aside=0), "straight and sloped"),
        (bent(level, rise=0), "curved and level"),
        (two_fields, "one field of view"),
    ]:
        with pytest.raises(InputError, match=words):
            plan_files(plan, None, ["trackair"])


def test_following_lines_are_refused_before_they_are_planned():
    with pytest.raises(InputError, match="follows the ground"):
        require(["trackair"], with_keys(hand_plan(), flight={"altitude": "follow"}).spec, "EGM96")
