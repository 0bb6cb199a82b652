"""The full flight over the terrain: the verdict, with maps and figures of what the survey will deliver."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lidarplan.arrays import Flags, Floats, Points
from lidarplan.errors import CheckError
from lidarplan.plan import Clearance, Plan
from lidarplan.progress import Progress, silent
from lidarplan.site.frame import Frame
from lidarplan.site.site import Site
from lidarplan.spec.values.section import Section
from lidarplan.verify.check import check_plan
from lidarplan.verify.coverage import Coverage, Grade
from lidarplan.verify.lattice import Lattice, in_area
from lidarplan.verify.records import shape_faults
from lidarplan.verify.scan import Raster, Scan, scan_area
from lidarplan.verify.track import place

MOST_CELLS = 4_000_000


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
    """The mean over a swath as wide as on the point's lowest ground. requirements.min_density is held to this."""
    single_swath_density: Spread
    total_density: Spread
    thin_share: float | None
    """Of the area, whose single-swath density is below requirements.min_density."""
    least_overlap: float | None
    """Null where some ground is under no swath."""
    widest_gap_along_m: float | None
    widest_gap_across_m: float | None
    clearance: Clearance | None


@dataclass(frozen=True, eq=False)
class Simulation:
    """Rasters have the shape of `lattice`, row 0 in the south. They mean something only where `inside` holds."""

    findings: Findings
    frame: Frame
    lattice: Lattice
    inside: Flags
    """The cells whose centre is in the area."""
    scan: Scan
    nominal_density: Raster
    grade: NDArray[np.uint8]
    """The worst `Grade` found in each cell, cells on the outline included."""


def simulate(plan: Plan, site: Site, progress: Progress = silent) -> Simulation:
    """Raises CheckError only for a plan too broken to fly at all; other faults are among the findings."""
    if faults := list(shape_faults(plan, site.frame)):
        raise CheckError(" ".join(faults), "Make the plan again with `lidarplan run`.")
    check, coverage = check_plan(plan, site), Coverage(plan, site)
    west, south, east, north = site.area.bounds
    finest = ((east - west) * (north - south) / MOST_CELLS) ** 0.5
    lattice = Lattice.over(site, max(coverage.cell(per_swath=40, per_side=300), finest))
    inside, nominal, grade, least_overlap = _grade_cells(coverage, lattice, progress)
    scan = scan_area(plan, site, lattice, inside, progress)

    single, cells = scan.single_density[inside], max(int(inside.sum()), 1)
    covered = scan.single_density > 0
    thin_share = float((single < coverage.min_density).sum() / cells) if coverage.min_density else None
    shadow = float(scan.shadow.sum() / cells * site.area.area)
    findings = Findings(
        passed=not check.faults,
        faults=check.faults,
        warnings=[
            *_changed_inputs(plan, site),
            *check.warnings,
            *_warnings(coverage, lattice, scan, shadow, thin_share),
        ],
        cell_m=round(lattice.cell, 3),
        covered_share=round(float(covered.sum() / cells), 7),
        shadow_m2=round(shadow, 1),
        nominal_density=_spread(nominal[inside]),
        single_swath_density=_spread(single),
        total_density=_spread(scan.total_density[inside]),
        thin_share=thin_share and round(thin_share, 7),
        least_overlap=None if (grade == Grade.UNSEEN).any() else round(least_overlap, 4),
        widest_gap_along_m=round(float(scan.gap_along[covered].max()), 3) if covered.any() else None,
        widest_gap_across_m=round(float(scan.gap_across[covered].max()), 3) if covered.any() else None,
        clearance=check.clearance,
    )
    return Simulation(findings, site.frame, lattice, inside, scan, nominal, grade)


def _grade_cells(
    coverage: Coverage, lattice: Lattice, progress: Progress
) -> tuple[Flags, Raster, NDArray[np.uint8], float]:
    """Which cells are in the area, their nominal density and grade, and the least overlap."""
    shape = lattice.rows, lattice.columns
    inside, nominal, grade = np.zeros(shape, bool), np.zeros(shape, np.float32), np.full(shape, Grade.GOOD, np.uint8)
    least = 1.0
    tiles = list(lattice.tiles(coverage.site))
    for done, tile in enumerate(tiles, 1):
        centres = lattice.centres(*tile)
        inside[tile] = own = in_area(coverage.site, centres)
        if own.any():
            service = coverage.serve(centres[own])
            nominal[tile][own], grade[tile][own] = service.density, service.grade
            least = min(least, _least_overlap(coverage, centres[own], service.overlap, lattice.cell))
        progress("Grading the area", done, len(tiles))
    for probes in coverage.probes(lattice):
        service = coverage.serve(probes)
        np.minimum.at(grade, lattice.index(probes), service.grade.astype(np.uint8))
        least = min(least, float(service.overlap.min()))
    return inside, nominal, grade, least


def _least_overlap(coverage: Coverage, points: Points, overlap: Floats, step: float) -> float:
    """Closes in from the worst cells, since the seam between two swaths passes between the cells' centres."""
    around = np.add.outer([-1, 0, 1], [-1j, 0, 1j]).ravel()
    for _ in range(5):
        step /= 3
        near = np.add.outer(points[np.argsort(overlap)[:8]], step * around).ravel()
        points = near[in_area(coverage.site, near)]
        overlap = coverage.serve(points).overlap
    return float(overlap.min())


def _changed_inputs(plan: Plan, site: Site) -> Iterator[str]:
    planned = {file.path: file.sha256 for file in plan.inputs}
    for path in sorted(planned.keys() | site.inputs.keys()):
        if path not in site.inputs:
            yield f"The plan was made from {path}, which was not read this time."
        elif path not in planned:
            yield f"{path} was read this time, but the plan was made without it."
        elif planned[path] != site.inputs[path]:
            yield f"{path} has changed since the plan was made. These findings are for the file as it is now."


def _warnings(coverage: Coverage, lattice: Lattice, scan: Scan, shadow: float, thin: float | None) -> Iterator[str]:
    if shadow:
        rows, columns = np.nonzero(scan.shadow)
        example = place(coverage.site.frame, lattice.centre(rows, columns)[len(rows) // 2])
        yield (
            f"The terrain hides {shadow:,.0f} m² of the area from every survey line, as at {example}. "
            "More overlap, a narrower half angle or another heading may reach it."
        )
    if thin:
        yield (
            f"On {max(thin, 0.001):.1%} of the area no single swath gives {coverage.min_density:g} /m² locally: pulses "
            "thin out towards a swath's edge and on slopes that face away. The requirement is held to the swath's mean."
        )


def _spread(values: Raster) -> Spread:
    if not values.size:
        return Spread(minimum=0, percentile_5=0, mean=0)
    least, fifth, mean = values.min(), np.percentile(values, 5), values.mean(dtype=float)
    return Spread(minimum=round(float(least), 3), percentile_5=round(float(fifth), 3), mean=round(float(mean), 3))
