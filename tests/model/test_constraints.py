from dataclasses import replace

import numpy as np
import pytest

from lidarplan.model.constraints import constraints
from tests.model.scans import mission, scan

MEMBERS = 2000
EVERY_LIMIT = mission(
    sensor={
        "preset": "altm-3100",
        "eye_safe_distance": 400,
        "pulse_rates": [{"rate": "100 kHz", "max_height": 1100}, {"rate": "50 kHz", "max_range": 2500}],
    },
    navigation="dashora-2013",
    camera="dss-322",
    requirements={
        "min_density": 4,
        "max_density": 11,
        "max_density_variation": "30%",
        "max_spacing_mismatch": "40%",
        "min_overlap": "10%",
        "max_horizontal_error": 0.15,
        "max_vertical_error": 0.085,
        "max_total_error": 0.2,
        "max_gsd": 0.15,
        "min_photo_endlap": "60%",
        "min_photo_sidelap": "25%",
    },
    flight={"wind": {"from": 250, "speed": 12}, "max_crab": 10},
)


def random_lines():
    rng = np.random.default_rng(1)
    ranges = {"speed": (45, 72), "headings": (0, 360), "half_angle": (1, 25), "scan_rate": (20, 70)}
    dials = {name: rng.uniform(*ends, MEMBERS) for name, ends in ranges.items()}
    mode, height = rng.integers(2, size=MEMBERS), np.exp(rng.uniform(np.log(20), np.log(6000), MEMBERS))
    relief = height * rng.uniform(0, 0.9, MEMBERS)
    return scan(EVERY_LIMIT, relief, height=height, pulse_mode=mode, pulse_rate=100e3 / (1 + mode), **dials)


def at(lines, height):
    return replace(lines, settings=replace(lines.settings, height=height))


def each(selected):
    return pytest.mark.parametrize("constraint", selected, ids=lambda constraint: constraint.name)


ON_HEIGHT = [constraint for constraint in constraints(EVERY_LIMIT) if constraint.heights]


@each(ON_HEIGHT)
def test_a_limit_is_met_at_just_the_heights_of_its_window(constraint):
    lines = random_lines()
    lowest, highest = constraint.heights(lines, constraint.limit(lines))
    met = constraint.excess(lines) <= 0
    assert 0 < met.sum() < MEMBERS
    assert (met == ((lowest <= lines.height) & (lines.height <= highest))).all()


@each(ON_HEIGHT)
def test_at_the_ends_of_its_window_a_limit_is_met_exactly(constraint):
    lines = random_lines()
    limit = np.broadcast_to(constraint.limit(lines), MEMBERS)
    ends = [np.broadcast_to(end, MEMBERS) for end in constraint.heights(lines, limit)]
    real = [(end > 0) & np.isfinite(end) for end in ends]
    assert np.any(real)
    for end, is_real in zip(ends, real, strict=True):
        on_edge = at(lines, np.where(is_real, end, 1000))
        np.testing.assert_allclose(constraint.value(on_edge)[is_real], limit[is_real], rtol=1e-9)
        assert (constraint.excess(on_edge)[is_real] <= 0).all()


@each([constraint for constraint in constraints(EVERY_LIMIT) if not constraint.heights])
def test_a_limit_without_a_window_does_not_depend_on_the_height(constraint):
    lines = random_lines()
    np.testing.assert_array_equal(constraint.value(lines), constraint.value(at(lines, 2 * lines.height)))


@pytest.mark.parametrize(
    ("sections", "equations"),
    [
        ({}, {12}),
        ({"terrain": {"elevation": [0, 200]}}, {13}),
        ({"camera": "dss-322"}, {12, 14, 15, 16}),
        ({"terrain": {"elevation": [0, 200]}, "camera": "dss-322"}, {13, 14, 15, 16}),
    ],
    ids=["P1", "P2", "P3", "P4"],
)
def test_each_of_the_papers_problems_has_its_own_equations(sections, equations):
    sensor = {"preset": "altm-3100", "eye_safe_distance": 80}
    spec = mission(sensor=sensor, navigation="dashora-2013", requirements="dashora-2013", **sections)
    numbers = {int(constraint.equation) for constraint in constraints(spec) if constraint.equation}
    assert numbers == {5, 6, 7, 8, 9, 10, 11, 24, 31} | equations


# By hand, for 100 kHz at ±10° and 70 Hz, 1000 m above the lowest of 200 m of ground, at 45 m/s: a swath of 352.7 m.
@pytest.mark.parametrize(
    ("name", "key", "met", "broken"),
    [
        ("min_density", "requirements.min_density", 6.29, 6.31),
        ("max_density", "requirements.max_density", 6.31, 6.29),
        ("max_density_variation", "requirements.max_density_variation", 0.251, 0.249),
        ("max_spacing_mismatch", "requirements.max_spacing_mismatch", 0.54, 0.53),  # 0.494 m across, 0.321 m along.
        ("max_scan_product", "sensor.max_scan_product", 701, 699),
        ("min_clearance", "aircraft.min_clearance", 799, 801),
        ("eye_safe_distance", "sensor.eye_safe_distance", 799, 801),
        ("min_range", "sensor.min_range", 799, 801),
        ("min_height", "aircraft.height.min", 999, 1001),
        ("max_height", "aircraft.height.max", 1001, 999),
        ("ceiling", "aircraft.ceiling", 1001, 999),
        ("max_gsd", "requirements.max_gsd", 0.151, 0.149),
        ("min_photo_endlap", "requirements.min_photo_endlap", 0.77, 0.78),  # 112.5 m between photographs of 491 m.
        ("min_photo_sidelap", "requirements.min_photo_sidelap", 0.56, 0.57),  # 282 m between photographs of 652 m.
    ],
)
def test_each_limit_lies_where_a_hand_calculation_puts_it(name, key, met, broken):
    def is_met(limit):
        spec = mission(camera="dss-322").with_value(key, limit)
        (constraint,) = (each for each in constraints(spec) if each.name == name)
        return constraint.excess(scan(spec, relief=200)) <= 0

    assert is_met(met)
    assert not is_met(broken)


@pytest.mark.parametrize(("reach", "height"), [({"max_height": 900}, 900), ({"max_range": 900}, 886.3)])
def test_the_reach_is_a_height_or_the_slant_to_the_swaths_edge(reach, height):
    spec = mission(sensor={"half_angle": 10, "scan_rate": 70, "pulse_rates": [{"rate": "100 kHz", **reach}]})
    (constraint,) = (each for each in constraints(spec) if each.key == "sensor.pulse_rates")
    assert constraint.excess(scan(spec, height=height - 0.1)) < 0 < constraint.excess(scan(spec, height=height + 0.1))


def test_all_swaths_may_pass_over_a_point_ten_times_and_no_more():
    def is_met(density):
        spec = mission(requirements={"min_density": density, "density_from": "all-swaths"})
        return constraints(spec)[0].excess(scan(spec)) <= 0

    assert is_met(62.9)
    assert not is_met(63.1)


def named(name, spec):
    return next(each for each in constraints(spec) if each.name == name)


def test_a_circular_scans_height_is_bounded_by_the_density_on_its_centre_line():
    """The survey of Minnesota: 8.50 /m² there from 2000 m."""
    spec = mission(sensor="terrainmapper", requirements={"min_density": 8.5})
    line = scan(spec, speed=82.31, pulse_rate=1600e3, half_angle=20)
    assert named("min_density", spec).heights(line, 8.5)[1] == pytest.approx(2000, abs=1)


def test_a_wind_limits_the_crab_and_needs_a_ninth_more_airspeed():
    """Across 22.5 m/s, an airspeed of 45 m/s crabs by 30°."""
    spec = mission(flight={"wind": {"from": 90, "speed": 22.5}, "max_crab": 29})
    assert named("max_crab", spec).value(scan(spec)) == pytest.approx(30)
    assert named("airspeed_over_wind", spec).limit(scan(spec)) == pytest.approx(25)


def test_a_laid_strip_overlaps_by_what_it_leaves_of_the_swath_on_its_highest_ground():
    spec = mission(requirements={"min_overlap": 0.3})
    line = replace(scan(spec, relief=200), strip_width=np.array([211.6]))
    assert named("min_overlap", spec).value(line) == pytest.approx(0.25, abs=1e-3)
