"""The circle that an aeroplane flies where its file ends without a landing."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from lidarplan.errors import safety_warning
from lidarplan.export.autopilot.tracking import swing, turning_room
from lidarplan.export.route.heights import Heights
from lidarplan.export.route.limits import zone_outlines
from lidarplan.export.route.waypoints import Route
from lidarplan.plan import Plan
from lidarplan.site.site import Site
from lidarplan.verify.path.clearance import lowest_passes
from lidarplan.verify.track import Track, to_points

LOITER_RADIUS_M = 80
"""The default of PX4's NAV_LOITER_RAD. ArduPlane's WP_LOITER_RAD is 60."""


def hold_warnings(plan: Plan, site: Site, part: Route, heights: Heights) -> Iterator[str]:
    """`part` is one file's route, with the heights that the file has."""
    reach = math.ceil(max(turning_room(plan), LOITER_RADIUS_M) + swing(plan.spec.aircraft))
    end = part.points[-1]
    centre = to_points(site.frame, [(end.lon, end.lat)] * 2)
    altitude = end.altitude_m - heights.at(end.lon, end.lat, 0)
    # Round a track that stays at one place, the clearance is checked over a whole disc.
    staying = Track("", 1, centre, np.full(2, altitude), np.array([0.0, 60.0]))
    passes = lowest_passes([staying], site.terrain, reach, 0) if site.terrain.grids else []

    faults = []
    if passes and passes[0].height <= 0:
        faults.append("meets the ground")
    elif passes and passes[0].height < plan.spec.clearance - 1:
        faults.append(f"passes {passes[0].height:.0f} m above the ground (for {plan.spec.clearance:g} m asked)")
    if zone_outlines(plan, site.frame).query(shapely.Point(centre[0].real, centre[0].imag), "dwithin", reach).size:
        faults.append("enters a keep-out zone")
    if faults:
        yield safety_warning(
            f"The hold that ends {part.stem} may circle {reach} m out, where it {' and '.join(faults)}. "
            "Raise or move it, or take over before it."
        )
