"""The fastest flight over all divisions into blocks and both layouts."""

import math
from collections.abc import Sequence

import numpy as np

from lidarplan.errors import InfeasibleError, InputError
from lidarplan.layout.strips import MAX_LINES
from lidarplan.plan import HeadingTime
from lidarplan.planning.diagnosis import obstacles
from lidarplan.planning.finalists import fastest, fastest_of
from lidarplan.planning.fly import Flight
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.config import SWEEP
from lidarplan.planning.sweep.search import Sweep, hopeful
from lidarplan.planning.sweep.tuning import tune
from lidarplan.progress import Progress, silent


def fastest_flight(surveys: Sequence[Survey], progress: Progress = silent) -> Flight:
    """Each layout has a search of its own, so per-line altitudes never lose to a fixed one."""
    flights: list[Flight] = []
    errors: list[InfeasibleError] = []
    for layout in {type(survey.layout): survey.layout for survey in surveys}.values():
        progress("Sweeping the headings", 0, 2)
        sweeps = [Sweep(survey).scan_grid() for survey in surveys if survey.layout is layout]
        grids = [sweep.candidates for sweep in sweeps]
        best = min(grid.best for grid in grids)
        to_beat = min((flight.duration for flight in flights), default=math.inf)
        if math.isinf(best) or best * (1 - layout.estimate_error) > SWEEP.hopeless * to_beat:
            continue
        if error := obstacles.zone_on_area(surveys[0].surroundings, max(grid.widest_strip for grid in grids) / 2):
            errors.append(error)
            continue
        progress("Sweeping the headings", 1, 2)
        try:
            if surveys[0].mission.optimizer.method == "ga":
                flights.append(_evolved(min(grids, key=lambda grid: grid.best).survey, progress))
            else:
                flights.append(fastest([sweep.refine().candidates for sweep in hopeful(sweeps)], progress, to_beat))
        except InfeasibleError as error:
            errors.append(error)
    if not flights:
        raise errors[0] if errors else too_many_lines()
    return fastest_of(flights)


def too_many_lines() -> InputError:
    return InputError(
        f"Every feasible setting needs more than {MAX_LINES} lines, the most that a block may have.",
        "Divide the area into several missions, or ask for less density.",
        "aoi",
    )


def heading_times(flight: Flight) -> list[HeadingTime]:
    """The estimate on every second degree, all blocks turned together: with the plan's settings, or tuned anew."""
    survey, settings = flight.survey, flight.settings
    if survey.site.centre_lines:
        return []
    allowed = survey.mission.flight.heading
    span = allowed.max - allowed.min
    headings = np.unique(survey.headings_from(np.arange(0, min(span, 180) + 1e-9, 2) / max(span, 1e-9)))
    # The best heading often lies in a notch between two of the others.
    own = settings.headings[0, 0]
    headings = np.union1d(headings, [own - 180 if own - 180 >= allowed.min else own])
    times = np.full(len(headings), np.inf)
    turned = survey.on_headings(settings, headings)
    retuned = [tune(survey, turned.speed, turned.headings, share).settings for share in survey.height_shares]
    for tried in turned, *retuned:
        feasible = survey.violation(tried) == 0
        times[feasible] = np.minimum(times[feasible], survey.durations(tried[feasible]))
    return [
        HeadingTime(
            heading_deg=round(heading % 360, 3), duration_s=round(time, 1) if time < 3 * flight.duration else None
        )
        for heading, time in zip(headings.tolist(), times.tolist(), strict=True)
    ]


def _evolved(survey: Survey, progress: Progress) -> Flight:
    from lidarplan.planning.genetic.evolve import evolve, on_other_headings

    found = evolve(survey, progress)
    try:
        return fastest([found], progress)
    except InfeasibleError:
        # A population settles on one heading, which a zone or a peak may block.
        return fastest([on_other_headings(survey, found.settings[[0]])], progress)
