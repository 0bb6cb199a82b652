"""What level lines give the true cells of a block, and how much of each line is needed."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from lidarplan.arrays import Flags, Floats
from lidarplan.layout.delivered.demand import Demand
from lidarplan.layout.delivered.level.footprints import LevelScan
from lidarplan.layout.delivered.level.ground import Ground

CELLS_FOR_A_ROW = (0.0, 0.15, 0.3, 0.6, 1.0)
"""What may fall short for each row that is cut from a line, in shares of its swath: the cheapest cuts come first."""


@dataclass(eq=False)
class Laid:
    """A line on a column's edge. Its arrays are shaped (cells across, rows), and hold the block's cells only."""

    column: int
    altitude: float
    lowest: float
    density: Floats
    seen: Flags
    served: Flags
    rows: Flags
    """Those in which the laser is on."""
    runs_on: tuple[bool, ...] = (True, True)
    """Whether it goes on past its first row and its last, until the pulses ahead and behind have all landed."""

    @property
    def cells(self) -> slice:
        return slice(self.column - len(self.seen) // 2, self.column + len(self.seen) // 2)

    @property
    def span(self) -> slice:
        """From its first row to its last."""
        on = np.flatnonzero(self.rows)
        return slice(int(on[0]), int(on[-1]) + 1)


class Tally:
    """What the lines so far give each cell of a block."""

    def __init__(self, ground: Ground, scan: LevelScan, demand: Demand, cell_columns: int) -> None:
        """`cell_columns` make up a cell of those that the density is defined in."""
        self.ground, self.scan, self.demand, self._cell_columns = ground, scan, demand, cell_columns
        self.lines: list[Laid] = []
        self.density = np.zeros_like(ground.low)
        self._seen, self._served = np.zeros((2, *ground.touched.shape), np.int8)

    def line_at(self, column: int, altitude: float, lowest: float, rows: Flags) -> Laid:
        found = self.scan.footprints(self.ground, np.array([column]), np.array([altitude]), np.array([lowest]))
        half = len(found.seen) // 2
        touched = self.ground.touched[column - half : column + half]
        seen, served = found.seen[:, 0] & touched, found.served[:, 0] & touched
        return Laid(column, altitude, lowest, found.density[:, 0] * touched, seen, served, rows)

    def add(self, line: Laid) -> None:
        own = replace(line, rows=np.zeros_like(line.rows))
        self._switch(own, line.rows)
        self.lines = sorted([*self.lines, own], key=lambda line: line.column)

    @property
    def wanting(self) -> Flags:
        """The cells that lack what every one must have."""
        lacking = (self._served < 1) | (self._seen < self.demand.swaths) | (self.density < self.demand.least_density)
        return np.asarray(lacking & self.ground.touched)

    @property
    def short(self) -> Flags:
        return np.asarray(self.ground.inside & (self.density < self.demand.density))

    @property
    def spare(self) -> int:
        """How many more cells may fall short of the density; negative where too many do."""
        inside, short = self.ground.inside, int(np.count_nonzero(self.short))
        if (size := self._cell_columns) > 1:  # A thin stripe spoils the whole width of the cells that it runs through.
            sums, counts = (np.cumsum(values, axis=0, dtype=float) for values in (self.density * inside, inside))
            sums, counts = sums[size:] - sums[:-size], counts[size:] - counts[:-size]
            by_column = (counts * (sums < self.demand.density * counts - 1e-6)).sum(axis=1)
            # The cells may begin at any column.
            short = max(short, *(int(by_column[first::size].sum()) for first in range(size)))
        return int(self.demand.short_share * np.count_nonzero(inside)) - short

    def trim(self, turn_rows: float) -> None:
        """Cuts the lines' ends, and drops whole lines, while enough cells keep the density.

        Each line first keeps its own strip, so that no neighbour has to stay on in its place.
        """
        spare, own_rows = self.spare, self._own_rows()
        shares = CELLS_FOR_A_ROW if self.demand.density else CELLS_FOR_A_ROW[:1]
        for number, share in enumerate((0.0, *shares)):
            for line, own in zip(self.lines, own_rows, strict=True):
                is_needed, lost = self._loss(line)
                if number == 0:
                    is_needed |= own & line.rows
                row_price = share * len(line.seen) / 2 + 1e-3
                first, last, gain = _best_run(np.where(is_needed, 1e9, lost) - row_price)
                rows = np.zeros_like(line.rows)
                if gain > turn_rows * row_price:
                    rows[first:last] = line.rows[first:last]
                if (cost := int(lost[~rows].sum())) <= spare:
                    self._switch(line, rows)
                    spare -= cost
        self.lines = [line for line in self.lines if line.rows.any()]

    def open_gaps(self, least_rows: int) -> None:
        """Switches the laser off over holes and bays of at least this length, where nothing is lost by it."""
        for line, own in zip(self.lines, self._own_rows(), strict=True):
            is_needed, lost = self._loss(line)
            kept = np.flatnonzero(line.rows & (is_needed | own | (lost > 0)))
            rows = line.rows.copy()
            for before in np.flatnonzero(np.diff(kept) > least_rows).tolist():
                rows[kept[before] + 1 : kept[before + 1]] = False
            self._switch(line, rows)

    def stop_short(self, rows_ahead: int) -> None:
        """Ends lines without running on, where the block can spare half of their pulses in the last `rows_ahead`."""
        spare, demand = self.spare, self.demand
        for line in self.lines:
            span, runs_on = line.span, []
            if span.stop - span.start < 2 * rows_ahead:
                continue
            for rows in slice(span.start, span.start + rows_ahead), slice(span.stop - rows_ahead, span.stop):
                total, own = self.density[line.cells, rows], line.density[:, rows] * line.rows[rows]
                rest = total - own / 2
                falls_short = (total >= demand.density) & (rest < demand.density)
                lost = int(np.count_nonzero(falls_short & self.ground.inside[line.cells, rows]))
                runs_on.append(bool(lost > spare or (rest[own > 0] < demand.least_density).any()))
                if not runs_on[-1]:
                    total[:], spare = rest, spare - lost
            line.runs_on = tuple(runs_on)

    def _own_rows(self) -> list[Flags]:
        """For each line, the rows in which some of the block lies nearer to it than to its neighbours."""
        columns = np.array([line.column for line in self.lines])
        edges = [0, *((columns[1:] + columns[:-1]) // 2).tolist(), len(self.ground.touched)]
        return [np.asarray(self.ground.touched[first:last].any(axis=0)) for first, last in pairwise(edges)]

    def _loss(self, line: Laid) -> tuple[Flags, Floats]:
        """For each row: whether the block cannot do without the line, and the cells that would fall short without."""
        demand, cells = self.demand, line.cells
        is_needed = (line.served & (self._served[cells] == 1)) | (line.seen & (self._seen[cells] <= demand.swaths))
        lost = np.zeros(len(line.rows))
        if demand.density:
            total = self.density[cells]
            rest = total - line.density
            is_needed |= (line.density > 0) & (rest < demand.least_density)
            lost += ((total >= demand.density) & (rest < demand.density) & self.ground.inside[cells]).sum(axis=0)
        return is_needed.any(axis=0) & line.rows, lost * line.rows

    def _switch(self, line: Laid, rows: Flags) -> None:
        changed = np.flatnonzero(rows != line.rows)
        if changed.size:
            part = slice(changed[0], changed[-1] + 1)
            change = rows[part].astype(np.int8) - line.rows[part]
            self.density[line.cells, part] += line.density[:, part] * change
            self._seen[line.cells, part] += line.seen[:, part] * change
            self._served[line.cells, part] += line.served[:, part] * change
            line.rows = rows


def _best_run(worth: Floats) -> tuple[int, int, float]:
    """The first entry of the run with the greatest sum, the one after its last, and that sum.

    >>> _best_run(np.array([-1.0, 3, -1, 2, -5, 1]))
    (1, 4, 4.0)
    """
    sums = np.concatenate([[0.0], np.cumsum(worth)])
    last = int((sums - np.minimum.accumulate(sums)).argmax())
    first = int(sums[: last + 1].argmin())
    return first, last, float(sums[last] - sums[first])
