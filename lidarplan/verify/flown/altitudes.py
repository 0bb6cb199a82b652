"""Puts a track's altitudes on the plan's datum, and explains a steady offset from the planned ones."""

from dataclasses import dataclass, replace

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.errors import InputError, Place
from lidarplan.plan import Plan
from lidarplan.site.geoid import datum_of
from lidarplan.site.site import Site
from lidarplan.text import FOOT
from lidarplan.verify.flown.tracks.recording import Recording, TrackDatum

LEAST_OFFSET = 3.0
"""Metres. A receiver without corrections is often this far off in height."""
_ON_THE_GROUND = 2.0
"""Metres above the take-off point."""
_CAUSES = {
    "plan": "That is just what the conversion added, so they may be on the plan's datum already: give",
    "sea-level": "That is the height of the geoid here, so they may be above sea level: give",
    "ellipsoid": "That is the height of the geoid here, so they may be above the ellipsoid: give",
    "take-off": "That is the height of the take-off point, so they may be above it: give",
}


@dataclass(frozen=True, eq=False)
class Altitudes:
    """The arrays are (n,), in metres on the plan's datum."""

    taken: Floats
    otherwise: dict[str, Floats]
    """What they would be if the file meant something else, by the advice to give in that case."""
    warnings: tuple[str, ...] = ()

    def offset_warning(self, fixes: Ints, planned: Floats, height: float) -> str | None:
        """For those fixes that are on lines, with the lines' altitudes there, and their height above the ground."""
        errors = self.taken[fixes] - planned
        lower, offset, upper = np.percentile(errors, [25, 50, 75])
        if abs(offset) < LEAST_OFFSET:
            return None
        told = f"on the lines its altitudes are {abs(offset):,.1f} m {'above' if offset > 0 else 'below'} the plan's."
        left = {advice: abs(np.median(other[fixes] - planned)) for advice, other in self.otherwise.items()}
        advice = min(left, key=lambda each: left[each])
        # What a pilot or an autopilot is off by comes on top of the datum's share.
        if left[advice] < min(abs(offset) / 3, LEAST_OFFSET + 0.02 * height):
            return f"{told} {advice}. The verdict is for the altitudes as they were taken."
        if upper - lower < abs(offset) / 2 and abs(offset) > 0.03 * height:
            return f"{told} If the flight was not, correct them with --track-offset={-offset:.1f}m."
        return None


def altitudes_of(
    name: str, recording: Recording, points: Points, plan: Plan, site: Site, stated: TrackDatum | None, offset: float
) -> Altitudes:
    """`stated` overrides what the file says that they are above."""
    datum, source, warnings = datum_of(plan.terrain.datum), stated or recording.datum, []
    if datum.kind == "unknown":
        if source == "ellipsoid":
            warnings.append(
                f"its heights are above the ellipsoid. To convert them, {datum.name} was taken for sea level."
            )
        datum = replace(datum, kind="sea level")
    places = recording.lon, recording.lat, recording.altitudes
    readings = {
        "plan": recording.altitudes,
        "sea-level": datum.from_sea_level(*places),
        "ellipsoid": datum.from_ellipsoid(*places),
    }
    if (take_off := _take_off_height(recording, points, plan, site)) is not None:
        readings["take-off"] = recording.altitudes + take_off
        if source == "take-off":
            warnings.append(f"its altitudes are above the take-off point, which was taken to be at {take_off:,.1f} m.")
    elif source == "take-off":
        raise InputError(
            "Its altitudes are above the take-off point, whose height is not known.",
            "Give that height, as in --track-datum plan --track-offset 260m.",
            place=Place(name),
        )

    # Where the plan's datum is one of the others, that one's advice names the geoid, so it comes first.
    others = [other for other in ("sea-level", "ellipsoid", "take-off", "plan") if other in readings]
    otherwise = {f"{_CAUSES[other]} --track-datum {other}": readings[other] + offset for other in others}
    otherwise["They may be in feet: name their column alt_ft"] = (
        readings[source] + (FOOT - 1) * recording.altitudes + offset
    )
    return Altitudes(readings[source] + offset, otherwise, tuple(warnings))


def _take_off_height(recording: Recording, points: Points, plan: Plan, site: Site) -> float | None:
    """Of the ground where the track starts at 0 m, if the DEM has it, and otherwise of the plan's base."""
    if site.terrain.grids and abs(recording.altitudes[0]) < _ON_THE_GROUND:
        ground = float(site.terrain.surface(points[:1])[0])
        if np.isfinite(ground):
            return ground
    return plan.terrain.home_m
