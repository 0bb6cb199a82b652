"""The error for a mission whose limits conflict."""

from collections.abc import Iterator, Sequence

from lidarplan.planning.by_relief import most_relief
from lidarplan.planning.diagnosis.conflict import smallest_conflict
from lidarplan.planning.diagnosis.error import ConflictError, Suggestion
from lidarplan.planning.diagnosis.figures import in_figures
from lidarplan.planning.diagnosis.ladders import shown
from lidarplan.planning.diagnosis.levers import Lever, Price, levers, outdone
from lidarplan.planning.diagnosis.remedies import remedies
from lidarplan.planning.diagnosis.trial import Changes, Trial
from lidarplan.planning.survey import Survey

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
    trial, every = Trial(easiest), levers(easiest.mission)

    def lifting_all_but(kept: Sequence[Lever]) -> Changes:
        return {lever: lever.lifted for lever in every if lever not in kept}

    slack = outdone(easiest.mission)
    suspects = [lever for lever in every if lever.key not in slack]
    conflict = smallest_conflict(suspects, lambda kept: trial.is_feasible(lifting_all_but(list(kept))))
    # The figures are those of the real equipment, with only the other limits out of the way.
    limited = {constraint.key for constraint in easiest.constraints if constraint.name != "min_overlap"}
    dials = [lever for lever in every if lever.key not in limited]
    figures = in_figures(next(trial.eased(lifting_all_but([*conflict, *dials]))), conflict)

    found = remedies(trial, conflict, every)
    suggestions = [_suggestion(trial, changes) for changes in found]
    # The message starts with, and points at, what is worth changing.
    enough = [lever for changes in found if len(changes) == 1 for lever in changes]
    conflict.sort(key=lambda lever: (lever not in enough, not any(lever in changes for changes in found)))
    blamed = [lever for lever in conflict if lever in enough] or enough or conflict
    useless = [lever for lever in conflict if lever.values and lever not in enough]
    relief = most_relief(easiest)
    lines = [f"No settings meet {_listed(conflict)}.", *figures, *_advice(conflict, useless, suggestions, relief)]
    error = ConflictError("\n  ".join(lines), key=blamed[0].key if blamed else "requirements")
    error.conflict = tuple(lever.key for lever in conflict)
    error.suggestions = tuple(suggestions)
    error.max_relief = relief
    return error


def _suggestion(trial: Trial, changes: Changes) -> Suggestion:
    cautions = dict.fromkeys(_CAUTIONS[lever.price] for lever in changes if lever.price in _CAUTIONS)
    overrides = tuple(lever.override(value) for lever, value in changes.items())
    return Suggestion(overrides, trial.spacing(changes) or 0.0, "; ".join(cautions), trial.can_fly(changes))


def _listed(conflict: Sequence[Lever]) -> str:
    labels = [lever.label for lever in conflict]
    if len(labels) < 2:
        return labels[0] if labels else "the limits"
    return f"{', '.join(labels[:-1])} and {labels[-1]} together"


def _advice(
    conflict: Sequence[Lever], useless: Sequence[Lever], suggestions: Sequence[Suggestion], relief: int | None
) -> Iterator[str]:
    yield from (_SAFETY_NOTES[lever.key] for lever in conflict if lever.key in _SAFETY_NOTES)
    if not suggestions:
        yield "Easing the limits is not enough. This needs another sensor or aircraft."
    elif all(len(suggestion.overrides) > 1 for suggestion in suggestions):
        yield "No single change is enough. These are, together:"
    else:
        if useless:
            yield f"Changing only {' or '.join(lever.key for lever in useless)} is not enough."
        yield "Any one of these lines is enough:" if suggestions[1:] else "This is enough:"
    for suggestion in suggestions:
        spacing = shown(float(f"{suggestion.spacing:.2g}"), "m")
        notes = [f"lines about {spacing} apart", suggestion.caution]
        options = " ".join(f"--set {override}" for override in suggestion.overrides)
        yield f"  {options}  # {'; '.join(filter(None, notes))}"
    if not all(suggestion.is_flown for suggestion in suggestions):
        yield "That meets the limits, but high ground, a zone or the endurance may still leave no route."
    if relief:
        yield f"Or divide the area into parts with at most {relief} m of relief each."
