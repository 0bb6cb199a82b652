"""The pulses of all swaths together, and each scan pattern's spread of them."""

import numpy as np
import pytest
import shapely

from lidarplan.spec.sections.equipment import PulseRate
from lidarplan.text import KNOT
from lidarplan.verify.check import check_plan
from lidarplan.verify.coverage import Coverage, Grade
from lidarplan.verify.delivery import deliver
from lidarplan.verify.scanning.patterns import share_within
from lidarplan.verify.simulate import simulate
from tests.verify.plans import at_speed, fixed, mission, place_in, plan_of, site, survey

NADIR = 1e5 / (50 * np.pi / 2 * 500)
"""2.546 per m². At x aside it is this over 1 + (x / 500)²."""
ONE_LINE = shapely.box(-500, -500, 500, 500)


def all_swaths(density, **changes):
    required = {"requirements__density_from": "all-swaths", "requirements__min_density": density}
    return mission(**required | {"requirements__min_overlap": 0, "aircraft__max_bank": 60} | changes)


def faults(plan, heights=None, **options):
    return check_plan(plan, site(heights, **options)).faults


def test_the_swaths_add_up():
    """Lines 500 m apart give 4 /m² on average. The least is beside a line: its nadir, and half that from the next."""
    plan, area = survey((-500, 0, 500), spec=all_swaths(3.8)), shapely.box(-500, -500, 500, 500)
    check = check_plan(plan, site(area=area))
    assert check.faults == []
    assert check.delivered.mean_density == pytest.approx(4, rel=0.002)
    assert check.delivered.least_density == pytest.approx(NADIR * (1 / 1.0025 + 1 / 1.9025), rel=0.002)
    assert (check.delivered.cell_m, check.delivered.share_reached) == (50, 1)


@pytest.mark.parametrize(("share", "passes"), [(0.49, True), (0.62, False)])
def test_the_share_of_the_area_must_reach_the_density(share, passes):
    """One swath has 2 /m² to 261 m aside, on 52 % of its width."""
    found = faults(survey((0,), spec=all_swaths(2, requirements__density_share=share)), area=ONE_LINE)
    assert ["is reached on 50.0%" in fault for fault in found] == [True] * (not passes)


def test_no_ground_in_sight_may_have_under_half():
    """The outermost cells have 1.34 /m². The innermost, a tenth of the area, have 2.54."""
    rates = (PulseRate(rate=fixed(1e5)),)
    spec = all_swaths(2.5, requirements__density_share=0.05, sensor__pulse_rates=rates)
    assert faults(survey((0,), spec=spec), area=ONE_LINE) == []
    # A second line at the western edge serves the share, and leaves the eastern edge as it was.
    (fault,) = faults(survey((-500, 0), spec=spec.with_value("requirements.min_density", 2.8)), area=ONE_LINE)
    assert "under half" in fault
    assert place_in(fault).real == pytest.approx(475, abs=2)


def test_ground_in_shadow_counts_against_the_share_alone():
    """A wall of 150 m at 300 m aside hides the ground to 457 m."""

    def wall(x, y):
        return np.where((x > 300) & (x < 320), 150.0, 0) + 0 * y

    area = shapely.box(-400, -500, 440, 500).difference(shapely.box(280, -500, 340, 500))
    spec = all_swaths(1.5, requirements__density_share=0.8)
    assert faults(survey((0,), spec=spec), wall, area=area) == []
    (fault,) = faults(survey((0,), spec=spec.with_value("requirements.density_share", 0.95)), wall, area=area)
    assert "95% of the area only 0." in fault


def test_cross_lines_deliver_nothing():
    plan = plan_of([("line", [-1000j, 1000j], [500, 500]), ("cross_line", [-1000, 1000], [500, 500])], all_swaths(1))
    assert check_plan(plan, site(area=ONE_LINE)).delivered.mean_density == pytest.approx(2, rel=0.002)


def test_pulses_beyond_the_sensors_range_are_lost():
    """A range of 583 m ends 300 m aside."""
    spec = all_swaths(1, sensor__pulse_rates=(PulseRate(rate=fixed(1e5), max_range=np.hypot(500, 300)),))
    delivered = check_plan(survey((0,), spec=spec), site(area=ONE_LINE)).delivered
    assert delivered.mean_density == pytest.approx(2 * np.arctan(0.6) / (np.pi / 4), rel=0.002)


def test_thin_ground_is_mapped_where_the_share_is_missed():
    simulation = simulate(survey((0,), spec=all_swaths(2)), site(area=ONE_LINE))
    thin = simulation.lattice.centre(*simulation.flaws[Grade.SHORT_OF_DENSITY])
    assert abs(thin.real).min() == pytest.approx(300, abs=51)


def flown(scanner, height, speed, rate, field, eastings, area, efficiency=1.0):
    """What parallel lines over level ground deliver, and the first one's nominal density."""
    spec = mission(sensor__scanner=scanner, sensor__pulse_efficiency=efficiency)
    pieces = [at_speed("line", [x - 5000j, x + 5000j], height, speed) for x in eastings]
    plan = plan_of(pieces, spec, speed_mps=speed, half_angle_deg=field / 2, pulse_rate_hz=rate)
    coverage = Coverage(plan, site(area=area))
    return deliver(plan, coverage), coverage.serve(np.array([eastings[0] + 0j])).density[0]


def across(west, east):
    return shapely.box(west, 0, east, east - west)


def test_two_channels_deliver_what_the_willamette_survey_published():
    """Its metadata gives a swath of 2,837 m, an overlap of 60 % and 12.16 pulses per m²."""
    spacing = 0.4 * 2837
    eastings = spacing * np.arange(-1, 3)
    delivery, _ = flown("two-channel", 2532, 145 * KNOT, 1534e3, 58.5, eastings, across(0, spacing), 2 / 3)
    assert np.average(delivery.density, weights=delivery.weight) == pytest.approx(12.16, rel=0.02)


def test_a_circular_scan_meets_the_contract_that_it_was_flown_for_on_its_centre_line():
    """A TerrainMapper in Minnesota, for 8 /m². A ring of radius R gives f / (pi v sqrt(R² - x²)): 8.50 at x = 0."""
    delivery, nominal = flown("circular", 2000, 160 * KNOT, 1600e3, 40, [0], across(-700, 700))
    ring = 1600e3 / (np.pi * 160 * KNOT * np.sqrt(727.9**2 - delivery.centres.real**2))
    inner = abs(delivery.centres.real) < 600
    assert delivery.density[inner] == pytest.approx(ring[inner], rel=0.005)
    assert nominal == pytest.approx(8.50, abs=0.01)


def test_a_mirror_meets_the_contract_that_it_was_flown_for():
    """A Galaxy in the same survey: 800 kHz over a swath of 1,160 m at 120 kt is 11.17 /m²."""
    delivery, nominal = flown("oscillating", 1400, 120 * KNOT, 800e3, 45, [0], across(-575, 575))
    assert nominal == pytest.approx(11.17, abs=0.01)
    assert delivery.density.min() > 8


def test_a_spinning_unit_spreads_its_pulses_evenly_round_the_circle():
    """f H / (2 pi v (H² + x²)), with a quarter of the pulses in a field of 90°."""
    delivery, nominal = flown("spinning", 55, 8, 640e3, 90, [0], across(-55, 55), 1 / 4)
    assert nominal == pytest.approx(182, abs=0.5)
    assert delivery.density == pytest.approx(640e3 * 55 / (16 * np.pi * (55**2 + delivery.centres.real**2)), rel=0.01)


@pytest.mark.parametrize(
    ("scanner", "middle", "edge", "counted"), [("prism", 0.84, 1.60, 0.84), ("prism-non-repetitive", 1.88, 0.52, 1)]
)
def test_prisms_crowd_the_edge_or_the_middle(scanner, middle, edge, counted):
    """Shares of the mean, 171 /m², in the inner and outer fifth of a ray trace of the prisms."""
    delivery, nominal = flown(scanner, 100, 10, 240e3, 70, [0], across(-70.02, 70.02))
    shares, aside = delivery.density / 171.4, abs(delivery.centres.real)
    assert shares[aside < 14] == pytest.approx(middle, rel=0.02)
    assert shares[aside > 56] == pytest.approx(edge, rel=0.02)
    assert nominal / 171.4 == pytest.approx(counted, rel=0.01)


def test_two_channels_are_even_in_angle_along_their_skewed_lines():
    """Half way out along a line of ±30° that is turned by 14°, a pulse is atan(tan 15° cos 14°) aside."""
    across_track = np.arctan(np.tan(np.radians([15, 30])) * np.cos(np.radians(14)))
    assert share_within("two-channel", *across_track) == pytest.approx(0.25, abs=1e-6)


def test_a_cell_that_is_mostly_outside_the_area_is_not_the_least():
    delivered = check_plan(survey((0,), spec=all_swaths(1)), site(area=shapely.box(-450, -500, 467, 500))).delivered
    assert delivered.least_density == pytest.approx(NADIR / (1 + 0.85**2), rel=0.002)
