"""Plan airborne LiDAR surveys: load a mission, plan it, write the plan, and read it again."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lidarplan.api import Job as Job
    from lidarplan.api import load_job as load_job
    from lidarplan.api import plan_mission as plan_mission
    from lidarplan.errors import InfeasibleError as InfeasibleError
    from lidarplan.errors import LidarplanError as LidarplanError
    from lidarplan.export.formats import write_plan as write_plan
    from lidarplan.plan import Plan as Plan
    from lidarplan.plan.saved import read_plan as read_plan
    from lidarplan.planning.diagnosis.error import ConflictError as ConflictError
    from lidarplan.site.load import load_site as load_site
    from lidarplan.spec.load import load_mission as load_mission
    from lidarplan.spec.load import parse_mission as parse_mission
    from lidarplan.spec.mission import Mission as Mission

# Imported on first use, so that `lidarplan --help` waits for no geospatial library.
_HOMES = {
    "ConflictError": "planning.diagnosis.error",
    "InfeasibleError": "errors",
    "Job": "api",
    "LidarplanError": "errors",
    "Mission": "spec.mission",
    "Plan": "plan",
    "load_job": "api",
    "load_mission": "spec.load",
    "load_site": "site.load",
    "parse_mission": "spec.load",
    "plan_mission": "api",
    "read_plan": "plan.saved",
    "write_plan": "export.formats",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'lidarplan' has no attribute {name!r}")
    return getattr(import_module(f"lidarplan.{_HOMES[name]}"), name)
