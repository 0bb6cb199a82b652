"""The divisions into blocks that have feasible settings; and where there is none, why."""

from dataclasses import replace

import numpy as np
import shapely

from lidarplan.errors import InfeasibleError
from lidarplan.layout.dividing.bends import Cutter
from lidarplan.planning.diagnosis.error import ConflictError
from lidarplan.planning.diagnosis.obstacles import nothing_left, require_access
from lidarplan.planning.stages.by_relief import divided_to_fit
from lidarplan.planning.surroundings import Surroundings
from lidarplan.planning.survey import Survey, surveys, turn_length
from lidarplan.planning.sweep.probe import is_feasible, probe
from lidarplan.site.limits import MAX_EXTENT
from lidarplan.site.reach import box_around
from lidarplan.site.site import Site, Zone, polygons_of
from lidarplan.spec.mission import Mission

_ABOUT_THE_GROUND = ("aircraft.min_clearance", "sensor.eye_safe_distance", "aircraft.ceiling")


def feasible_surveys(mission: Mission, site: Site) -> list[Survey]:
    """Those with settings that meet every limit. Raises ConflictError, with what to change, where there is none."""
    every = surveys(mission, site)
    feasible = [survey for survey in every if is_feasible(survey)] or divided_to_fit(every[0])
    if not feasible:
        from lidarplan.planning.diagnosis.explain import explain

        raise explain(every[0])
    require_access(feasible[0].surroundings, feasible[0].widest_strip)
    return feasible


def with_what_to_change(error: InfeasibleError, mission: Mission, site: Site) -> InfeasibleError:
    """For a mission whose settings were found and could not be flown over the ground."""
    from lidarplan.planning.diagnosis.explain import explain, with_other_methods

    if isinstance(error, ConflictError) or error.key not in _ABOUT_THE_GROUND:
        return error
    every = surveys(mission, site)
    # An area that had to be divided is more plainly explained by the limits that it broke when whole.
    return with_other_methods(error, every[0]) if any(map(is_feasible, every)) else explain(every[0])


def with_bends_cut(feasible: list[Survey]) -> list[Survey]:
    """Adds a division at the area's bends, where the mission leaves the headings and the order free and it may pay."""
    easiest, flight = feasible[0], feasible[0].mission.flight
    if flight.order != "optimal" or flight.heading.max == flight.heading.min:
        return feasible
    if not any(block.is_ragged for block in easiest.blocks):
        return feasible
    probed = probe(easiest)
    best = int((probed.score * probed.settings.speed).argmax())
    cutter = Cutter(float(probed.score[best]), turn_length(easiest.mission, float(probed.settings.speed[best])))
    if not (blocks := cutter.divided(easiest.blocks)):
        return feasible
    return [*feasible, *(replace(survey, blocks=blocks) for survey in feasible if survey.blocks is easiest.blocks)]


def require_feasible(mission: Mission, site: Site) -> None:
    """Lays no line, so high ground or a zone beside the area can still stop a run."""
    feasible_surveys(mission, outside_zones(mission, site) if may_go_round_zones(mission, site) else site)


def may_go_round_zones(mission: Mission, site: Site) -> bool:
    """Whether a zone lies in the area or in a hole of it. Flights that leave out different ground make no front."""
    outlines = shapely.MultiPolygon([shapely.Polygon(part.exterior) for part in site.area.geoms])
    return not mission.optimizer.trade_off and any(zone.shape.intersects(outlines) for zone in site.zones)


def outside_zones(mission: Mission, site: Site) -> Site:
    """Without the ground under the zones, and that which they shut off from the base or from most of the area."""
    around = Surroundings(mission, site)
    walls = around.keep_out.widened_by(0)
    spaces = shapely.get_parts(shapely.box(*box_around(walls.union(site.area), MAX_EXTENT)).difference(walls))
    sizes = shapely.area(shapely.intersection(spaces, site.area))
    if around.base is not None:
        # Where the base can reach none of the area, it is the base that is shut off, which is told later.
        sizes += site.area.area * (sizes > 0) * shapely.intersects_xy(spaces, around.base.real, around.base.imag)
    shut_off = shapely.union_all(np.delete(spaces, sizes.argmax()))
    rest = site.without([Zone("", polygons_of(shapely.union_all([walls, shut_off])))])
    if rest.area.area < 1:
        raise nothing_left(site)
    return rest
