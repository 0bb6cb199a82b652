"""The verdict on a plan: quick enough to run before any plan is written."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import inf

from lidarplan.errors import safety_warning
from lidarplan.plan import Clearance, Delivered, Plan
from lidarplan.site.site import Site
from lidarplan.verify.coverage import Coverage, coverage_faults
from lidarplan.verify.delivery import deliver, delivery_faults
from lidarplan.verify.left_out import as_planned, left_out_warnings
from lidarplan.verify.path.clearance import lowest_passes
from lidarplan.verify.path.heights import highest_passes, unchecked_length
from lidarplan.verify.path.motion import motion_faults
from lidarplan.verify.path.records import line_faults, shape_faults, time_faults
from lidarplan.verify.path.route import away_from_base, jumps, long_straights, missing_calibrations, trespasses
from lidarplan.verify.track import SLACK, Track, flights, leg_tracks, place, run_in_tracks, to_position

MOST_OF_A_KIND = 6
CEILING_DOUBT = 0.004
"""The share of the ceiling, half a metre in 120, by which the DEM's surface may lie below our samples of it."""


@dataclass(frozen=True)
class Check:
    """A plan with a fault must not be flown."""

    faults: list[str]
    warnings: list[str]
    clearance: Clearance | None
    """None where the ground is unknown under the whole path."""
    delivered: Delivered | None = None


def check_plan(plan: Plan, site: Site) -> Check:
    """Holds the plan's path against the site and the limits of the plan's own spec."""
    if faults := list(shape_faults(plan, site.frame)):
        return Check(_first_few(faults), [], None)
    site, legs = as_planned(plan, site), leg_tracks(plan, site.frame)
    path = run_in_tracks(plan, site.frame) + legs
    heights, coverage = check_heights(plan, site, path), Coverage(plan, site)
    delivery = deliver(plan, coverage)
    faults = [
        *heights.faults,
        *_first_few(trespasses(path, site)),
        *_first_few(_path_faults(plan, site, path)),
        *_first_few(line_faults(plan, site.frame, legs)),
        *_first_few(time_faults(plan, legs)),
        *coverage_faults(coverage),
        *delivery_faults(plan, delivery, site.frame),
    ]
    warnings = [*heights.warnings, *left_out_warnings(site)]
    return Check(faults, warnings, heights.clearance, delivery.summary(plan) if delivery else None)


def _path_faults(plan: Plan, site: Site, path: Sequence[Track]) -> Iterator[str]:
    for flight in flights(path):
        # A jump would show as a wild turn too.
        yield from list(jumps(flight, site.frame)) or motion_faults(plan, flight, site.frame)
        yield from away_from_base(plan, flight, site.frame)
        yield from long_straights(plan, flight, site.frame)
    yield from missing_calibrations(plan, site.frame)


def check_heights(plan: Plan, site: Site, path: Sequence[Track]) -> Check:
    """Holds any tracks, planned or flown, against the clearance and the ceiling of the plan's spec."""
    aircraft, required, terrain = plan.spec.aircraft, plan.spec.clearance, site.terrain
    limit, margin = max(required - SLACK, 1e-9), aircraft.lateral_margin
    lowest = lowest_passes(path, terrain, margin, limit)
    highest = highest_passes(path, terrain, CEILING_DOUBT * (aircraft.ceiling or inf))
    faults = _first_few(
        f"The path passes {abs(low.height):.1f} m {'above' if low.height > 0 else 'below'} the ground within "
        f"{margin:g} m of {low.track.name}, at {place(site.frame, low.point)}"
        + (f"; it must stay {required:g} m above." if required else ".")
        for low in lowest
        if low.height < limit
    )
    faults += _first_few(
        f"The path comes {high.height:.1f} m above the ground on {high.track.name}, at "
        f"{place(site.frame, high.point)}; aircraft.ceiling is {aircraft.ceiling:g} m."
        for high in highest
        if aircraft.ceiling and high.height > aircraft.ceiling + SLACK
    )
    warnings = []
    if unchecked := round(unchecked_length(path, terrain), 1):
        warnings.append(
            f"Clearance{' and ceiling' if aircraft.ceiling else ''} went unchecked for "
            f"{max(unchecked / 1000, 0.01):.2f} km of the path, where the DEM has no heights. Give terrain.dem a "
            "wider DEM, or check that ground on a chart."
        )
    # The greatest height limits the lines over the area, but a pilot may have meant it for the whole flight.
    if not aircraft.ceiling and terrain.grids and highest and highest[0].height > aircraft.height.max + 1:
        warnings.append(
            f"The path comes {highest[0].height:.0f} m above the ground on {highest[0].track.name}, at "
            f"{place(site.frame, highest[0].point)}. The {aircraft.height.max:g} m of aircraft.height limits only the "
            "lines over the area: check that you may fly this high, or set aircraft.ceiling."
        )
    deepest = min((float(track.altitudes.min()) for track in path), default=0)
    if deepest < 0 and terrain.water_level is None:
        warnings.append(
            f"The path goes down to {deepest:.0f} m, below sea level. Over the sea it would be under water: set "
            "terrain.water_level: 0 m. If this is dry land, set terrain.water_level below its lowest ground."
        )
    clearance = None
    if lowest:
        clearance = Clearance(
            least_m=round(lowest[0].height, 3),
            position=to_position(site.frame, lowest[0].point),
            unchecked_m=unchecked,
            greatest_m=round(highest[0].height, 3) if highest else None,
            greatest_position=to_position(site.frame, highest[0].point) if highest else None,
        )
    return Check(faults, [safety_warning(warning) for warning in warnings], clearance)


def _first_few(faults: Iterable[str]) -> list[str]:
    """One slip can fault every leg, which would bury the other faults."""
    listed = list(faults)
    if len(listed) > MOST_OF_A_KIND + 1:
        listed[MOST_OF_A_KIND:] = [f"{len(listed) - MOST_OF_A_KIND} more faults like the last are not listed."]
    return listed
