"""The plan of a front's picked row."""

from collections.abc import Sequence
from dataclasses import replace

from lidarplan.plan import Plan
from lidarplan.planning.record.assemble import assemble
from lidarplan.planning.record.bound import lower_bound
from lidarplan.planning.record.headings import heading_times
from lidarplan.planning.survey import Survey
from lidarplan.planning.trade_off.front import traded_off
from lidarplan.planning.trade_off.objective import limited
from lidarplan.planning.trade_off.point import Point
from lidarplan.progress import Progress


def traded_off_plan(surveys: Sequence[Survey], progress: Progress) -> Plan:
    flight, front = traded_off(surveys, progress)
    plan = assemble(flight)
    rows = list(front.points)
    row = rows[front.picked - 1]
    # The plan sums legs that are rounded to milliseconds, which can lift it a trifle over its row.
    rows[front.picked - 1] = row.model_copy(update={"duration_s": max(row.duration_s, plan.duration_s)})
    # Other headings are compared at the picked quality, not at the least that the mission allows.
    as_good = replace(flight, survey=limited(flight.survey, Point.of(flight).value))
    extras = {
        "front": front.model_copy(update={"points": rows}),
        "lower_bound_s": round(lower_bound(flight.survey), 3),
        "heading_times": heading_times(as_good),
    }
    return plan.model_copy(update=extras)
