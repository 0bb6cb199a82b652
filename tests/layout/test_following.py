"""Each rule that keeps a following line clear of the ground and in view of it, on ground made by hand."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line
from lidarplan.flight.path import Course
from lidarplan.flight.profile import Climbing, profile_through
from lidarplan.flight.safe_altitude import SafeAltitude
from lidarplan.layout.following.cross_line import following_cross_line
from lidarplan.layout.following.ground import Bare, Surface, Terraces
from lidarplan.layout.following.line import Layer, NoAltitudeError
from lidarplan.layout.following.ribbon import Banking, Ribbon, Sight
from lidarplan.layout.leads import with_leads
from tests.flight.ground import PLANE, airspace, grid, line, terrain, zones
from tests.layout.members import CRABBING, SLOW_TO_DESCEND, Member
from tests.planning.paths import HELICOPTER, changed

SIGHT = Sight(height=300, half_strip=0.5, least_heights=((50, 0),))
ALL = slice(None)
GLIDING = replace(PLANE, air=replace(PLANE.air, descent_rate=0.5))
STRAIGHT = np.arange(-2000, 2001, 50) + 0j
LATTICE = 20 * np.add.outer(1j * np.arange(-5, 5), np.arange(-5, 5)) + 11 + 11j
"""Its middle square lies round the origin."""


def ribbon(low=0.0, high=0.0, spine=STRAIGHT, shape=shapely.box(-9000, -9000, 9000, 9000)):  # noqa: B008
    left = 1j * np.exp(1j * np.angle(np.gradient(spine)))
    return Ribbon.over(shape, Bare(low, high), spine, left, np.linspace(-100, 100, 11))


def arc(radius):
    """To the left."""
    return radius * np.exp(1j * np.linspace(0, 2, 81))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_ridge_or_a_gully_between_two_nodes_is_within_their_bounds(sign, axis):
    land = replace(terrain(grid(lambda *xy: -sign * abs(xy[axis] - 20), reach=400, cell=40)), dem_cell=40)
    low, high = Surface(land, 20).bounds(LATTICE)
    crest = (high if sign > 0 else -low)[5:7, 5:7]
    assert crest.min() >= -2.1  # The nodes lie 9 m and 11 m below it, and it is 45 % of the way between them.
    assert crest.mean() >= -0.01


@pytest.mark.parametrize("kind", [Surface, Terraces])
@pytest.mark.parametrize("tower", [45, -45])
def test_a_tower_or_a_shaft_of_one_cell_is_within_the_bounds_of_the_nodes_round_it(kind, tower):
    land = terrain(grid(lambda x, y: tower * (np.hypot(x - 10.5, y - 10.5) < 0.5), reach=150, cell=1))
    low, high = (side[4:6, 4:6] for side in kind(land, 20).bounds(LATTICE))
    assert low.max() <= min(tower, 0) + 0.1
    assert high.min() >= max(tower, 0) - 0.1


def test_a_grid_that_is_smaller_than_a_step_still_bounds_its_ground():
    low, high = Surface(terrain(grid(lambda x, y: x, reach=100, cell=10)), 200).bounds(LATTICE)
    assert (low <= LATTICE.real).all()
    assert (high >= LATTICE.real).all()


def test_unknown_ground_may_be_anything_that_the_area_holds():
    land = terrain(grid(lambda x, y: np.where(x < 0, x, np.nan), reach=100, cell=10))
    assert np.ravel(Terraces(land, 5).bounds(np.array([[90 + 0j]]))).tolist() == [-95, -5]


def test_the_band_has_the_highest_edge_in_view_and_the_lowest_ground_in_reach():
    band = ribbon(10, 40).band(ALL, 0, SIGHT)
    assert (set(band.floor), set(band.top)) == ({40 + 100 / 0.5}, {10 + 300})


def test_the_band_keeps_the_least_height_over_the_relief():
    assert set(ribbon(10, 40).band(ALL, 0, replace(SIGHT, least_heights=((200, 2),))).floor) == {10 + 200 + 2 * 30}


def test_in_a_curve_the_floor_rises_until_the_banked_swath_reaches_the_inner_edge():
    sight = replace(SIGHT, banking=Banking(np.radians(30), radius=1000 * np.tan(np.radians(10))))
    inner, outer = (ribbon(spine=arc(1000)).band(rows, 0, sight).floor[40] for rows in (slice(5, 11), slice(0, 6)))
    assert (inner, outer) == pytest.approx((100 / np.tan(np.radians(30 - 10)), 200), rel=0.01)


def test_beside_a_bend_the_ground_of_half_a_station_before_and_after_counts():
    class Ramp:
        def bounds(self, nodes):
            return 2 * (10.0 * np.arange(81) + np.zeros(nodes.shape),)

    bent = Ribbon.over(shapely.Point(0, 0).buffer(2000), Ramp(), arc(1000), -arc(1), np.array([-9.0, 9]))
    assert (bent.low[0, 40], bent.high[0, 40]) == (395, 405)


def test_the_rim_is_dense_only_between_two_heights_and_less_so_outside_a_curve():
    """100 m aside, d + 100² / d is at most 250 m from 50 m to 200 m."""
    sight = Sight(300, 5, ((10, 0),), dense_depth=250)
    straight, curved = (ribbon(spine=spine).band(ALL, 0, sight) for spine in (STRAIGHT, arc(1000)))
    assert (straight.floor[40], straight.top[40]) == pytest.approx((50, 200))
    assert curved.top[40] + 100**2 / curved.top[40] == pytest.approx(250 / 1.1, rel=0.01)


def test_a_crabbing_line_keeps_room_for_its_climb_between_scanning_nadir_and_edge(chart):
    """The edge is met 100 m early or late, and on a slope of 10 % that is 10 m higher or lower."""
    swaths = Member.of(chart, shapely.box(0, 0, 900, 900), HELICOPTER, height=400).swaths
    still = Sight.of(swaths)
    drifting = Sight.of(swaths, drift=10 / still.reach)
    assert drifting.height == pytest.approx(390)
    assert still.reach / drifting.half_strip == pytest.approx(410)
    assert drifting.floor(np.zeros(1), np.zeros(1)) == pytest.approx(still.floor(np.zeros(1), np.zeros(1)) + 10)


def test_in_a_crosswind_the_lines_keep_that_room_under_their_greatest_height(chart):
    spec = changed(CRABBING, aircraft={"height": [395, 400]}) | {"terrain": chart.dem(lambda x, y: 0 * x, 3000, 100)}
    with pytest.raises(NoAltitudeError):  # A crab of 30° and a slope of 4 in 26 need 16 m on each side.
        Member.of(chart, shapely.box(0, 0, 900, 900), spec, height=400).lines()


def test_every_node_of_a_square_that_holds_some_of_the_area_bounds_it(chart):
    spec = HELICOPTER | {"terrain": chart.dem(lambda x, y: 0 * x, 3000, 100)}
    survey = Member.of(chart, shapely.Point(0, 0).buffer(300), spec, height=400).survey
    lattice, _, _ = survey.layout._ribbon(survey.blocks[0], 1j, 480, 100)
    nodes = lattice.spine + lattice.offsets[:, None] * lattice.left
    assert lattice.is_area[abs(nodes) <= 299 + np.hypot(10, 20)].all()


def test_a_line_up_a_slope_can_also_be_flown_down_it(chart):
    spec = SLOW_TO_DESCEND | {"terrain": chart.dem(lambda x, y: 500 + 0.1 * y, 3000, 100)}
    assert Member.of(chart, shapely.box(0, -1000, 300, 1000), spec, height=400).flies_both_ways()


def layer(space):
    shape = shapely.box(-1000, -100, 1000, 100)
    return Layer(ribbon(shape=shape), SIGHT, line(0, 1).settings, space, Climbing(0.1, 0.1), 500, profile_through)


def test_a_line_keeps_over_the_floor_and_under_the_ceiling_within_its_band():
    over_a_hill = layer(airspace(lambda x, y: 190 * (abs(x) < 50))).line(ALL, 0, 1000, 3000)
    assert over_a_hill.course.altitude_at(1500) >= 290
    assert layer(airspace(ceiling=210)).line(ALL, 0, 1000, 3000).altitude <= 210
    with pytest.raises(NoAltitudeError):
        layer(airspace(ceiling=190)).line(ALL, 0, 1000, 3000)


@pytest.mark.parametrize(("wall", "leads"), [(-1400, (0, 500)), (1400, (500, 0))])
def test_a_lead_that_a_wall_bars_is_left_out(wall, leads):
    laid = layer(airspace(lambda x, y: 900 * (abs(x - wall) < 50))).line(ALL, 0, 1000, 3000)
    assert (laid.laser_on, laid.course.length - laid.laser_off) == pytest.approx(leads)


def cross_line(space):
    return following_cross_line(-2000j, 2000j, [line(-500, 500, altitude=300)], PLANE, space)


def test_a_cross_line_keeps_its_headroom_its_ceiling_and_out_of_zones():
    assert cross_line(airspace(lambda x, y: 0 * x, headroom=280)).course.altitudes.min() >= 280
    assert cross_line(airspace(lambda x, y: 0 * x, ceiling=160)).altitude <= 160
    assert cross_line(airspace(lambda x, y: -500 * (y > 0), ceiling=400)) is None
    assert cross_line(airspace(None, shapely.box(-50, 2300, 50, 2400))) is None


def test_a_cross_line_stays_between_half_and_all_of_the_height_of_the_lines_that_it_ties():
    course = cross_line(airspace(lambda x, y: 0.055 * y)).course
    heights = course.altitudes - 0.055 * course.points.imag
    assert 150 - 1e-3 <= heights.min() <= heights.max() <= 300 + 1e-3


def test_a_cross_line_up_a_slope_can_also_be_flown_down_it():
    tie = following_cross_line(-2000j, 2000j, [line(-500, 500)], GLIDING, airspace(lambda x, y: 0.055 * y))
    assert GLIDING.fly(tie.reversed())


def test_leads_climb_over_a_hill_and_sink_under_the_ceiling():
    def ground(x, y):
        return np.interp(x, [-600, -100, 1100, 1600], [-20, 0, 0, 20]) + 0 * y

    land = terrain(grid(ground, reach=2000, cell=20))
    space = Airspace(land, SafeAltitude(land, 100, 0), zones(), ceiling=115)
    course = with_leads(line(0, 1000, altitude=108), PLANE, space).course
    heights = course.altitudes - ground(course.points.real, 0)
    assert course.length == pytest.approx(2000)
    assert with_leads(line(0, 1000, altitude=108), GLIDING, replace(space, ceiling=None)) is None
    assert 100 <= heights.min() <= heights.max() <= 115


def test_no_lead_is_given_where_the_line_ends_at_a_wall():
    level = line(0, 1000)
    falling = Line(Course(level.course.points, np.array([320.0, 300])), 0, 1000, level.strip, level.settings)
    assert with_leads(falling, PLANE, airspace(lambda x, y: 400 * (x > 1200))) is None
