from itertools import combinations

import numpy as np
import pytest
import shapely

from lidarplan import InfeasibleError, load_mission, load_site, plan_mission
from lidarplan.planning.diagnosis.conflict import smallest_conflict
from lidarplan.planning.diagnosis.error import ConflictError
from lidarplan.planning.stages.blocks import require_feasible
from lidarplan.planning.survey import surveys
from lidarplan.planning.sweep.probe import is_feasible
from tests.cli.calls import lidarplan, write_spec
from tests.shared import DATA, needs_shared

FIELD = shapely.box(0, 0, 400, 300)
SCANNER = {"half_angle": 20, "scan_rate": [10, 200], "pulse_rates": ["200 kHz"]}
EQUIPMENT = {"sensor": SCANNER, "aircraft": {"speed": [50, 60]}, "navigation": "dashora-2013", "camera": "dss-322"}


def spec_in(chart, **sections):
    sections["flight"] = {"heading": 90, "order": "consecutive", **sections.get("flight", {})}
    aoi = chart.polygons("area.geojson", {"area": FIELD})
    return write_spec(
        chart.folder / "mission.yaml", **{"aoi": aoi, "terrain": {"elevation": 0}, **EQUIPMENT, **sections}
    )


def diagnosis(spec):
    mission = load_mission(spec)
    with pytest.raises(ConflictError) as raised:
        require_feasible(mission, load_site(mission))
    return raised.value


def has_settings(spec, *overrides):
    mission = load_mission(spec, overrides)
    return any(map(is_feasible, surveys(mission, load_site(mission))))


def assert_each_gives_a_plan(spec, error):
    assert error.suggestions
    for suggestion in error.suggestions:
        assert " ".join(f"--set {override}" for override in suggestion.overrides) in error.message
        plan = plan_mission(load_mission(spec, suggestion.overrides))
        assert all(constraint.satisfied for constraint in plan.constraints)


# The values are by hand, rounded to three digits on the feasible side.
@pytest.mark.parametrize(
    ("sections", "values"),
    [
        pytest.param(
            {"terrain": {"elevation": [0, 400]}, "requirements": {"max_density_variation": 0.3, "max_gsd": 0.16}},
            # H ≥ 400 * 1.3 / 0.3 = 1733.3 m, where a pixel is 0.26 m. H ≤ 1066.7 m, where 400 / 666.7 is 60 %.
            {"requirements.max_density_variation": "60%", "requirements.max_gsd": "0.26m"},
            id="relief against pixel size",
        ),
        pytest.param(
            {"requirements": {"min_density": 20}},
            # 200000 / (2 tan 20° * 305 * 50) = 18.016, so speed, tangent or height must fall to 0.9008 of theirs.
            {
                "requirements.min_density": "18",
                "aircraft.speed.min": "45m/s",
                "sensor.half_angle.min": "18.1deg",
                "aircraft.min_clearance": "274m",
            },
            id="density against clearance",
        ),
        pytest.param(
            {"requirements": {"max_vertical_error": 0.05}},
            # At 305 m: sqrt(0.0787² + (111.01 m * 0.005°)²) = 0.07929 m.
            {"requirements.max_vertical_error": "0.0793m"},
            id="an error that the navigation alone exceeds",
        ),
        pytest.param(
            {"requirements": {"min_photo_sidelap": 0.3}},
            # The photographs span 0.8154 H, of which 70 % is 0.7841 of the swath, or the swath at ±15.93°.
            {
                "requirements.min_overlap": "21.6%",
                "requirements.min_photo_sidelap": "10.7%",
                "sensor.half_angle.min": "15.9deg",
            },
            id="photographs narrower than the swath",
        ),
        pytest.param(
            {"flight": {"wind": {"from": 0, "speed": 20}, "max_crab": 10}},
            # asin(20 / 60) = 19.47°, 60 sin 10° = 10.42 m/s, and 20 / sin 10° = 115.2 m/s.
            {
                "flight.heading": "null",
                "flight.max_crab": "19.5deg",
                "flight.wind.speed": "10.4m/s",
                "aircraft.speed.max": "116m/s",
            },
            id="crosswind",
        ),
    ],
)
def test_each_limit_of_a_conflict_gets_the_nearest_value_that_alone_gives_a_plan(chart, sections, values):
    spec = spec_in(chart, **sections)
    error = diagnosis(spec)
    assert set(error.conflict) == values.keys()
    assert {each.overrides for each in error.suggestions} == {(f"{key}={value}",) for key, value in values.items()}
    assert_each_gives_a_plan(spec, error)


def test_a_conflict_starts_with_and_points_at_a_limit_whose_change_is_enough(chart):
    """18 /m² allows 305.3 m, so the step costs the window. Without it the flight is still too low to turn from."""
    terrain = chart.dem(lambda x, y: 100.0 * (np.hypot(x, y) > 900), reach=6000, cell=100)
    flight = {"altitude_step": 50, "altitude": "per-line"}
    error = diagnosis(spec_in(chart, terrain=terrain, requirements={"min_density": 18}, flight=flight))
    assert "flight.altitude_step" in error.conflict
    assert "Changing only flight.altitude_step" in error.message
    assert error.message.startswith("requirements.min_density: No settings meet min_density 18 /m², ")


@pytest.mark.parametrize(
    ("eye_safe", "cited"),
    [(400, "eye_safe_distance 400 m needs H ≥ 400 m"), (300, "min_clearance 305 m needs H ≥ 305 m")],
)
def test_of_two_least_distances_to_the_ground_the_greater_is_cited(chart, eye_safe, cited):
    """20 /m² allows 275 m, which is below both."""
    spec = spec_in(chart, sensor=SCANNER | {"eye_safe_distance": eye_safe}, requirements={"min_density": 20})
    assert cited in diagnosis(spec).message


def test_two_separate_conflicts_get_one_suggestion_that_mends_both(chart):
    spec = spec_in(chart, requirements={"max_vertical_error": 0.05, "max_horizontal_error": 0.05})
    error = diagnosis(spec)
    assert len(error.conflict) == 1
    assert [len(suggestion.overrides) for suggestion in error.suggestions] == [2]
    assert_each_gives_a_plan(spec, error)


def test_a_suggestion_leaves_room_to_turn_over_high_ground_beside_the_area(chart):
    """305 m would do over the area, but the run-ins cross ground that is 100 m higher."""
    terrain = chart.dem(lambda x, y: 100.0 * (np.hypot(x, y) > 900), reach=6000, cell=100)
    spec = spec_in(chart, terrain=terrain, aircraft={"speed": 50, "height": [100, 250]})
    error = diagnosis(spec)
    assert ("aircraft.height.max=405m",) in [suggestion.overrides for suggestion in error.suggestions]
    assert_each_gives_a_plan(spec, error)


def test_the_relief_that_is_said_to_be_plannable_is_the_most_that_is(chart):
    limits = {"max_density_variation": 0.3, "max_gsd": 0.15}
    spec = spec_in(chart, terrain={"elevation": [0, 400]}, requirements=limits)
    assert diagnosis(spec).max_relief == 230  # 1000 m * 0.3 / 1.3


@pytest.mark.parametrize("seed", range(5))
def test_every_suggestion_for_random_limits_gives_a_plan(chart, seed):
    rng = np.random.default_rng(seed)
    spec = None
    while spec is None or has_settings(spec):
        limits = {
            "min_density": rng.uniform(2, 20),
            "max_density_variation": rng.uniform(0.1, 0.6),
            "max_horizontal_error": rng.uniform(0.07, 0.2),
            "max_gsd": rng.uniform(0.04, 0.2),
            "min_photo_endlap": rng.uniform(0.5, 0.85),
        }
        chosen = {str(key): limits[key] for key in rng.choice(list(limits), 3, replace=False)}
        spec = spec_in(chart, terrain={"elevation": [0, rng.uniform(10, 500)]}, requirements=chosen)
    assert_each_gives_a_plan(spec, diagnosis(spec))


@pytest.mark.parametrize("seed", range(20))
def test_the_conflict_is_a_smallest_one(seed):
    rng = np.random.default_rng(seed)
    conflicts = [set(rng.choice(9, rng.integers(2, 6), replace=False)) for _ in range(4)]

    def can_meet(kept):
        return not any(conflict <= set(kept) for conflict in conflicts)

    found = smallest_conflict(range(9), can_meet)
    assert not can_meet(found)
    assert all(map(can_meet, combinations(range(9), len(found) - 1)))


def test_a_genetic_algorithm_that_finds_nothing_says_that_the_sweep_does(chart):
    optimizer = {"method": "ga", "population": 4, "generations": 1}
    spec = spec_in(chart, requirements={"min_density": 18}, optimizer=optimizer)
    with pytest.raises(InfeasibleError, match="but the sweep does"):
        plan_mission(load_mission(spec))


def san_gabriel(folder, **sections):
    ground = {
        "aoi": str(DATA / "aoi/ot_CA07_DiBiase.geojson"),
        "terrain": {"dem": str(DATA / "dem/bigtujunga_utm.tif")},
    }
    return write_spec(folder / "mission.yaml", **ground, **sections)


@needs_shared
def test_real_mountains_under_the_papers_limits_are_refused_for_their_relief(tmp_path):
    """rasterio.mask finds 1043 to 2011 m in the cells that the area touches."""
    paper = {"sensor": "altm-3100", "navigation": "dashora-2013", "requirements": "dashora-2013"}
    result = lidarplan("run", san_gabriel(tmp_path, **paper))
    assert result.exit_code == 3
    assert "968 m of relief" in result.stderr
    assert "max_density_variation 30% and max_horizontal_error 0.15 m" in result.stderr


@needs_shared
def test_real_mountains_too_high_for_one_altitude_are_told_to_try_per_line(tmp_path):
    aircraft = {"height": [300, 1200], "speed": [55, 70]}
    limits = {"min_density": 4, "min_overlap": 0.2}
    spec = san_gabriel(tmp_path, sensor="vq-780i", aircraft=aircraft, requirements=limits, flight={"altitude": "fixed"})
    assert diagnosis(spec).suggestions[0].overrides == ("flight.altitude=per-line",)


def hillside(chart, **sections):
    """2,400 m of ground that rises by 600 m along the lines, where the density allows 549 m of height."""
    aoi = chart.polygons("area.geojson", {"area": shapely.box(0, 0, 2400, 300)})
    return write_spec(
        chart.folder / "mission.yaml",
        **{
            "aoi": aoi,
            "terrain": chart.dem(lambda x, y: np.clip(x, 0, 2400) / 4, reach=5000),
            "sensor": {"half_angle": 20, "scan_rate": 100, "pulse_rates": ["80 kHz"]},
            "aircraft": {"speed": 20, "min_clearance": 100, "run_in": 2, "climb_rate": 6, "height": [100, 1000]},
            "requirements": {"min_density": 10},
            "flight": {"heading": 90, "order": "consecutive"},
            **sections,
        },
    )


def test_an_area_with_more_relief_than_a_level_line_can_span_is_divided(chart):
    plan = plan_mission(load_mission(hillside(chart)))
    assert len(plan.blocks) > 1
    assert max(line.highest_ground_m - line.lowest_ground_m for line in plan.lines) < 450


def test_following_and_all_swaths_are_offered_where_one_altitude_finds_no_plan(chart):
    spec = hillside(chart, flight={"heading": 90, "order": "consecutive", "altitude": "fixed"})
    error = diagnosis(spec)
    offered = [method.overrides for method in error.other_methods]
    assert offered == [("flight.altitude=follow",), ("requirements.density_from=all-swaths",)]
    for overrides in offered:
        assert f"--set {overrides[0]}" in error.message
        assert plan_mission(load_mission(spec, overrides)).delivered.density > 8
