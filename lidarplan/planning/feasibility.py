"""Whether a mission has a plan at all, and if not, why."""

from dataclasses import replace

from lidarplan.layout.bends import Cutter
from lidarplan.planning.diagnosis.obstacles import require_access
from lidarplan.planning.survey import Survey, surveys, turn_length
from lidarplan.planning.sweep.probe import is_feasible, probe
from lidarplan.site.site import Site
from lidarplan.spec.mission import Mission


def feasible_surveys(mission: Mission, site: Site) -> list[Survey]:
    """Those with settings that meet every limit. Raises ConflictError, with what to change, where there is none."""
    every = surveys(mission, site)
    feasible = [survey for survey in every if is_feasible(survey)]
    if not feasible:
        from lidarplan.planning.diagnosis.explain import explain

        raise explain(every[0])
    require_access(feasible[0].surroundings, feasible[0].widest_strip)
    return feasible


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
    feasible_surveys(mission, site)
