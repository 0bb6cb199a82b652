"""From a tally's columns and rows to lines, each with the ground that it answers for."""

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.flight.line import Line, LineSettings, Section, Strip
from lidarplan.layout.delivered.level.footprints import ROUNDING
from lidarplan.layout.delivered.level.tally import Laid, Tally
from lidarplan.layout.extents import MIN_LENGTH


def lines_of(tally: Tally, settings: LineSettings) -> list[Line]:
    """In their order across the block. Each cell falls to the line that sees it most steeply."""
    ground = tally.ground
    steepest = np.full(ground.touched.shape, np.inf, np.float32)
    for laid in tally.lines:
        np.minimum(steepest[laid.cells], _slants(tally, laid), out=steepest[laid.cells])
    delivered = tally.demand.reached(tally.density[ground.inside])
    scanner, rows_of_height = tally.scan.scanner, tally.scan.height / ground.row_length
    least_extra = max(scanner.skew * rows_of_height, (MIN_LENGTH / ground.row_length - 1) / 2)
    extra = least_extra + scanner.look_ahead * rows_of_height

    lines = []
    for laid in tally.lines:
        slants = _slants(tally, laid)
        own = np.isfinite(slants) & (slants == steepest[laid.cells])
        highest = float(ground.high[laid.cells][own].max(initial=laid.lowest))
        # Single precision must not show as a broken limit.
        relief = min(highest - laid.lowest, tally.scan.max_relief)
        height = laid.altitude - laid.lowest
        widest_slant = (1 - tally.demand.overlap) * scanner.tangent
        slant = min(float(slants[own].max(initial=ROUNDING)), widest_slant)
        columns = np.flatnonzero(own.any(axis=1)) - len(own) // 2 if own.any() else np.zeros(1)
        right, left = float(columns[0]) * ground.column_width, float(columns[-1] + 1) * ground.column_width

        before, after = (extra if runs_on else least_extra for runs_on in laid.runs_on)
        first, last = laid.span.start - before, laid.span.stop + after
        switches = (np.flatnonzero(np.diff(laid.rows[laid.span])) + 1 + before).reshape(-1, 2)
        gaps = tuple(map(tuple, ((switches + np.array([extra, -extra])) * ground.row_length).tolist()))
        sections = (Section(height, relief, 2 * slant * (height - relief)),)
        strip = Strip(
            left - right,
            laid.lowest,
            laid.lowest + relief,
            sections,
            gaps,
            aside=(left + right) / 2,
            delivered=delivered,
        )
        start, end = (complex(ground.place(laid.column, row)) for row in (first, last))
        lines.append(Line.level(start, end, laid.altitude, strip, settings))
    return lines


def _slants(tally: Tally, laid: Laid) -> Floats:
    """The tangent of the angle from the nadir to each cell's further edge; infinite where the line does not serve."""
    offsets = np.arange(len(laid.served)) - len(laid.served) // 2
    aside = (np.maximum(offsets + 1, -offsets) * tally.ground.column_width).astype(np.float32)
    headroom = np.maximum(laid.altitude - tally.ground.high[laid.cells], ROUNDING)
    return np.where(laid.served & laid.rows, aside[:, None] / headroom, np.float32(np.inf))
