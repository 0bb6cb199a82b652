"""The pulses of all survey lines as they land, averaged over cells: what a client counts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from lidarplan.arrays import Flags, Floats, Ints, Points
from lidarplan.plan import Delivered, Plan
from lidarplan.site.frame import Frame
from lidarplan.verify.coverage import Coverage
from lidarplan.verify.lattice import Lattice
from lidarplan.verify.scanning.scan import Scanning
from lidarplan.verify.track import place

DELIVERY_SLACK = 0.02
"""The share by which a density may miss its limit, since it depends a little on where the cells happen to lie."""
WIDEST_CELL = 50.0
CELLS_PER_SWATH = 10
_MOST_CELLS_JUDGED, _MOST_CELLS_TOLD = 1_000_000, 25_000
"""Beyond so many the cells grow: sooner where no limit holds the figure, so that it does not slow each run."""
_SAMPLES, _MOST_SAMPLES = 3, 1_000_000
"""Along a cell's side; two where that would make more than so many in all."""
_FEWEST_SAMPLES = 400


@dataclass(frozen=True, eq=False)
class Delivery:
    """Arrays are (n,), for the cells that hold some of the area. Only their part within it counts."""

    lattice: Lattice
    cells: Ints
    """Each one's row times the lattice's columns, plus its column."""
    centres: Points
    density: Floats
    weight: Floats
    """The share of the cell that is in the area."""
    in_sight: Flags
    """At least half of the cell is in the area, and none of that is hidden from all the lines."""

    def reached_by(self, share: float) -> float:
        """The density that this share of the area reaches."""
        order = np.argsort(self.density)
        below = np.cumsum(self.weight[order]) / self.weight.sum()
        place = int(np.searchsorted(below, 1 - share, side="right"))
        return float(self.density[order[min(place, len(order) - 1)]])

    def share_with(self, density: float) -> float:
        return float(np.average(self.density >= density, weights=self.weight))

    def holds(self, chosen: Flags, points: Points) -> Flags:
        """Whether each point lies in one of the chosen cells."""
        rows, columns = self.lattice.index(points)
        return np.isin(rows * self.lattice.columns + columns, self.cells[chosen])

    def summary(self, plan: Plan) -> Delivered:
        required = plan.spec.requirements
        return Delivered(
            cell_m=round(self.lattice.cell, 3),
            density=round(self.reached_by(required.density_share), 3),
            mean_density=round(float(np.average(self.density, weights=self.weight)), 3),
            least_density=round(float(self.density[self.in_sight].min()), 3) if self.in_sight.any() else None,
            share_reached=required.min_density and round(self.share_with(required.min_density), 4),
        )


def deliver(plan: Plan, coverage: Coverage) -> Delivery | None:
    """None for an area too thin to hold a sample."""
    site = coverage.site
    cell = min(coverage.swath_width() / CELLS_PER_SWATH, WIDEST_CELL)
    is_judged = plan.spec.requirements.density_from == "all-swaths"
    cell = max(cell, (site.area.area / (_MOST_CELLS_JUDGED if is_judged else _MOST_CELLS_TOLD)) ** 0.5)
    cells = site.area.area / cell**2
    parts = max(ceil((_FEWEST_SAMPLES / cells) ** 0.5), _SAMPLES) if cells * _SAMPLES**2 <= _MOST_SAMPLES else 2
    lattice = Lattice.over(site, cell)
    samples = replace(lattice, cell=cell / parts, rows=lattice.rows * parts, columns=lattice.columns * parts)
    rows, columns = samples.cells(site)
    if not len(rows):
        return None
    scanning = Scanning(plan.spec.sensor, coverage.swaths, site, max(samples.cell, cell / _SAMPLES))
    points = samples.centre(rows, columns)
    density, hidden = scanning.landed(points)
    numbers, owner, counts = np.unique(
        rows // parts * lattice.columns + columns // parts, return_inverse=True, return_counts=True
    )
    east, north, mean = (np.bincount(owner, values) / counts for values in (points.real, points.imag, density))
    weight = counts / parts**2
    in_sight = (np.bincount(owner, hidden) == 0) & (weight >= 0.5)
    return Delivery(lattice, numbers, east + 1j * north, mean, weight, in_sight)


def delivery_faults(plan: Plan, delivery: Delivery | None, frame: Frame) -> Iterator[str]:
    required = plan.spec.requirements
    if required.density_from != "all-swaths" or not required.min_density or delivery is None:
        return
    limit = required.min_density * (1 - DELIVERY_SLACK)
    if (reached := delivery.reached_by(required.density_share)) < limit:
        yield (
            f"All swaths together give {required.density_share:.0%} of the area only {reached:.4g} /m²: "
            f"requirements.min_density, {required.min_density:g} /m², is reached on "
            f"{delivery.share_with(required.min_density):.1%}."
        )
    visible = np.where(delivery.in_sight, delivery.density, np.inf)
    if visible.min() < limit / 2:
        yield (
            f"Ground in sight gets under half of requirements.min_density, {required.min_density:g} /m², from all "
            f"swaths together: down to {visible.min():.4g} /m² at {place(frame, delivery.centres[visible.argmin()])}."
        )
