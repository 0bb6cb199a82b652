"""Where the flight came too low or too high, or entered a zone. Flying again mends none of it, so these warn."""

from collections.abc import Iterator, Sequence

import numpy as np

from lidarplan.errors import safety_warning
from lidarplan.plan import Clearance, Plan
from lidarplan.site.site import Site
from lidarplan.verify.check import MOST_OF_A_KIND, check_heights
from lidarplan.verify.flown.figures import turns
from lidarplan.verify.flown.passes import Pass
from lidarplan.verify.flown.tolerances import TOLERANCES
from lidarplan.verify.flown.trails import Trail
from lidarplan.verify.path.route import trespasses
from lidarplan.verify.track import Track, describe


def flown_clearance(plan: Plan, site: Site, passes: Sequence[Pass]) -> Clearance | None:
    """Of the lines and the turns. Take-off and landing are below any clearance."""
    stretches = [(one.trail, one.fixes[0], one.fixes[-1]) for one in passes]
    stretches += [(before.trail, before.fixes[-1], after.fixes[0]) for before, after in turns(passes)]
    tracks = []
    for number, (trail, first, last) in enumerate(stretches):
        if last > first:
            # A fix a second is enough for this, and halves the work.
            kept = np.append(np.arange(first, last, max(round(1 / trail.interval), 1)), last)
            tracks.append(Track("the flight", number, trail.points[kept], trail.altitudes[kept], trail.times[kept]))
    return check_heights(plan, site, tracks).clearance if tracks else None


def safety_warnings(plan: Plan, site: Site, clearance: Clearance | None, trails: Sequence[Trail]) -> Iterator[str]:
    required, ceiling = plan.spec.clearance, plan.spec.aircraft.ceiling
    if clearance and clearance.least_m < max(required - TOLERANCES.height_m, 0):
        least = f"{abs(clearance.least_m):.1f} m {'above' if clearance.least_m > 0 else 'below'}"
        yield safety_warning(
            f"The track passes {least} the ground at {describe(clearance.position)}; the plan keeps {required:g} m."
        )
    if ceiling and clearance and clearance.greatest_position:
        greatest = clearance.greatest_m or 0
        if greatest > ceiling + TOLERANCES.height_m:
            yield safety_warning(
                f"The track comes {greatest:.1f} m above the ground at {describe(clearance.greatest_position)}; "
                f"aircraft.ceiling is {ceiling:g} m."
            )
    whole = [Track("the flown track", 0, trail.points, trail.altitudes, trail.times) for trail in trails]
    yield from map(safety_warning, list(trespasses(whole, site))[:MOST_OF_A_KIND])
