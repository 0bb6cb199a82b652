"""Each rule by which level lines cover their strips and keep their heights."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan.layout.block import Block
from lidarplan.layout.layout import LeastHeight, Swaths
from lidarplan.layout.level.fixed import FixedAltitude
from lidarplan.layout.level.per_line import PerLineAltitude
from lidarplan.model.settings import Settings
from lidarplan.model.wind import direction
from tests.flight.ground import PLANE, airspace, grid, line, terrain

BLOCK = Block(shapely.MultiPolygon([shapely.box(-1010, -1010, 1010, 1010)]))


def strips(layout, heading=0, height=600, least_height=0):
    """A strip is as wide as its line is above its highest ground, which must be at least `least_height`."""
    settings = Settings(*np.array([[height, 50, heading, 20, 50, 1e5, 0]], float).T)
    limits = LeastHeight(np.array([[least_height]], float), np.ones((1, 1)))
    return layout.strips(BLOCK, Swaths(settings, np.ones(1), np.ones(1), np.zeros(1), lambda: limits, None))


def per_line(ground, step=None):
    return PerLineAltitude(terrain(grid(ground, reach=1200)), step)


def slope(x, y):
    return 1000 + 0.3 * x


@pytest.mark.parametrize("heading", [0, 37, 45, 200, 270])
def test_each_strip_knows_the_extremes_of_every_cell_under_it(heading):
    heights = np.random.default_rng(0).standard_cauchy((48, 48)).clip(-200, 200)
    layout = per_line(lambda x, y: heights)
    laid = strips(layout, heading, height=450)
    x, y = (axis.ravel() for axis in np.meshgrid(*[np.linspace(-1010, 1010, 300)] * 2))
    strip = np.searchsorted(laid.near, ((x + 1j * y) / direction(heading)).imag + 1e-6) - 1
    ground, _ = layout.terrain.ground(x, y)
    assert ((laid.low[strip] <= ground) & (ground <= laid.high[strip])).all()


@pytest.mark.parametrize("step", [None, 70])
@pytest.mark.parametrize("kind", ["per-line", "fixed"])
def test_strips_span_the_block_and_none_is_wider_or_higher_than_its_ground_allows(kind, step):
    layout = per_line(slope, step) if kind == "per-line" else FixedAltitude(700, 1300, step)
    laid = strips(layout, height=layout.height_at_or_below(np.array(900.0)))
    assert [*laid.near, 1010] == pytest.approx([-1010, *laid.far])
    assert (laid.far - laid.near <= laid.altitude - laid.high + 1e-6).all()
    assert (laid.altitude - laid.low <= 900 + 1e-6).all()
    assert not step or laid.altitude / step == pytest.approx((laid.altitude / step).round())


@pytest.mark.parametrize("step", [None, 60])
def test_a_strip_ends_before_its_ground_comes_too_near_the_line(step):
    assert (strips(per_line(slope, step)).altitude - strips(per_line(slope, step)).high).min() < 470
    laid = strips(per_line(slope, step), least_height=470)
    assert (laid.altitude - laid.high).min() >= 470 - 1e-6


def test_ground_too_steep_for_any_strip_leaves_none_at_all():
    assert not strips(per_line(lambda x, y: np.where(x > 0, 700, 0))).member.size


def test_more_lines_than_a_block_may_have_leave_none_at_all(monkeypatch):
    monkeypatch.setattr("lidarplan.layout.level.per_line.MAX_LINES", 20)
    assert not strips(per_line(lambda x, y: 0 * x), height=100).member.size
    assert not strips(FixedAltitude(0, 0, None), height=1).member.size


def cross_line(space, step=None, highest=0):
    """Eastwards over two lines at 300 and 400 m."""
    tied = [line(x - 1000j, x + 1000j, altitude) for x, altitude in ((-500, 300), (500, 400))]
    tied[1] = replace(tied[1], strip=replace(tied[1].strip, highest=highest))
    return FixedAltitude(0, 0, step).cross_line(-600 + 0j, 600 + 0j, tied, PLANE, space)


def test_a_cross_line_is_as_low_as_its_lowest_line_but_for_the_least_range():
    assert cross_line(airspace(headroom=150), highest=100).altitude == 300
    assert cross_line(airspace(headroom=250), highest=100).altitude == 350
    assert cross_line(airspace(headroom=250), step=60, highest=100).altitude == 360


@pytest.mark.parametrize(("reach", "altitude"), [(1000, 600), (1500, 600), (1800, 300)])
def test_a_cross_line_clears_the_ground_under_its_run_in_and_its_turns(reach, altitude):
    assert cross_line(airspace(lambda x, y: np.where(abs(x) > reach, 500, 0))).altitude == altitude


def test_a_cross_line_has_room_to_turn_at_the_end_that_it_leaves_by():
    assert cross_line(airspace(lambda x, y: np.where(x > 1000, 500, 0))).altitude == 600


def test_there_is_no_cross_line_through_a_zone():
    assert cross_line(airspace(None, shapely.box(-10, -10, 10, 10))) is None
