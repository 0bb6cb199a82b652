"""Loading and planning a mission: what the command line does, without the printing."""

from dataclasses import dataclass

from lidarplan.export.gis.projection import output_crs
from lidarplan.export.prerequisites import require
from lidarplan.plan import Plan
from lidarplan.plan.saved import read_plan
from lidarplan.planning.planner import make_plan
from lidarplan.progress import Progress, silent
from lidarplan.site.load import load_site
from lidarplan.site.site import Site
from lidarplan.spec.mission import Mission


@dataclass(frozen=True)
class Job:
    """A mission with all its files read, so that it can be planned on a machine that has none of them."""

    mission: Mission
    site: Site
    earlier: Plan | None = None
    """The plan that flight.flown names."""

    def plan(self, progress: Progress = silent) -> Plan:
        with self.mission.origin.locating():
            return make_plan(self.mission, self.site, self.earlier, progress)


def load_job(mission: Mission, progress: Progress = silent) -> Job:
    """Reads the area, the DEM and all else that a mission names."""
    flown = mission.flight.flown
    with mission.origin.locating():
        if mission.output.crs:  # A mistake in it should not wait until the plan is made.
            output_crs(mission.output.crs)
        site = load_site(mission, progress)
        require(mission.output.formats, mission, site.terrain.datum)
        return Job(mission, site, read_plan(mission.origin.folder / flown.plan) if flown else None)


def plan_mission(mission: Mission, progress: Progress = silent) -> Plan:
    """The checked plan of a mission. Raises a LidarplanError where there is none."""
    return load_job(mission, progress).plan(progress)
