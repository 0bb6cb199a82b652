"""How each line was flown, and how long the lines and the turns took."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.site.terrain import Terrain
from lidarplan.spec.values.section import Section
from lidarplan.verify.flown.passes import Pass
from lidarplan.verify.flown.planned import PlannedLine
from lidarplan.verify.flown.trails import Trail

_LANDED_S, _LANDED_M = 30.0, 1.0
"""An aircraft that stays within so many metres for so long has landed."""


class Extent(Section):
    minimum: float
    mean: float
    maximum: float


class FlownPass(Section):
    file: str
    start_s: float
    """On the file's clock."""
    time_s: float
    reversed: bool
    """Against the planned direction."""
    share: float
    """Of the line's length."""
    drift_m: Extent
    """To the right of the line, looking the way that it was flown."""
    above_plan_m: Extent
    height_m: Extent | None
    """Above the ground right beneath. Null where the DEM has none."""
    speed_mps: Extent
    """Over the ground."""
    start_speed_mps: float
    roll_deg: Extent | None
    """Positive with the right wing down."""


class FlownLine(Section):
    name: str
    share: float
    """Of its length, that some pass flew."""
    planned_speed_mps: float
    passes: list[FlownPass]


class FlownTimes(Section):
    lines: float
    turns: float
    """From each pass to the next, where the aircraft did not land and the track has no break."""
    tracks: float
    """All that the files hold."""


def flown_line(planned: PlannedLine, passes: Sequence[Pass], files: Sequence[str], terrain: Terrain) -> FlownLine:
    own = [one for one in passes if one.planned is planned]
    flown, reached = 0.0, 0.0
    for start, end in sorted(sorted(one.span) for one in own):
        flown += max(end - max(start, reached), 0)
        reached = max(reached, end)
    return FlownLine(
        name=planned.line.name,
        share=round(flown / planned.length, 3),
        planned_speed_mps=round(planned.speed, 2),
        passes=[_flown_pass(one, files, terrain) for one in own],
    )


def _flown_pass(one: Pass, files: Sequence[str], terrain: Terrain) -> FlownPass:
    fixes, (start, end) = one.trail.only(one.fixes), one.period
    heights = fixes.altitudes - terrain.surface(fixes.points)
    # The velocities at the first and the last fixes reach back into the turns.
    inner = one.fixes[2:-2] if len(one.fixes) > 6 else one.fixes
    speeds = np.asarray(abs(one.trail.velocities[inner]), float)
    before, after = one.trail.at(np.array([start - 0.25, start + 0.25]))
    start_speed = abs(after - before) / 0.5 if start - 0.25 >= one.trail.times[0] else speeds[0]
    return FlownPass(
        file=files[fixes.log[0]],
        start_s=round(start, 2),
        time_s=round(end - start, 2),
        reversed=one.way < 0,
        share=round(one.share, 3),
        drift_m=_extent(-one.left if one.way > 0 else one.left),
        above_plan_m=_extent(fixes.altitudes - one.planned.altitude(one.stations)),
        height_m=_extent(heights) if np.isfinite(heights).any() else None,
        speed_mps=_extent(speeds, mean=one.share * one.planned.length / (end - start)),
        start_speed_mps=round(float(start_speed), 2),
        roll_deg=_extent((np.degrees(fixes.roll) + 180) % 360 - 180) if np.isfinite(fixes.roll).any() else None,
    )


def _extent(values: Floats, mean: float | None = None) -> Extent:
    figures = np.nanmin(values), np.nanmean(values) if mean is None else mean, np.nanmax(values)
    least, middle, most = (round(float(figure), 2) + 0.0 for figure in figures)
    return Extent(minimum=min(least, middle), mean=middle, maximum=max(most, middle))


def turns(passes: Sequence[Pass]) -> Iterator[tuple[Pass, Pass]]:
    """The passes that the aircraft flew one after the other without landing."""
    for before, after in pairwise(passes):
        if before.trail is after.trail:
            between = before.trail.only(slice(before.fixes[-1], max(after.fixes[0], before.fixes[-1]) + 1))
            later = between.times + _LANDED_S
            moved = abs(between.at(later) - between.points)[later <= between.times[-1]]
            if not (moved < _LANDED_M).any():
                yield before, after


def flown_times(passes: Sequence[Pass], trails: Sequence[Trail]) -> FlownTimes:
    return FlownTimes(
        lines=round(sum(one.period[1] - one.period[0] for one in passes), 1),
        turns=round(sum(max(after.period[0] - before.period[1], 0) for before, after in turns(passes)), 1),
        tracks=round(sum(float(np.ptp(trail.times)) for trail in trails), 1),
    )
