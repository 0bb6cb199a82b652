from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan.spec.sections.flight import Wind
from lidarplan.verify import simulate as module
from lidarplan.verify.simulate import simulate
from tests.verify.plans import grid, mission, plan_of, site, survey

NADIR = 1e5 / (50 * np.pi / 2 * 500)
"""Pulses per metre of line, spread evenly over a quarter turn, seen from 500 m: 2.546 per m²."""
SWATH = shapely.box(-500, -500, 500, 500)


def at(simulation, values, point):
    return values[abs(simulation.lattice.centre(simulation.rows, simulation.columns) - point).argmin()]


def test_flat_ground_gives_the_figures_of_the_cosine_law():
    found = simulate(survey(), site()).findings
    assert (found.passed, found.covered_share, found.shadow_m2) == (True, 1, 0)
    assert found.nominal_density.minimum == found.nominal_density.mean == 2
    # The seam is 400 m aside, where cos² is 1 / 1.64. Up to there the mean is atan(0.8) / 0.8 of the nadir's.
    assert found.single_swath_density.minimum == pytest.approx(NADIR / 1.64, rel=0.01)
    assert found.single_swath_density.percentile_5 == pytest.approx(NADIR / (1 + 0.76**2), rel=0.01)
    assert found.single_swath_density.mean == pytest.approx(NADIR * np.arctan(0.8) / 0.8, rel=0.005)
    assert found.thin_share == pytest.approx(1 - 500 * (NADIR / 2 - 1) ** 0.5 / 400, abs=0.005)
    assert "no single swath gives 2 /m²" in found.warnings[0]
    assert found.widest_gap_along_m == 0.5
    assert found.widest_gap_across_m == pytest.approx(1.64 / NADIR / 0.5, rel=0.01)


@pytest.mark.parametrize("spacing", [743.7, 800, 900])
def test_the_least_overlap_is_that_of_the_spacing(spacing):
    area = shapely.box(-spacing, -1000, spacing, 1000)
    found = simulate(survey((-spacing, 0, spacing)), site(area=area)).findings
    assert found.least_overlap == pytest.approx(1 - spacing / 1000, abs=3e-4)
    assert found.passed == (spacing <= 800)


def test_a_zigzag_leaves_a_whole_cycle_between_sweeps_at_the_edge():
    found = simulate(survey((0,), spec=mission(sensor__scanner="oscillating")), site(area=SWATH)).findings
    assert found.widest_gap_along_m == pytest.approx(50 / 100, rel=0.01)
    assert found.widest_gap_across_m == pytest.approx(2 * 500 * (np.pi / 2) / 500, rel=0.01)
    assert found.total_density.mean == pytest.approx(2, rel=0.005)


def test_no_pulse_is_lost_or_made_in_a_cross_wind():
    """A 3-4-5 triangle: 40 m/s over the ground and a swath of 800 m."""
    spec = mission(flight__wind=Wind(**{"from": 270, "speed": 30}))
    found = simulate(survey((0,), spec=spec), site(area=shapely.box(-400, -500, 400, 500))).findings
    assert found.total_density.mean == pytest.approx(1e5 / (40 * 800), rel=0.005)


def test_density_on_hills_is_that_of_pulses_marched_one_by_one():
    def hills(x, y):
        return 80 * np.sin(x / 40) + 0.1 * x + 0 * y

    simulation = simulate(survey((0,)), site(hills, area=shapely.box(-700, -100, 700, 100), cell=2, reach=1100))
    angles = np.radians(np.linspace(-45, 45, 4001))[:, None]
    ranges = np.arange(300, 950, 0.5)
    x, z = ranges * np.sin(angles), 500 - ranges * np.cos(angles)
    hits = x[np.arange(len(x)), np.argmax(z <= hills(x, 0), axis=1)]
    edges = np.arange(-700, 701, 50)
    marched = np.histogram(hits, edges)[0] / len(hits) * (1e5 / 50) / 50
    row = simulation.rows == simulation.lattice.rows // 2
    eastings = simulation.lattice.centre(simulation.rows, simulation.columns)[row].real
    traced = np.histogram(eastings, edges, weights=simulation.scan.total_density[row])[0] * simulation.lattice.cell / 50
    assert simulation.findings.shadow_m2 > 0
    assert traced == pytest.approx(marched, abs=0.06)


def test_a_wall_casts_the_shadow_of_similar_triangles():
    """Its far edge, 210 m aside and 400 m down, hides the ground as far as 210 * 500 / 400 = 262.5 m."""
    simulation = simulate(survey(), site(lambda x, y: np.where(abs(x - 200) < 20, 100, 0)))
    found = simulation.findings
    assert found.passed
    assert found.shadow_m2 == pytest.approx(52.5 * 2000, rel=0.07)
    assert found.covered_share == pytest.approx(1 - 52.5 / 2400, abs=0.002)
    assert "terrain hides" in found.warnings[0]
    assert [at(simulation, simulation.scan.shadow, x) for x in (170, 240, 280)] == [False, True, False]


def test_ground_that_a_neighbour_sees_is_no_shadow():
    simulation = simulate(survey(), site(lambda x, y: np.where(abs(x - 320) < 20, 60, 0)))
    assert at(simulation, simulation.scan.swath_count, 360) == 1
    assert not at(simulation, simulation.scan.shadow, 360)


def test_an_even_slope_casts_no_shadow_from_its_cells():
    found = simulate(survey(altitudes=1500), site(lambda x, y: 0.5 * x + 0.3 * y)).findings
    assert (found.shadow_m2, found.covered_share) == (0, 1)


def test_a_slope_from_a_coarse_dem_is_no_flight_of_steps():
    slope = site(lambda x, y: -0.5 * x, shapely.box(-300, -50, 600, 50), cell=10)
    terraces = replace(grid(lambda x, y: -0.5 * (x // 50 + 0.5) * 50, cell=10), smooth=slope.terrain.grids[0].low)
    coarse = replace(slope, terrain=replace(slope.terrain, grids=(terraces,)))
    smooth, stepped = (simulate(survey((0,)), place) for place in (slope, coarse))
    assert stepped.findings.shadow_m2 == 0
    assert stepped.scan.total_density == pytest.approx(smooth.scan.total_density, rel=0.02)


def test_a_cross_line_adds_to_the_total_and_the_count_alone():
    lines = [("line", [-1000j, 1000j], [500, 500]), ("cross_line", [-1000, 1000], [250, 250])]
    simulation = simulate(plan_of(lines), site(area=SWATH))
    scan = simulation.scan
    assert at(simulation, scan.single_density, 0) == pytest.approx(NADIR, rel=1e-3)
    assert at(simulation, scan.total_density, 0) == pytest.approx(3 * NADIR, rel=1e-3)
    assert [at(simulation, scan.swath_count, point) for point in (0, 400j)] == [2, 1]


def test_a_dropped_line_shows_in_the_share_covered():
    found = simulate(survey((-800, 800)), site()).findings
    assert (found.passed, found.least_overlap, found.shadow_m2) == (False, None, 0)
    assert found.covered_share == pytest.approx(0.75, abs=0.005)


def test_a_large_area_gets_larger_cells_and_the_same_figures(monkeypatch):
    monkeypatch.setattr(module, "MOST_CELLS", 3000)
    steps = []
    simulation = simulate(survey(), site(lambda x, y: 0), lambda *step: steps.append(step))
    assert len(simulation.rows) == 3000
    assert simulation.findings.single_swath_density.mean == pytest.approx(NADIR * np.arctan(0.8) / 0.8, rel=0.005)
    assert steps[-1] == ("Tracing the lines", 1, 1)
