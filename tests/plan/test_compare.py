import random

import numpy as np
import pytest

from lidarplan.plan import Plan
from lidarplan.plan.compare import differences
from tests.hand_plans import PLACES, changed, hand_plan


def noisy(value, rng):
    if isinstance(value, dict):
        return {key: noisy(item, rng) for key, item in value.items()}
    if isinstance(value, list):
        return [noisy(item, rng) for item in value]
    return value * (1 + rng.uniform(-1e-10, 0)) if isinstance(value, float) else value


@pytest.mark.parametrize("place", PLACES)
def test_floating_point_noise_is_no_difference(place):
    plan = hand_plan(PLACES[place], base=True)
    other = Plan.model_validate(noisy(plan.model_dump(mode="json"), random.Random(1)))
    assert other != plan
    assert differences(plan, other) == []


def test_one_more_vertex_on_an_arc_is_no_difference():
    plan = hand_plan()
    turn = plan.legs[1]
    middle = tuple(np.mean(turn.points[9:11], axis=0) + 4e-6)
    finer = changed(
        turn,
        points=[*turn.points[:10], middle, *turn.points[10:]],
        altitudes_m=[*turn.altitudes_m[:10], np.mean(turn.altitudes_m[9:11]), *turn.altitudes_m[10:]],
    )
    assert differences(plan, changed(plan, legs=[plan.legs[0], finer, *plan.legs[2:]])) == []


def with_first(plan, key, **values):
    first, *rest = getattr(plan, key)
    return changed(plan, **{key: [changed(first, **values), *rest]})


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (
            lambda plan: changed(plan, spec=plan.spec.with_value("aircraft.speed.max", 70.0)),
            "spec key aircraft.speed.max changed from 72 to 70",
        ),
        (
            lambda plan: changed(plan, spec=plan.spec.with_value("requirements.min_density", 8.0)),
            "spec key requirements.min_density changed from nothing to 8.0",
        ),
        (lambda plan: with_first(plan, "inputs", sha256="c" * 64), "input file ridge.geojson changed"),
        (lambda plan: changed(plan, inputs=plan.inputs[:1]), "input file ridge.tif is no longer read"),
        (lambda plan: changed(plan, duration_s=420.0), "flight time changed from 473.1 s to 420.0 s (-53.1 s)"),
        (
            lambda plan: changed(plan, settings=changed(plan.settings, scan_rate_hz=41.0)),
            "settings.scan_rate_hz changed from 40 to 41",
        ),
        (lambda plan: with_first(plan, "lines", altitude_m=1201), "lines at another altitude: L001"),
        (lambda plan: with_first(plan, "lines", end=changed(plan.lines[0].end, lat=47.40001)), "lines moved: L001"),
        (lambda p: with_first(p, "lines", start=p.lines[0].end, end=p.lines[0].start), "lines reversed: L001"),
        (lambda plan: changed(plan, lines=plan.lines[::-1]), "lines are flown in another order"),
        (lambda plan: with_first(plan, "legs", altitudes_m=[1200, 1199, 1200]), "path changed: leg 1 of sortie 1"),
        (
            lambda plan: changed(plan, quality=changed(plan.quality, density=2.2)),
            "quality.density changed from 2.1 to 2.2",
        ),
    ],
)
def test_a_change_is_named(change, expected):
    plan = hand_plan()
    assert differences(plan, change(plan)) == [expected]


def test_many_new_lines_make_a_short_list():
    found = differences(hand_plan(lines=2), hand_plan(lines=10))
    assert found[1:] == [
        "number of lines changed from 2 to 10",
        "lines added: L003, L004, L005, L006, L007, L008 and 2 more",
    ]


def test_another_version_is_named_only_beside_a_difference():
    saved = hand_plan()
    fresh = changed(saved, lidarplan="9.0.0")
    assert differences(saved, fresh) == []
    found = differences(saved, changed(fresh, duration_s=1.0))
    assert found[0] == "lidarplan 0.1.0 made the saved plan, and this is 9.0.0"
