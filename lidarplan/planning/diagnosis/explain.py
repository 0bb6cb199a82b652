"""The error for a mission whose limits conflict."""

from collections.abc import Iterator, Sequence

from lidarplan.errors import InfeasibleError
from lidarplan.layout.dividing.parts import MAX_BLOCKS
from lidarplan.planning.all_swaths.offer import knows_its_reach
from lidarplan.planning.diagnosis.conflict import smallest_conflict
from lidarplan.planning.diagnosis.error import ConflictError, Suggestion
from lidarplan.planning.diagnosis.figures import in_figures
from lidarplan.planning.diagnosis.limits import ALL_SWATHS, Limit, Price, limits_of, other_methods, outdone
from lidarplan.planning.diagnosis.remedies import remedies
from lidarplan.planning.diagnosis.round_values import shown
from lidarplan.planning.diagnosis.trial import Changes, Trial
from lidarplan.planning.stages.by_relief import has_altitudes_per_line, most_relief
from lidarplan.planning.survey import Survey

_ALL_SWATHS: Changes = {ALL_SWATHS: ALL_SWATHS.lifted}
_CAUTIONS = {
    Price.WEATHER: "on a calmer day",
    Price.AIRCRAFT: "only if the aircraft can fly so",
    Price.SENSOR: "only if the sensor can",
    Price.SAFETY: "THIS GIVES UP A SAFETY MARGIN",
}
_SAFETY_NOTES = {
    "aircraft.min_clearance": "The clearance keeps the aircraft off the ground: prefer any other change.",
    "sensor.eye_safe_distance": "The eye-safe distance protects people on the ground, and must not be eased.",
}


def explain(easiest: Survey) -> ConflictError:
    """For a mission none of whose surveys is feasible."""
    trial, every = Trial(easiest), limits_of(easiest.mission)

    def lifting_all_but(kept: Sequence[Limit]) -> Changes:
        return {limit: limit.lifted for limit in every if limit not in kept}

    slack = outdone(easiest.mission)
    suspects = [limit for limit in every if limit.key not in slack]
    conflict = smallest_conflict(suspects, lambda kept: trial.is_feasible(lifting_all_but(list(kept))))
    # The figures are those of the real equipment, with only the other limits out of the way.
    limited = {constraint.key for constraint in easiest.constraints if constraint.name != "min_overlap"}
    dials = [limit for limit in every if limit.key not in limited]
    figures = in_figures(next(trial.eased(lifting_all_but([*conflict, *dials]))), conflict)

    found = remedies(trial, conflict, every)
    suggestions = [_suggestion(trial, changes) for changes in found]
    # The message starts with, and points at, what is worth changing.
    enough = [limit for changes in found if len(changes) == 1 for limit in changes]
    conflict.sort(key=lambda limit: (limit not in enough, not any(limit in changes for changes in found)))
    blamed = [limit for limit in conflict if limit in enough] or enough or conflict
    useless = [limit for limit in conflict if limit.values and limit not in enough]
    relief = most_relief(easiest)
    methods = _by_other_methods(trial)
    lines = [f"No settings meet {_listed(conflict)}.", *figures, *_advice(conflict, useless, suggestions, methods)]
    if relief:
        lines.append(_on_dividing(easiest, relief))
    needs = easiest.mission.requirements
    if needs.density_from == "one-swath" and not knows_its_reach(easiest.mission) and trial.can_lay(_ALL_SWATHS):
        lines.append("If the client counts all swaths together, give the sensor's reach and density_from: all-swaths.")
    error = ConflictError("\n  ".join(lines), key=blamed[0].key if blamed else "requirements")
    error.conflict = tuple(limit.key for limit in conflict)
    error.suggestions = tuple(suggestions)
    error.other_methods = tuple(methods)
    error.max_relief = relief
    return error


def with_other_methods(error: InfeasibleError, easiest: Survey) -> InfeasibleError:
    """For settings that meet the limits and whose lines the ground blocks: adds the methods that give a flight."""
    if lines := [_as_a_line(suggestion) for suggestion in _by_other_methods(Trial(easiest))]:
        error.remedy = "\n  ".join([error.remedy, "Or change the method:", *lines])
    return error


def _by_other_methods(trial: Trial) -> list[Suggestion]:
    methods = other_methods(trial.survey.mission, has_dem=bool(trial.survey.site.terrain.grids))
    changes = [{method: method.lifted} for method in methods]
    return [_suggestion(trial, change) for change in changes if trial.can_fly(change)]


def _suggestion(trial: Trial, changes: Changes) -> Suggestion:
    cautions = dict.fromkeys(filter(None, (limit.caution or _CAUTIONS.get(limit.price) for limit in changes)))
    overrides = tuple(limit.override(value) for limit, value in changes.items())
    return Suggestion(overrides, trial.spacing(changes) or 0.0, "; ".join(cautions), trial.can_fly(changes))


def _listed(conflict: Sequence[Limit]) -> str:
    labels = [limit.label for limit in conflict]
    if len(labels) < 2:
        return labels[0] if labels else "the limits"
    return f"{', '.join(labels[:-1])} and {labels[-1]} together"


def _advice(
    conflict: Sequence[Limit],
    useless: Sequence[Limit],
    suggestions: Sequence[Suggestion],
    methods: Sequence[Suggestion],
) -> Iterator[str]:
    yield from (_SAFETY_NOTES[limit.key] for limit in conflict if limit.key in _SAFETY_NOTES)
    if not suggestions:
        otherwise = " Check these figures and their units. If they are right, this needs another sensor or aircraft."
        yield "Easing the limits is not enough." + ("" if methods else otherwise)
    elif all(len(suggestion.overrides) > 1 for suggestion in suggestions):
        yield "No single change is enough. These are, together:"
    else:
        if useless:
            yield f"Changing only {' or '.join(limit.key for limit in useless)} is not enough."
        yield "Any one of these lines is enough:" if suggestions[1:] else "This is enough:"
    for suggestion in suggestions:
        yield _as_a_line(suggestion)
    if not all(suggestion.is_flown for suggestion in suggestions):
        yield "That meets the limits, but high ground, a zone or the endurance may still leave no route."
    if methods:
        yield "Or keep the limits, and change the method:" if suggestions else "Another method is:"
        yield from map(_as_a_line, methods)


def _as_a_line(suggestion: Suggestion) -> str:
    spacing = shown(float(f"{suggestion.spacing:.2g}"), "m")
    notes = [f"lines about {spacing} apart", suggestion.caution]
    options = " ".join(f"--set {override}" for override in suggestion.overrides)
    return f"  {options}  # {'; '.join(filter(None, notes))}"


def _on_dividing(survey: Survey, relief: int) -> str:
    if not has_altitudes_per_line(survey):
        return f"Or divide the area into parts with at most {relief} m of relief each."
    return f"Cutting the area into up to {MAX_BLOCKS} blocks gave no flight: a line may span {relief} m of relief."
