"""Tie lines that between them cross every survey line of a block."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from lidarplan.arrays import Flags, Floats, Ints
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.leads import lengthened

SLANTS = np.tan(np.radians([0, 10, -10, 20, -20, 30, -30, 45, -45]))
PLACES = 96

Tie = Callable[[complex, complex, Sequence[Line], Vehicle, Airspace], Line | None]
"""Lays a line between two places that ties these lines together; None where there is no safe one."""


def with_cross_lines(
    lines: list[Line], count: int, lay: Tie, vehicle: Vehicle, airspace: Airspace
) -> list[Line] | None:
    """One block's lines and `count` cross lines; None where the zones leave no room for them.

    The cross lines are spread evenly and square to the lines where that crosses them all. Otherwise they are moved
    and slanted, and a survey line that still falls short is lengthened to the nearest.
    """
    origin, along = lines[0].start, lines[0].track
    ends = (np.array([[line.start, line.end] for line in lines]) - origin) / along
    half_width = np.array([line.strip.width for line in lines]) / 2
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
        run_in = (b - a) / np.abs(b - a) * vehicle.lead
        chosen = _choose(np.abs(short), airspace.keep_out.crossed(a - run_in, b + run_in), count)

        nearest = np.abs(short[chosen]).argmin(axis=0)
        lacking = short[chosen[nearest], np.arange(len(lines))]
        longer = [
            lengthened(line, vehicle, airspace, max(-lack, 0), max(lack, 0))
            for line, lack in zip(lines, lacking.tolist(), strict=True)
        ]
        ties = []
        for number, place in enumerate(chosen):
            own = (nearest == number) | crossed[place]
            span = np.array([(across - half_width)[own].min(), (across + half_width)[own].max()])
            start, end = (origin + (places[place] + (slant + 1j) * span) * along).tolist()
            tied = [lines[index] for index in np.flatnonzero(own)]
            tie = lay(start, end, tied, vehicle, airspace)
            ties.append(tie and replace(tie, block=lines[0].block, group=-1 - number, is_cross=True))
        found = [line for line in (*longer, *ties) if line and not _enters_zone(line, vehicle, airspace)]
        if len(found) == len(lines) + len(ties):
            if not lacking.any():
                return found
            if best is None or np.abs(lacking).sum() < best[0]:
                best = np.abs(lacking).sum(), found
    return best[1] if best else None


def _enters_zone(line: Line, vehicle: Vehicle, airspace: Airspace) -> bool:
    return bool(airspace.keep_out.zones) and not any(
        (flown := vehicle.fly(way)) and not airspace.keep_out.entered_by(flown.whole.track.points)
        for way in (line, line.reversed())
    )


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
