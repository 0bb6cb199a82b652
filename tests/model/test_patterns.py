import numpy as np
import pytest

from lidarplan.errors import SpecError
from lidarplan.model.constraints import constraints
from lidarplan.model.patterns import PATTERNS
from lidarplan.spec.sections.equipment import KEEP_THEIR_PULSES
from tests.model.scans import mission, scan
from tests.model.test_scan import KNOT

ALL_SWATHS = {"min_density": 8, "density_from": "all-swaths"}


def density_at(line, offset):
    """On level ground, at a share of the half swath."""
    inner, outer = line.pattern.share_within(np.array([offset, offset + 1e-4]), line.settings.half_angle)
    return line.density * (outer - inner) / 1e-4


@pytest.mark.parametrize("kind", PATTERNS)
def test_every_pulse_lands_somewhere_in_the_swath(kind):
    shares = PATTERNS[kind].share_within(np.linspace(0, 1, 50), 30.0)
    assert shares[[0, -1]] == pytest.approx([0, 1])
    assert (np.diff(shares) > 0).all()
    assert PATTERNS[kind].fixed_sweep == (kind not in KEEP_THEIR_PULSES)


def test_two_channels_give_the_willamette_valley_surveys_swath_and_density():
    """Published: a swath of 2837 m, and 12.16 /m² from swaths that overlap by 60 %."""
    line = scan(mission(sensor="vq-1560ii"), height=2532, speed=145 * KNOT, pulse_rate=1534e3, half_angle=29.25)
    assert line.swath == pytest.approx(2837, abs=1.5)
    assert line.density / (1 - 0.6) == pytest.approx(12.16, rel=0.01)


def test_a_circular_scan_answers_for_its_centre_line():
    """A survey of Minnesota, sold as 8 /m². By hand: 1.6 MHz / (π × 82.31 m/s × 727.9 m) on the centre line."""
    line = scan(mission(sensor="terrainmapper"), height=2000, speed=160 * KNOT, pulse_rate=1600e3, half_angle=20)
    assert line.density == pytest.approx(13.35, abs=0.005)
    assert line.counted_density == pytest.approx(8.50, abs=0.005)
    assert density_at(line, 0) == pytest.approx(8.50, abs=0.005)
    assert density_at(line, 0.6) == pytest.approx(8.50 / 0.8, abs=0.005)
    assert line.run_on == pytest.approx(727.9, abs=0.05)


def test_a_spinning_unit_keeps_its_swaths_share_of_a_turn():
    """By hand: a quarter of 640 kHz over 110 m × 8 m/s, and 640 kHz / (2π × 8 m/s × 55 m) on the centre line."""
    line = scan(mission(sensor="xt32m2x"), height=55, speed=8, pulse_rate=640e3, half_angle=45)
    assert line.density == pytest.approx(181.8, abs=0.05)
    assert density_at(line, 0) == pytest.approx(231.5, abs=0.05)


@pytest.mark.parametrize(("scanner", "centre", "edge"), [("prism", 0.84, 2.16), ("prism-non-repetitive", 2.25, 0.49)])
def test_prisms_crowd_the_edge_or_the_centre_and_draw_no_rows(scanner, centre, edge):
    sensor = {"preset": "zenmuse-l2", "scanner": scanner}
    line = scan(mission(sensor=sensor), height=100, speed=10, pulse_rate=240e3, half_angle=35)
    assert [density_at(line, offset)[0] / 171.38 for offset in (0, 0.95)] == pytest.approx([centre, edge], rel=0.01)
    assert line.spacing_mismatch == pytest.approx(0)


def test_a_prisms_field_cannot_be_narrowed():
    with pytest.raises(SpecError, match="prisms fix the field"):
        mission(sensor={"preset": "zenmuse-l2", "half_angle": 20})


def heights(**sections):
    return {entry.rate.max / 1000: entry.max_height for entry in mission(**sections).sensor.pulse_rates}


def test_an_unknown_reach_ends_at_the_height_of_a_known_flight_until_the_user_gives_one():
    assert heights(sensor="vq-1560ii") == {1534: 2532}
    assert heights(sensor={"preset": "vq-1560ii", "pulse_rates": "1000 kHz"}) == {1000: 2532}
    own = {"preset": "vq-1560ii", "pulse_rates": {"rate": "1534 kHz", "max_range": 4000}}
    assert heights(sensor=own) == {1534: None}


@pytest.mark.parametrize(
    "sections",
    [
        {"sensor": {"preset": "vq-1560ii", "pulse_rates": "4000 kHz"}},
        {"sensor": "vq-780i", "requirements": ALL_SWATHS},
    ],
)
def test_an_unknown_reach_is_asked_for_unless_the_height_is_the_users(sections):
    with pytest.raises(SpecError, match="reach is not known at"):
        mission(**sections)
    assert set(heights(**sections, aircraft={"height": [500, 1500]}).values()) == {None}


def test_all_swaths_leaves_out_the_rates_that_are_faster_than_any_of_known_reach():
    assert heights(sensor="vq-480ii", requirements=ALL_SWATHS) == {150: 800, 300: 800, 600: 800, 1200: 800}
    assert heights(sensor="vq-480ii")[2000] is None


def test_with_corners_wind_changes_no_swath_and_meets_the_top_airspeed():
    aircraft = {"preset": "multirotor", "turns": "corners", "speed": [3, 12]}
    windy = mission(aircraft=aircraft, flight={"wind": {"from": 45, "speed": 8}})
    line, calm = scan(windy, speed=5.0), scan(mission(), speed=5.0)
    assert (line.swath, line.density) == (calm.swath, calm.density)
    (over_wind,) = (limit for limit in constraints(windy) if limit.name == "airspeed_over_wind")
    assert over_wind.value(line) == 12


def test_the_ceiling_caps_the_height_of_level_lines():
    low = mission(aircraft={"ceiling": 900})
    (ceiling,) = (limit for limit in constraints(low) if limit.name == "ceiling")
    assert ceiling.excess(scan(low, height=900)) < 0 < ceiling.excess(scan(low, height=901))
