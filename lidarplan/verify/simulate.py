"""The full flight over the terrain: the verdict, with maps and figures of what the survey will deliver."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.errors import CheckError
from lidarplan.plan import Clearance, Delivered, Plan
from lidarplan.progress import Progress, silent
from lidarplan.site.frame import Frame
from lidarplan.site.site import Site
from lidarplan.spec.values.section import Section
from lidarplan.verify.check import Check, check_plan
from lidarplan.verify.coverage import Coverage, Grade
from lidarplan.verify.delivery import DELIVERY_SLACK, deliver
from lidarplan.verify.lattice import Lattice, in_area
from lidarplan.verify.left_out import as_planned
from lidarplan.verify.path.records import shape_faults
from lidarplan.verify.scanning.scan import Scan, Scanning, Values
from lidarplan.verify.swath import Swath, plan_swaths
from lidarplan.verify.track import place

MOST_CELLS = 2_000_000
_TRIED = 200
"""Points from which the least overlap is sought."""
MOST_ACROSS = 30_000
"""Cells along a side of the maps, which are nearly empty for a corridor."""


class Spread(Section):
    """Of a density over the area, in pulses per m². Ground that gets no pulse counts as 0."""

    minimum: float
    percentile_5: float
    mean: float


class Findings(Section):
    """The verdict and its figures: what verify.json holds."""

    passed: bool
    faults: list[str]
    warnings: list[str]
    cell_m: float
    covered_share: float
    """Of the area, reached by a survey line's rays."""
    shadow_m2: float
    nominal_density: Spread
    """The mean over a swath as wide as on the point's lowest ground. With one-swath, min_density is held to this."""
    single_swath_density: Spread
    total_density: Spread
    thin_share: float | None
    """Of the area, whose single-swath density is below requirements.min_density."""
    least_overlap: float | None
    """Null where some ground is under no swath."""
    widest_gap_along_m: float | None
    widest_gap_across_m: float | None
    clearance: Clearance | None
    delivered: Delivered | None = None


@dataclass(frozen=True, eq=False)
class Simulation:
    """The arrays are (n,), for the cells of `lattice` whose centre is in the area."""

    findings: Findings
    frame: Frame
    lattice: Lattice
    rows: Ints
    columns: Ints
    scan: Scan
    nominal_density: Values
    flaws: dict[Grade, tuple[Ints, Ints]]
    """The rows and columns of the cells in which each grade is the worst, cells on the outline included."""


def simulate(plan: Plan, site: Site, progress: Progress = silent) -> Simulation:
    """Raises CheckError only for a plan too broken to fly at all; other faults are among the findings."""
    if faults := list(shape_faults(plan, site.frame)):
        raise CheckError(" ".join(faults), "Make the plan again with `lidarplan run`.")
    progress("Checking the plan", 0, 1)
    return simulate_swaths(plan, site, plan_swaths(plan, site.frame), check_plan(plan, site), progress)


def simulate_swaths(
    plan: Plan,
    site: Site,
    swaths: Sequence[Swath],
    check: Check,
    progress: Progress = silent,
    eased: Plan | None = None,
) -> Simulation:
    """Of any swaths, planned or flown, with the verdict that was reached on them.

    The limits of `eased` take the place of the plan's in marking the flaws.
    """
    site, required, plan = as_planned(plan, site), plan.spec.requirements.min_density, eased or plan
    coverage = Coverage(plan, site, swaths)
    west, south, east, north = site.area.bounds
    finest = max((site.area.area / MOST_CELLS) ** 0.5, max(east - west, north - south) / MOST_ACROSS)
    lattice = Lattice.over(site, max(coverage.cell(per_swath=40, per_side=300), finest))
    rows, columns = lattice.cells(site)
    centres = lattice.centre(rows, columns)
    nominal, flaws, least_overlap = _grade_cells(plan, coverage, lattice, centres)
    scan = Scanning(plan.spec.sensor, swaths, site, lattice.cell).local(centres, progress)

    single, cells = scan.single_density, max(len(rows), 1)
    covered = single > 0
    thin_share = float((single < required).sum() / cells) if required else None
    thin_in_sight = float((covered & (single < required)).sum() / cells) if required else None
    shadow = float(scan.shadow.sum() / cells * site.area.area)
    findings = Findings(
        passed=not check.faults,
        faults=check.faults,
        warnings=[
            *_changed_inputs(plan, site),
            *check.warnings,
            *_warnings(coverage, centres[scan.shadow], shadow, thin_in_sight, required),
        ],
        cell_m=round(lattice.cell, 3),
        covered_share=round(float(covered.sum() / cells), 7),
        shadow_m2=round(shadow, 1),
        nominal_density=_spread(nominal),
        single_swath_density=_spread(single),
        total_density=_spread(scan.total_density),
        thin_share=thin_share and round(thin_share, 7),
        least_overlap=None if Grade.UNSEEN in flaws else round(least_overlap, 4),
        widest_gap_along_m=round(float(scan.gap_along[covered].max()), 3) if covered.any() else None,
        widest_gap_across_m=round(float(scan.gap_across[covered].max()), 3) if covered.any() else None,
        clearance=check.clearance,
        delivered=check.delivered,
    )
    return Simulation(findings, site.frame, lattice, rows, columns, scan, nominal, flaws)


def _grade_cells(
    plan: Plan, coverage: Coverage, lattice: Lattice, centres: Points
) -> tuple[Values, dict[Grade, tuple[Ints, Ints]], float]:
    """The cells' nominal density, the flaws, and the least overlap."""
    points = np.concatenate([centres, coverage.probes(lattice)])
    service = coverage.serve(points)
    grades = service.grade.copy()
    grades[: len(centres)] = np.minimum(grades[: len(centres)], _delivered_grades(plan, coverage, centres))
    flawed = np.flatnonzero(grades != Grade.GOOD)
    flawed = flawed[np.argsort(grades[flawed], kind="stable")]
    rows, columns = lattice.index(points[flawed])
    worst = np.unique(rows * lattice.columns + columns, return_index=True)[1]
    rows, columns, grades = rows[worst], columns[worst], grades[flawed][worst]
    flaws = {Grade(one): (rows[grades == one], columns[grades == one]) for one in np.unique(grades).tolist()}
    least = _least_overlap(coverage, points, service.overlap, lattice.cell)
    return service.density[: len(centres)].astype(np.float32), flaws, least


def _delivered_grades(plan: Plan, coverage: Coverage, points: Points) -> Ints:
    """With all-swaths, marks the points whose cell is among those that miss the density."""
    required, grades = plan.spec.requirements, np.full(len(points), Grade.GOOD)
    if required.density_from == "all-swaths" and required.min_density and (delivery := deliver(plan, coverage)):
        limit = required.min_density * (1 - DELIVERY_SLACK)
        is_short = delivery.reached_by(required.density_share) < limit
        thin = delivery.density < limit if is_short else delivery.in_sight & (delivery.density < limit / 2)
        grades[delivery.holds(thin, points)] = Grade.SHORT_OF_DENSITY
    return grades


def _least_overlap(coverage: Coverage, points: Points, overlap: Floats, step: float) -> float:
    """Closes in from the worst cells, since the seam between two swaths passes between the cells' centres."""
    around = np.add.outer([-1, 0, 1], [-1j, 0, 1j]).ravel()
    least = float(overlap.min())
    for _ in range(5):
        step /= 3
        worst = np.argpartition(overlap, _TRIED)[:_TRIED] if len(overlap) > _TRIED else slice(None)
        near = np.add.outer(points[worst], step * around).ravel()
        points = near[in_area(coverage.site, near)]
        overlap = coverage.serve(points).overlap
        least = float(overlap.min(initial=least))
    return least


def _changed_inputs(plan: Plan, site: Site) -> Iterator[str]:
    planned = {file.path: file.sha256 for file in plan.inputs}
    for path in sorted(planned.keys() | site.inputs.keys()):
        if path not in site.inputs:
            yield f"The plan was made from {path}, which was not read this time."
        elif path not in planned:
            yield f"{path} was read this time, but the plan was made without it."
        elif planned[path] != site.inputs[path]:
            yield f"{path} has changed since the plan was made. These findings are for the file as it is now."


def _warnings(
    coverage: Coverage, hidden: Points, shadow: float, thin: float | None, required: float | None
) -> Iterator[str]:
    if shadow:
        example = place(coverage.site.frame, hidden[len(hidden) // 2])
        yield (
            f"The terrain hides {shadow:,.0f} m² of the area from every survey line, as at {example}. "
            "More overlap, a narrower half angle or another heading may reach it."
        )
    if thin and coverage.min_density:
        yield (
            f"On {max(thin, 0.001):.1%} of the area no single swath gives {required:g} /m² locally: pulses "
            "thin out towards a swath's edge and on slopes that face away. The requirement is on the nominal density."
        )


def _spread(values: Values) -> Spread:
    if not values.size:
        return Spread(minimum=0, percentile_5=0, mean=0)
    least, fifth, mean = values.min(), np.percentile(values, 5), values.mean(dtype=float)
    return Spread(minimum=round(float(least), 3), percentile_5=round(float(fifth), 3), mean=round(float(mean), 3))
