"""The rules by which lines are placed for all swaths, each against a hand calculation.

The scanner fires 90,000 pulses a second over ±45°: 1,000 for each degree.
"""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan.flight.line import Line, LineSettings, Strip
from lidarplan.flight.path import Course
from lidarplan.flight.vehicles.kinds import vehicle_of
from lidarplan.layout.block import Block
from lidarplan.layout.delivered.demand import Demand, Scanner
from lidarplan.layout.delivered.landing import Sample, landed
from lidarplan.layout.delivered.level.footprints import LevelScan
from lidarplan.layout.delivered.level.ground import ground_of
from lidarplan.layout.delivered.level.room import Room
from lidarplan.layout.delivered.level.tally import Tally
from lidarplan.model.patterns import PATTERNS
from lidarplan.site.terrain import Grid, Terrain
from tests.model.scans import mission, scan

SCANNER = Scanner(PATTERNS["polygon"], 45.0, 1.0, 0.0, 0.0, 90_000.0, np.inf)
LEVEL = LevelScan(SCANNER, 10.0, overlap=0.2, height=100.0, max_relief=50.0, altitude_step=None, fixed_altitude=None)
FLAT = Terrain(0.0, 0.0, "")
BLOCK = Block(shapely.MultiPolygon([shapely.box(0, 0, 100, 200)]))
GROUND = ground_of(BLOCK, FLAT, 1, (10.0, 10.0), border=20, smooth=True)
MIDDLE = 30
ALL_ROWS = np.ones(10, bool)


def pulses(ground, scanner=SCANNER):
    """From 100 m up, between points that lie 25 m apart."""
    return scanner.pulses_between(25.0 * np.arange(len(ground))[:, None], 100.0 - np.array(ground)[:, None])[:, 0]


def test_ground_that_faces_away_gets_fewer_pulses_and_hidden_ground_none():
    assert pulses([0, 0]) == pytest.approx([14_036], abs=1)
    assert pulses([0, -25]) == pytest.approx([11_310], abs=1)
    # The ridge is seen at 32.0°, and the ground behind it at 26.6°, 36.9°, 45° and 51.3°.
    assert pulses([0, 60, 0, 0, 0, 0]) == pytest.approx([32_005, 0, 4_864, 8_130, 0], abs=1)


def test_ground_out_of_range_gets_no_pulses():
    assert pulses([0] * 5, replace(SCANNER, max_range=115.0)) == pytest.approx([14_036, 12_529, 0, 0], abs=1)


def test_the_scanner_has_the_range_of_its_greatest_height_and_a_swath_that_crabbing_narrows():
    sensor = {"half_angle": 45, "scan_rate": 70, "pulse_rates": [{"rate": "100 kHz", "max_height": 1000}]}
    spec = mission(sensor=sensor, flight={"wind": {"from": 90, "speed": 27}})
    scanner = Scanner.of(scan(spec, half_angle=45))
    assert (scanner.max_range, scanner.tangent, scanner.skew) == pytest.approx((1414.2, 0.8, 0.6), abs=0.05)


def footprint(level=LEVEL, **heights):
    """To the left of a line at 100 m, in cells of 10 m. `low` and `high` are those of the third cell."""
    changed = {name: getattr(GROUND, name).copy() for name in heights}
    for name, height in heights.items():
        changed[name][MIDDLE + 2] = height
    found = level.footprints(replace(GROUND, **changed), np.array([MIDDLE]), np.array([100.0]), np.array([0.0]))
    return found.seen[10:, 0, 0].tolist(), found.served[10:, 0, 0].tolist()


def test_a_line_serves_its_swath_less_the_overlap():
    assert footprint() == ([True] * 10, [True] * 8 + [False] * 2)


@pytest.mark.parametrize(
    ("heights", "max_relief", "is_seen", "is_served"),
    [
        pytest.param({"high": 49}, 50, True, True, id="within all limits"),
        pytest.param({"high": 51}, 50, True, False, id="too near the aircraft"),
        pytest.param({"low": -1}, 50, True, False, id="too far below it"),
        pytest.param({"high": 63}, 90, True, False, id="too little overlap"),
        pytest.param({"high": 71}, 90, False, False, id="out of view"),
    ],
)
def test_a_cell_is_judged_on_its_lowest_and_its_highest_ground(heights, max_relief, is_seen, is_served):
    seen, served = footprint(replace(LEVEL, max_relief=max_relief), **heights)
    assert (seen[2], served[2]) == (is_seen, is_served)


def test_a_cell_out_of_range_is_not_seen():
    seen, _ = footprint(replace(LEVEL, scanner=replace(SCANNER, max_range=115.0)))
    assert seen == [True] * 5 + [False] * 5


def tally(columns, density=0.0, short_share=0.0, least=0.0, swaths=1):
    counted = Tally(GROUND, LEVEL, Demand(density, short_share, least, swaths, 0.2, True), cell_columns=1)
    for column in columns:
        counted.add(counted.line_at(column, 100.0, 0.0, ALL_ROWS))
    return counted


@pytest.mark.parametrize(
    ("demand", "kept"),
    [
        pytest.param({}, 2, id="overlap"),
        pytest.param({"swaths": 2}, 3, id="swaths"),
        pytest.param({"density": 62.0}, 3, id="density"),
        pytest.param({"density": 62.0, "short_share": 0.6}, 2, id="share"),
        pytest.param({"density": 62.0, "short_share": 0.9, "least": 62.0}, 3, id="least density"),
    ],
)
def test_trimming_drops_a_line_only_where_nothing_needs_it(demand, kept):
    """A line gives 57 /m² beneath it and 30 at its edge. Only the middle line sees both rims."""
    counted = tally([MIDDLE - 5, MIDDLE, MIDDLE + 5], **demand)
    counted.trim(turn_rows=5)
    assert len(counted.lines) == kept
    assert not counted.wanting.any()
    assert counted.spare >= 0


@pytest.mark.parametrize(("demand", "first"), [({}, 8), ({"swaths": 2}, 0), ({"least": 45.0}, 5)])
def test_cells_are_wanting_that_lack_overlap_a_swath_or_the_least_density(demand, first):
    assert tally([MIDDLE], **demand).wanting[MIDDLE : MIDDLE + 10, 0].tolist() == [cell >= first for cell in range(10)]


def test_a_line_runs_on_where_half_of_its_pulses_would_be_too_few():
    for least, runs_on in (10.0, False), (25.0, True):
        counted = tally([MIDDLE], density=1.0, least=least)
        counted.stop_short(2)
        assert counted.lines[0].runs_on == (runs_on, runs_on)


def test_a_terrace_that_touches_a_cell_counts_for_all_of_it():
    heights = np.zeros((40, 40), np.float32)
    heights[20, 15] = 30
    terrain = Terrain(0.0, 30.0, "", grids=(Grid(-100, -100, 10, heights, heights),), dem_cell=10)
    along = np.exp(0.4j)
    ground = ground_of(BLOCK, terrain, along, (7.0, 7.0), border=0, smooth=False)
    corners = (np.add.outer([50.01, 59.99], [100.01j, 109.99j]).ravel() - ground.corner) / along
    assert (ground.high[(corners.imag / 7).astype(int), (corners.real / ground.row_length).astype(int)] == 30).all()


def test_a_line_has_no_place_over_ground_that_is_too_high():
    floor = np.zeros((3, 14))
    floor[1, 0] = floor[2, 6] = 101
    detours = Room(floor, beyond=2, run_on=0).detours(np.arange(3), np.full(3, 100.0), np.tile(ALL_ROWS, (3, 1)))
    assert detours.tolist() == [1, 1.5, np.inf]


def landed_at(points, course, turns="corners", wind=0j, scanner=SCANNER):
    aircraft = mission(aircraft={"preset": "multirotor", "turns": turns}).aircraft
    course = Course(np.array(course, complex), np.full(len(course), 100.0))
    line = Line(course, 0, course.length, Strip.under_level_line(100, 100, 0, 0), LineSettings(10, 45, 50, 9e4, 0))
    sample = Sample(np.array(points), len(points), 5.0, 20.0, np.zeros(len(points)))
    return landed([line], sample, scanner, FLAT, vehicle_of(aircraft, 10, wind))


def test_a_line_of_any_shape_is_counted_in_its_faster_direction():
    """Beneath it 57,300 pulses a second fall on 100 m, at 10 m/s or with the wind at 15."""
    calm = landed_at([500, 500 + 101j, 1001], [0, 1000])
    assert calm.densities[0, 0] == pytest.approx(57.1, abs=0.2)
    assert calm.swaths.tolist() == [1, 0, 0]
    for wind in 5, -5:
        assert landed_at([500], [0, 1000], "banked", wind).densities[0] == pytest.approx(57.1 / 1.5, abs=0.2)


def test_the_outside_of_a_curve_is_thinner_and_that_of_a_corner_unseen():
    arc = 200 * np.exp(1j * np.radians(np.arange(0, 91, 0.5)))
    outside = landed_at([250 * np.exp(0.8j)], arc, "banked").densities[0, 0]
    assert outside == pytest.approx(57.3 / 1.25 * 200 / 250, rel=0.05)
    assert landed_at([530 - 30j], [0, 500, 500 + 500j]).swaths[0] == 0


@pytest.mark.parametrize(("share", "least"), [(0.95, 4), (1, 8)])
def test_every_cell_must_have_half_the_density_or_all_of_it(share, least):
    needs = {"min_density": 8, "density_from": "all-swaths", "density_share": share}
    assert least <= Demand.of(scan(mission(requirements=needs))).least_density < 1.2 * least
