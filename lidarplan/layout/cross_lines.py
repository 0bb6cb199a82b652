"""Tie lines that between them cross every survey line of a block."""

import math
from dataclasses import replace

import numpy as np

from lidarplan.arrays import Flags, Floats, Ints
from lidarplan.flight.line import Line
from lidarplan.flight.vehicles.connect import Connector
from lidarplan.layout.layout import rounded_down

SLANTS = np.tan(np.radians([0, 10, -10, 20, -20, 30, -30, 45, -45]))
PLACES = 96


def with_cross_lines(
    lines: list[Line], count: int, connector: Connector, headroom: float, altitude_step: float | None
) -> list[Line] | None:
    """One block's lines and `count` cross lines; None where the zones leave no room for them.

    The cross lines are spread evenly and square to the lines where that crosses them all. Otherwise they are moved
    and slanted, and a survey line that still falls short is lengthened to the nearest.
    """
    origin, along = lines[0].start, lines[0].track
    ends = (np.array([[line.start, line.end] for line in lines]) - origin) / along
    half_width = np.array([line.width for line in lines]) / 2
    # A crossing at a line's very end would tie nothing together.
    inset = np.minimum(half_width, (ends[:, 1] - ends[:, 0]).real / 4)
    across = ends[:, 0].imag

    best: tuple[float, list[Line]] | None = None
    for slant in SLANTS:
        first, last = ends[:, 0].real + inset - slant * across, ends[:, 1].real - inset - slant * across
        places = np.linspace(first.min(), last.max(), max(PLACES, 4 * count))
        # How far each line (column) falls short of each place (row); negative before its start.
        short = places[:, None] - np.clip(places[:, None], first, last)
        crossed = np.abs(short) <= np.abs(short).min(axis=1, keepdims=True)
        sides = (
            np.where(crossed, across - half_width, np.inf).min(1),
            np.where(crossed, across + half_width, -np.inf).max(1),
        )
        a, b = (origin + (places + (slant + 1j) * side) * along for side in sides)
        run_in = (b - a) / np.abs(b - a) * (connector.air.run_in * connector.air.speed)
        chosen = _choose(np.abs(short), connector.keep_out.crossed(a - run_in, b + run_in), count)

        nearest = np.abs(short[chosen]).argmin(axis=0)
        lacking = short[chosen[nearest], np.arange(len(lines))]
        lengthened = [
            replace(line, start=line.start + min(lack, 0) * along, end=line.end + max(lack, 0) * along)
            for line, lack in zip(lines, lacking.tolist(), strict=True)
        ]
        ties = []
        for number, place in enumerate(chosen):
            own = (nearest == number) | crossed[place]
            span = np.array([(across - half_width)[own].min(), (across + half_width)[own].max()])
            start, end = (origin + (places[place] + (slant + 1j) * span) * along).tolist()
            tied = [lines[index] for index in np.flatnonzero(own)]
            ties.append(_cross_line(start, end, tied, -1 - number, connector, headroom, altitude_step))
        if all(math.isfinite(tie.altitude) for tie in ties):
            if not lacking.any():
                return [*lines, *ties]
            if best is None or np.abs(lacking).sum() < best[0]:
                best = np.abs(lacking).sum(), [*lengthened, *ties]
    return best[1] if best else None


def _choose(short: Floats, barred: Flags, count: int) -> Ints:
    """Moves each cross line in turn from its even place to where the lines fall least short."""
    places = np.arange(len(short))
    even = ((np.arange(count) + 0.5) / count * len(short)).astype(np.intp)
    chosen = even.copy()
    for number in [*range(count)] * 3:
        others = np.delete(chosen, number)
        cost = np.minimum(short, short[others].min(axis=0, initial=np.inf)).sum(axis=1) + barred * 1e9
        cost[others] = np.inf
        chosen[number] = np.argmin(cost + 1e-3 * np.abs(places - even[number]))
    return chosen


def _cross_line(
    start: complex,
    end: complex,
    tied: list[Line],
    bundle: int,
    connector: Connector,
    headroom: float,
    step: float | None,
) -> Line:
    """As low as the lowest line that it ties, if that is safe along it and along one of its run-ins."""
    low, high = min(line.low for line in tied), max(line.high for line in tied)
    line = Line(start, end, 0.0, 0.0, low, high, tied[0].block, bundle, is_cross=True)
    air = connector.air
    levels = []
    for way in line, line.reversed():
        # A radius more at either end leaves room to turn.
        entry = way.entry(air).ahead(-air.radius)
        levels.append(connector.lowest_level(air.straight(entry, abs(way.end - entry.position) + air.radius)))
    altitude = max(min(levels), high + headroom, min(line.altitude for line in tied))
    return replace(line, altitude=-float(rounded_down(np.array(-altitude), step)))
