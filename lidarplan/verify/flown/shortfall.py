"""The ground that the flight left short, and what each planned line would do for it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from lidarplan.arrays import Flags, Floats, Ints, Points
from lidarplan.plan import Plan
from lidarplan.verify.coverage import Coverage, Grade
from lidarplan.verify.delivery import DELIVERY_SLACK, Delivery
from lidarplan.verify.flown.planned import PlannedLine
from lidarplan.verify.flown.refly import Needs
from lidarplan.verify.flown.swaths import reflown_swath
from lidarplan.verify.flown.tolerances import TOLERANCES
from lidarplan.verify.scanning.scan import Scanning
from lidarplan.verify.simulate import Simulation

_MOST_CELLS = 50_000
"""Of those that fall short. Beyond it, every few stand for the rest; the edges of the swaths are still all tried."""


@dataclass(frozen=True, eq=False)
class Shortfall:
    """The arrays are (n,), for the points that miss a limit by more than its tolerance."""

    points: Points
    grades: Ints
    areas: Floats
    """That each stands for. 0 for those that were tried along the edge of a swath or of the area."""
    forgiven_m2: float
    """In patches too small to count."""
    needs: list[Needs]


def shortfall(plan: Plan, coverage: Coverage, simulation: Simulation, lines: Sequence[PlannedLine]) -> Shortfall:
    """`plan` has the eased limits, and `coverage` the flown swaths."""
    points, areas = _suspects(coverage, simulation)
    service = coverage.serve(points)
    lacking = coverage.min_swaths - service.swaths
    unseen = np.flatnonzero(lacking > 0)
    is_sliver = np.zeros(len(points), bool)
    is_sliver[unseen] = _in_slivers(coverage, points[unseen])
    lacking[is_sliver] = 0
    is_poor = (service.grade < Grade.SHORT_OF_SWATHS) & ~is_sliver

    sees, serves = np.zeros((2, len(points), len(lines)), bool)
    for column, line in enumerate(lines):
        near = _near(line, coverage, points, is_poor | (lacking > 0))
        alone = Coverage(plan, coverage.site, [reflown_swath(line)]).serve(points[near])
        sees[near, column], serves[near, column] = alone.swaths > 0, alone.grade >= Grade.SHORT_OF_SWATHS

    counts = _beyond_patches(serves, areas * is_poor, lines)
    # Where the plan itself falls short, as on a newer DEM, no strip answers for the ground.
    unserved = is_poor & ~serves.any(axis=1)
    counts |= unserved & (areas[unserved].sum() > np.median(_patches(lines)))
    forgiven = is_poor & ~counts & (lacking <= 0)
    is_poor &= counts

    needs = [
        Needs(serves[is_poor], np.ones(is_poor.sum())),
        Needs(sees[lacking > 0], lacking[lacking > 0].astype(float)),
    ]
    short = is_poor | (lacking > 0)
    grades = np.where(is_poor | (service.swaths == 0), service.grade, Grade.SHORT_OF_SWATHS)
    return Shortfall(points[short], grades[short], areas[short], float(areas[forgiven].sum()), needs)


def _patches(lines: Sequence[PlannedLine]) -> Floats:
    """The area that may fall short under each line."""
    return np.array([TOLERANCES.patch * line.length * line.width for line in lines])


def _beyond_patches(serves: Flags, areas: Floats, lines: Sequence[PlannedLine]) -> Flags:
    """The points of those lines that would mend more than a patch. `serves` is (points, lines)."""
    mended = np.array([areas[column].sum() for column in serves.T])
    return np.asarray(serves[:, mended > _patches(lines)].any(axis=1))


def _sample(cells: Ints) -> tuple[Ints, float]:
    """Some of them, and how many each stands for. At random, since every nth could fall in step with the lines."""
    tried = np.random.default_rng(0).permutation(cells)[:_MOST_CELLS]
    return tried, len(cells) / max(len(tried), 1)


def _suspects(coverage: Coverage, simulation: Simulation) -> tuple[Points, Floats]:
    """The cells in the area that the simulation marked, and the points that find gaps thinner than a cell."""
    lattice, marked = simulation.lattice, np.zeros(0, np.intp)
    for rows, columns in simulation.flaws.values():
        marked = np.append(marked, rows * lattice.columns + columns)
    tried, weight = _sample(np.flatnonzero(np.isin(simulation.rows * lattice.columns + simulation.columns, marked)))
    probes = coverage.probes(lattice)
    rows, columns = lattice.index(probes)
    probes = probes[np.isin(rows * lattice.columns + columns, marked)]
    areas = np.full(len(tried), lattice.cell**2 * weight)
    centres = lattice.centre(simulation.rows[tried], simulation.columns[tried])
    return np.append(centres, probes), np.append(areas, np.zeros(len(probes)))


def _in_slivers(coverage: Coverage, points: Points) -> Flags:
    """Whether ground that enough swaths see lies close by on two opposite sides, or the area ends on one of them."""
    found, area = np.zeros(len(points), bool), coverage.site.area
    shapely.prepare(area)
    for step in TOLERANCES.gap_m * np.exp(1j * np.radians([0, 45, 90, 135])):
        sides = np.array([points + step, points - step])
        seen = (coverage.serve(sides.ravel()).swaths >= coverage.min_swaths).reshape(sides.shape)
        outside = ~shapely.contains_xy(area, sides.real, sides.imag)
        found |= seen.any(axis=0) & (seen | outside).all(axis=0)
    return found


def _near(line: PlannedLine, coverage: Coverage, points: Points, chosen: Flags) -> Ints:
    """Those of the chosen points that the line may sweep. None for a cross line, which answers for no ground."""
    reach = (line.line.altitude_m - coverage.site.terrain.lowest) * np.tan(line.swath.half_angle)
    band = line.shape.buffer(1.1 * reach + TOLERANCES.line_end_s * line.speed)
    indices = np.flatnonzero(chosen & line.swath.is_survey)
    return indices[shapely.contains_xy(band, points[indices].real, points[indices].imag)]


def shadow_needs(
    plan: Plan, coverage: Coverage, simulation: Simulation, lines: Sequence[PlannedLine]
) -> tuple[float, Needs]:
    """The area that the terrain hid from the flight and would not hide from the plan, and the lines that see it."""
    tried, weight = _sample(np.flatnonzero(simulation.scan.shadow))
    lattice = simulation.lattice
    centres = lattice.centre(simulation.rows[tried], simulation.columns[tried])
    sees = np.zeros((len(tried), len(lines)), bool)
    for column, line in enumerate(lines):
        near = _near(line, coverage, centres, np.ones(len(tried), bool))
        scanning = Scanning(plan.spec.sensor, [reflown_swath(line)], coverage.site, lattice.cell)
        sees[near, column] = scanning.local(centres[near]).single_density > 0
    areas = np.full(len(tried), lattice.cell**2 * weight)
    counts = _beyond_patches(sees, areas, lines)
    # The edge of a shadow moves with the least drift, so a patch of it may stay.
    needs = Needs(sees[counts], np.ones(counts.sum()), areas[counts] / float(np.median(_patches(lines))), 1.0)
    return float(areas[counts].sum()), needs


def density_needs(plan: Plan, coverage: Coverage, delivery: Delivery, lines: Sequence[PlannedLine]) -> list[Needs]:
    """With all-swaths: the pulses that the thin cells lack, and those that each line would add."""
    required = plan.spec.requirements
    limit = (required.min_density or 0) * (1 - DELIVERY_SLACK)
    tried, weight = _sample(np.flatnonzero(delivery.density < limit))
    centres, density = delivery.centres[tried], delivery.density[tried]
    gains = np.zeros((len(tried), len(lines)), np.float32)
    for column, line in enumerate(lines):
        near = _near(line, coverage, centres, np.ones(len(tried), bool))
        scanning = Scanning(plan.spec.sensor, [reflown_swath(line)], coverage.site, delivery.lattice.cell)
        gains[near, column] = scanning.landed(centres[near])[0]
    shares = delivery.weight[tried] / delivery.weight.sum() * weight
    starved = delivery.in_sight[tried] & (density < limit / 2)
    return [
        Needs(gains, limit - density, shares, 1 - required.density_share),
        Needs(gains[starved], limit / 2 - density[starved]),
    ]
