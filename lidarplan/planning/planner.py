"""From a mission on its site to a plan that the independent check has passed."""

from collections.abc import Callable
from contextlib import suppress

from lidarplan.errors import CheckError, InfeasibleError
from lidarplan.plan import Plan
from lidarplan.planning.all_swaths.offer import time_with_all_swaths
from lidarplan.planning.all_swaths.second_try import falls_short, with_wide_margins
from lidarplan.planning.fastest import fastest_flight
from lidarplan.planning.record.assemble import assemble
from lidarplan.planning.record.bound import lower_bound
from lidarplan.planning.record.headings import heading_times
from lidarplan.planning.stages.blocks import (
    feasible_surveys,
    may_go_round_zones,
    outside_zones,
    with_bends_cut,
    with_what_to_change,
)
from lidarplan.planning.stages.by_relief import with_relief_cut
from lidarplan.planning.stages.remainder import plan_remainder
from lidarplan.planning.stages.round_zones import flight_round_zones
from lidarplan.planning.survey import Survey
from lidarplan.progress import Progress, silent
from lidarplan.site.site import Site
from lidarplan.spec.mission import Mission
from lidarplan.verify.check import Check, check_plan
from lidarplan.verify.left_out import as_planned


def make_plan(mission: Mission, site: Site, earlier: Plan | None = None, progress: Progress = silent) -> Plan:
    """Reads no file, so it can run on another machine. `earlier` is the plan that flight.flown names."""
    if earlier:
        plan = plan_remainder(mission, as_planned(earlier, site), earlier, progress)
        remedy = "The saved lines no longer suit this mission: plan the rest as a new area."
        return _passed(plan, _checked(plan, site, progress), remedy)
    plan = _whole_or_round_zones(mission, site, progress)
    check = _checked(plan, site, progress)
    if falls_short(mission.requirements, check.delivered):
        with suppress(InfeasibleError):
            plan = _whole_or_round_zones(mission, site, progress, with_wide_margins)
            check = _checked(plan, site, progress)
    return _passed(plan, check, "This is a fault in lidarplan. Please report it with the mission.")


def _whole_or_round_zones(
    mission: Mission, site: Site, progress: Progress, adjusted: Callable[[list[Survey]], list[Survey]] = list
) -> Plan:
    """Ground is left out only if the whole area has no plan: lines can pass either side of a small zone."""
    try:
        return _optimised(adjusted(feasible_surveys(mission, site)), progress)
    except InfeasibleError as error:
        if not may_go_round_zones(mission, site):
            raise with_what_to_change(error, mission, site) from None
    surveys = adjusted(feasible_surveys(mission, outside_zones(mission, site)))
    return assemble(flight_round_zones(surveys, site, progress))


def _optimised(feasible: list[Survey], progress: Progress) -> Plan:
    surveys = with_relief_cut(with_bends_cut(feasible))  # Blocks.
    if surveys[0].mission.optimizer.trade_off:
        from lidarplan.planning.trade_off.planner import traded_off_plan

        return traded_off_plan(surveys, progress)
    flight = fastest_flight(surveys, progress)  # Settings, lines and route.
    alternatives = {
        "lower_bound_s": round(lower_bound(flight.survey), 3),
        "heading_times": heading_times(flight),
        "all_swaths_s": time_with_all_swaths(flight),
    }
    return assemble(flight).model_copy(update=alternatives)


def _checked(plan: Plan, site: Site, progress: Progress) -> Check:
    progress("Checking the plan", 0, 1)
    return check_plan(plan, site)


def _passed(plan: Plan, check: Check, remedy: str) -> Plan:
    if check.faults:
        raise CheckError("\n".join(["The plan failed its check and was not written.", *check.faults]), remedy)
    found = {"clearance": check.clearance, "delivered": check.delivered}
    return plan.model_copy(update=found | {"warnings": [*plan.warnings, *check.warnings]})
