"""Each rule that keeps a corridor's lines flyable and its ground covered."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan.flight.path import Course
from lidarplan.flight.profile import Climbing, profile_through
from lidarplan.layout.corridor import spine
from lidarplan.layout.corridor.curves import curvature, pieces
from lidarplan.layout.corridor.flyer import Flyer
from lidarplan.layout.corridor.passes import Costs, Passes
from lidarplan.layout.corridor.served import Served
from lidarplan.layout.following.ground import Bare
from lidarplan.layout.following.line import Layer, NoAltitudeError
from lidarplan.layout.following.ribbon import Ribbon, Sight
from lidarplan.site.shapes.centre_lines import runs_through
from tests.flight.ground import airspace, line
from tests.layout.members import CRABBING, SLOW_TO_DESCEND, Member
from tests.planning.paths import HELICOPTER, changed

SIGHT = Sight(height=300, half_strip=0.5, least_heights=((50, 0),))
"""It reaches 150 m to each side."""
NORTHWARD = shapely.LineString([(0, -1000), (0, 1000)])


def drawn(points):
    return shapely.LineString(np.column_stack([points.real, points.imag]))


def passes(vertices, half_width, count, space=None, ground=Bare(0, 0), **costs):  # noqa: B008
    area = drawn(vertices).buffer(half_width + 1)
    offsets = np.linspace(-half_width, half_width, 18 * count + 1)
    ribbon = Ribbon.over(area, ground, *spine.stations(vertices, 1200, 15), offsets)
    layer = Layer(ribbon, SIGHT, line(0, 1).settings, space or airspace(), Climbing(0.1, 0.1), 300, profile_through)
    return Passes(layer, replace(Costs(0.02, 20, 500, 0, None), **costs), count, area)


def arc(radius):
    return radius * np.exp(1j * np.radians(np.arange(0, 60, 2.5)))


def test_a_curve_is_judged_by_its_radius_and_not_by_the_kinks_between_its_chords():
    """Each bend of 2.5° between stations 15 m apart would be a radius of 340 m."""
    assert [stretch.passes for stretch in passes(arc(2000), 100, 1, radius=1900).stretches] == [1]


def test_the_inner_pass_must_not_bend_more_tightly_than_the_aircraft_can():
    passes(arc(1000), 280, 2, radius=850)
    with pytest.raises(NoAltitudeError):
        passes(arc(1000), 280, 2, radius=870)


def test_lines_run_on_past_each_other_where_the_number_of_passes_changes():
    class Rough:
        def bounds(self, nodes):
            return np.zeros(nodes.shape), 150.0 * (nodes.real > 2000)

    (one,), (*several,) = passes(np.array([0j, 4000]), 100, 1, ground=Rough(), run_on=25).lines()[0]
    assert [one.end.real - each.start.real for each in several] == pytest.approx([50, 50])


def test_a_level_line_needs_room_for_its_run_in_beyond_the_corridor():
    with pytest.raises(NoAltitudeError):
        passes(np.array([0j, 2000]), 100, 1, airspace(lambda x, y: 250 * (x > 2300)), level_within=0)


def test_a_step_that_one_pass_cannot_climb_in_its_band_gets_two():
    class Step:
        def bounds(self, nodes):
            return 2 * (150.0 * (nodes.real > 2000),)

    assert max(map(len, passes(np.array([0j, 4000]), 100, 1, ground=Step()).lines()[0])) == 2


def test_level_lines_get_a_band_that_is_deep_enough_to_round_their_altitude():
    """One pass has 200 m to 300 m, and two have 100 m to 300 m."""
    counts = [passes(np.array([0j, 2000]), 100, 1, level_within=depth).stretches[0].passes for depth in (90, 110)]
    assert counts == [1, 2]


def test_a_curve_is_broken_where_it_would_bend_too_tightly():
    parts = list(pieces(np.array([-2000, 0, 2000j]), leeway=50, radius=600))
    assert len(parts) > 1
    assert max(abs(curvature(part.curve)).max() for part in parts) <= 1 / 600


@pytest.mark.parametrize(("max_bank", "half_angle", "bank"), [(45, 40, 15), (15, 40, 9), (45, 20, 10)])
def test_a_curve_needs_little_bank_even_downwind(chart, max_bank, half_angle, bank):
    swaths = Member.of(chart, NORTHWARD, changed(CRABBING, aircraft={"max_bank": max_bank}), 400, buffer=50).swaths
    swaths = replace(swaths, settings=replace(swaths.settings, half_angle=np.array([half_angle])))
    assert Flyer.of(swaths).radius == pytest.approx(45**2 / 9.81 / np.tan(np.radians(bank)), rel=1e-3)
    assert Flyer.banking(swaths).radius == pytest.approx(45**2 / 9.81, rel=1e-3)


def test_a_crabbing_line_runs_on_until_the_corners_of_its_corridor_are_scanned(chart):
    (still,), (crabbing,) = (Member.of(chart, NORTHWARD, spec, 400, 140).lines() for spec in (HELICOPTER, CRABBING))
    assert still.length >= 2000 + 2 * 140
    assert crabbing.length >= 2000 + 2 * 140 * (1 + np.tan(np.radians(30)))


def test_a_crabbing_line_keeps_room_for_its_climb_under_its_greatest_height(chart):
    spec = changed(CRABBING, aircraft={"height": [395, 400]}) | {"terrain": chart.dem(lambda x, y: 0 * x, 3000, 100)}
    with pytest.raises(NoAltitudeError):
        Member.of(chart, NORTHWARD, spec, 400, buffer=50).lines()


def test_a_line_up_a_slope_can_also_be_flown_down_it(chart):
    spec = SLOW_TO_DESCEND | {"terrain": chart.dem(lambda x, y: 500 + 0.1 * y, 3000, 100)}
    assert Member.of(chart, NORTHWARD, spec, 400, buffer=140).flies_both_ways()


@pytest.mark.parametrize("end", [500, 504, 508, 512])
def test_a_line_runs_on_past_the_last_ground_wherever_its_stations_fall(chart, end):
    member = Member.of(chart, shapely.LineString([(0, -end), (0, end)]), HELICOPTER, 400, buffer=50)
    survey, looking_ahead = member.survey, replace(member.swaths, run_on=np.array([100.0]))
    (laid,) = survey.layout.lines(survey.blocks[0], looking_ahead, survey.vehicle(30), survey.surroundings.airspace)
    assert min(-laid.start.imag, laid.end.imag) >= end + 50 + 100


def test_the_strip_holds_the_meanders_that_a_line_cuts_across(chart):
    y = np.arange(-1000, 1001, 20)
    (laid,) = Member.of(chart, drawn(90 * np.sin(y * np.pi / 200) + 1j * y), HELICOPTER, 400, buffer=30).lines()
    assert laid.is_straight
    assert laid.strip.width >= 2 * (90 + 30)


def test_the_inner_edge_of_a_curve_stays_in_view_while_the_aircraft_banks(chart):
    """On an arc of 900 m it banks by 5.8°, which draws the swath's inner edge in from 231 m to 180 m."""
    spec = changed(HELICOPTER, requirements={"min_overlap": 0})
    member = Member.of(chart, drawn(900 * np.exp(1j * np.linspace(0, 4.5, 200))), spec, 400, buffer=200)
    centre = complex(*member.survey.site.frame.to_local(np.array([[chart.lon, chart.lat]]))[0])
    inner_rim, is_seen = centre + 700 * np.exp(1j * np.linspace(1, 3.5, 30)), np.zeros(30, bool)
    for laid in member.lines():
        aside = drawn(laid.surveyed.points).distance(shapely.points(inner_rim.real, inner_rim.imag))
        is_seen |= aside <= laid.altitude * np.tan(np.radians(30) - np.arctan(30**2 / 9.81 / (700 + aside))) + 3
    assert is_seen.all()


def test_little_of_the_outside_of_a_long_curve_is_short_of_the_density(chart):
    """400 kHz at 30 m/s, spread evenly over 60°, fall on the ground d below and u aside at 12,732 / (d + u² / d)."""
    spec = changed(HELICOPTER, requirements={"min_density": 25, "min_overlap": 0})
    member = Member.of(chart, drawn(1300 * np.exp(1j * np.linspace(0, 5, 200))), spec, 400, buffer=170)
    centre = complex(*member.survey.site.frame.to_local(np.array([[chart.lon, chart.lat]]))[0])
    outside, density = centre + 1455 * np.exp(1j * np.linspace(1, 4, 30)), 0
    for laid in member.lines():
        aside = drawn(laid.surveyed.points).distance(shapely.points(outside.real, outside.imag))
        density = np.maximum(density, 12_732 / (laid.altitude + aside**2 / laid.altitude) * (1455 - aside) / 1455)
    assert np.median(density) >= 24.7


def test_where_two_swaths_are_asked_for_a_stub_gets_lines_of_its_own(chart):
    network = shapely.MultiLineString([[(0, -500), (0, 500)], [(0, 0), (40, 0)]])
    for swaths, groups in (1, 1), (2, 2):
        member = Member.of(chart, network, changed(HELICOPTER, requirements={"min_swaths": swaths}), 400, buffer=20)
        assert len({laid.group for laid in member.lines()}) == groups


def rest_beside(altitudes, branch, run_on=0.0):
    """What is left of a branch, 20 m in half width, beside a line from 0 to 2,000."""
    course = Course(np.linspace(0j, 2000, len(altitudes)), np.array(altitudes, float))
    served = Served(Bare(0, 0), SIGHT, step=15, half_width=20)
    served.add(replace(line(0, 2000), course=course), run_on)
    return served.rest_of(np.array(branch, complex))


def test_a_branch_needs_no_line_as_far_as_all_of_its_width_is_in_another_strip():
    assert rest_beside([299, 299], [1000, 1000 + 100j]) is None
    assert 90 <= rest_beside([299, 299], [1000, 1000 + 500j])[0].imag <= 150 - 20
    assert 45 <= rest_beside([200, 200], [1000, 1000 + 500j])[0].imag <= 100 - 20


def test_a_branch_is_not_served_from_too_high_or_by_the_run_on():
    assert rest_beside([310, 310], [1000, 1000 + 50j]) is not None
    assert rest_beside([299, 299], [50, 50 + 50j]) is None
    assert rest_beside([299, 299], [50, 50 + 50j], run_on=60) is not None


def test_a_branch_is_not_served_under_a_kink_that_is_too_high_between_two_stations():
    altitudes = np.maximum(303 - abs(np.linspace(0, 2000, 801) - 1007.5), 253)
    assert rest_beside(altitudes, [1007, 1007 + 30j]) is not None


def test_runs_go_straight_through_junctions_and_every_feature_is_flown_once():
    ends = [(-900, 0), (900, 0), (0, 700j), (700j, 0), (5000, 5100), (5100, 5000 + 50j), (5000 + 50j, 5000)]
    runs = runs_through([np.array(pair, complex) for pair in ends], look_ahead=100)
    assert [round(abs(np.diff(run)).sum()) for run in runs] == [1800, 700, 262]
