import numpy as np
import pytest
import shapely
from shapely import affinity

from lidarplan.flight.vehicles.banked.air import Air
from lidarplan.flight.vehicles.banked.vehicle import Banked
from lidarplan.layout.block import Block, Outline
from lidarplan.layout.extents import broken_at_gaps
from lidarplan.layout.layout import Swaths
from lidarplan.layout.level.fixed import FixedAltitude
from lidarplan.layout.strips import Cut, Strips
from lidarplan.model.settings import Settings
from tests.jobs import random_area

VEHICLE = Banked(Air(speed=10, radius=20, wind=0j, climb_rate=3, descent_rate=3, run_in=1))


def laid(area, heading, width, broken=False):
    block = Block(shapely.MultiPolygon(list(shapely.get_parts(area))))
    settings = Settings(*np.array([[width, 10, heading, 20, 50, 1e5, 0]]).T)
    lines = FixedAltitude(0, 0, None).lines(
        block, Swaths(settings, np.ones(1), np.ones(1), np.zeros(1), None, None), VEHICLE, None
    )
    return broken_at_gaps(lines) if broken else lines


def covered(lines, width):
    paths = shapely.linestrings([[(end.real, end.imag) for end in (line.start, line.end)] for line in lines])
    return shapely.union_all(shapely.buffer(shapely.buffer(paths, width / 2, cap_style="flat"), 1e-4))


@pytest.mark.parametrize("broken", [False, True])
def test_the_strips_of_random_concave_areas_leave_nothing_uncovered(broken):
    rng = np.random.default_rng(4)
    for _ in range(120):
        area = random_area(rng).difference(affinity.translate(random_area(rng, 350), *rng.normal(0, 400, 2)))
        area = area.union(affinity.translate(random_area(rng, 200), *rng.normal(0, 1500, 2)))
        width = rng.uniform(40, 900)
        lines = laid(area, rng.uniform(0, 360), width, broken)
        assert area.difference(covered(lines, width)).area < 1e-6


@pytest.mark.parametrize("heading", [0, 90, 180, 270])
@pytest.mark.parametrize("broken", [False, True])
def test_edges_that_lie_on_the_borders_of_strips_are_covered(heading, broken):
    stairs = shapely.union_all([shapely.box(0, 100 * step, 600 - 100 * step, 100 * step + 100) for step in range(6)])
    area = stairs.difference(shapely.box(100, 100, 300, 200))
    assert area.difference(covered(laid(area, heading, 100, broken=broken), 100)).area < 1e-6


def test_a_line_spans_the_whole_strip_and_no_more():
    """The slanted edge of this triangle leaves the lower strip at x = 1000 and the upper one at x = 500."""
    lines = laid(shapely.Polygon([(0, 0), (1000, 0), (0, 200)]), 90, 100)
    assert [(line.start, line.end) for line in lines] == [
        pytest.approx((50j, 1000 + 50j)),
        pytest.approx((150j, 500 + 150j)),
    ]


def test_a_broken_line_leaves_out_the_bay():
    u_shape = shapely.box(0, 0, 900, 200).difference(shapely.box(200, 99, 700, 200))
    assert [round(line.length) for line in laid(u_shape, 90, 100, broken=True)] == [900, 200, 200]


def extents(area, directions, edges):
    """Of the same strips for each direction, shaped (2, directions, strips)."""
    near, member = np.tile(edges, len(directions)), np.arange(len(directions)).repeat(len(edges))
    strips = Strips(member, near, near + 100, *np.zeros((3, len(near))))
    return np.reshape(Cut(Outline.of(area, 0), strips, directions).extents(), (2, len(directions), -1))


def test_each_strip_of_a_population_reaches_to_where_the_outline_leaves_it():
    """The first edge lies a rounding error above the triangle's tip."""
    triangle = shapely.Polygon([(0, 0), (1000, 200), (500, 200)])
    start, end = extents(triangle, np.ones(2, complex), [1e-9, 100])
    assert (start.tolist(), end.tolist()) == ([[0, 250]] * 2, [[500, 1000]] * 2)


def test_an_edge_along_the_border_of_two_strips_does_not_lengthen_them():
    step = shapely.Polygon([(0, 0), (600, 0), (600, 100.1), (300, 100.1), (300, 200), (0, 200)])
    start, end = extents(affinity.translate(step, 1000), np.exp(1j * np.linspace(-1e-13, 1e-13, 400)), [0, 100.1])
    assert 1000 - 1e-6 < start.min() < end.max() < 1600 + 1e-6
