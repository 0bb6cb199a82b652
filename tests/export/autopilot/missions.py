"""A really planned job's first sortie, as pymavlink reads it."""

from lidarplan.export.formats import export_plan
from tests.export import readers
from tests.hand_plans import GEOD


def mission(job, folder, plan=None, **options):
    written = export_plan(plan or job.plan, job.site, folder, ["mavlink"], **options)
    return readers.mission_items(folder / "sortie-1.waypoints")[1:], written.warnings


def place(item):
    return item.y, item.x, item.z


def track(a, b):
    return GEOD.inv(a.y, a.x, b.y, b.x)[0] % 360
