"""Tries the best flight at other speeds and headings: only its true lines show whether one line fewer would do."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lidarplan.errors import InfeasibleError
from lidarplan.layout.delivered.demand import DENSITY_MARGIN
from lidarplan.layout.delivered.layout import Delivering
from lidarplan.model.settings import at_or_below
from lidarplan.planning.all_swaths.headings import MOST_LINES, on_better_headings
from lidarplan.planning.stages.finalists import fastest_of
from lidarplan.planning.stages.fly import Flight, fly
from lidarplan.planning.sweep.search import Sweep
from lidarplan.planning.sweep.tuning import tune

FACTORS = (0.9, 0.95, 1.06)
"""On the benchmarks the best speed mostly lay within a tenth of the estimate's. If the slowest wins, it goes on."""
LEAST_STEP = 1.025
ONE_SWATH_WITHIN = 1.05
"""Of the best flight's time. The settings for one swath are tried if their estimate comes this near."""


def neighbours_of(flight: Flight) -> list[Flight]:
    flights = [*_at_other_speeds(flight), *_as_for_one_swath(flight)]
    return [*flights, *on_better_headings(fastest_of([flight, *flights]))]


def _as_for_one_swath(flight: Flight) -> list[Flight]:
    """Where turns take much of the time, a slow flight on few lines can win, which the estimate does not see."""
    survey, needs = flight.survey, flight.survey.mission.requirements
    if not isinstance(survey.layout, Delivering) or needs.min_swaths > 1:
        return []
    alone = replace(survey.with_value("requirements.density_from", "one-swath"), layout=survey.layout.inner)
    if (sweep := Sweep(alone).scan_grid()).best > ONE_SWATH_WITHIN * flight.duration:
        return []
    settings = replace(sweep.refine().candidates.settings[[0]], aim=flight.settings.aim)
    flights = []
    for tried in settings, tune(survey, settings.speed, settings.headings).settings:
        with suppress(InfeasibleError):
            flights += fly(survey, tried) if survey.violation(tried)[0] == 0 else []
    return flights


def _at_other_speeds(flight: Flight) -> list[Flight]:
    """Those that can be flown, on the same headings. None unless the density is that of all swaths."""
    needs = flight.survey.mission.requirements
    if needs.density_from != "all-swaths" or not needs.min_density or len(flight.route.network.lines) > MOST_LINES:
        return []
    is_dear = flight.survey.site.centre_lines or flight.survey.mission.flight.altitude == "follow"
    flights = _at(flight, FACTORS[:1] if is_dear else FACTORS)
    if (best := fastest_of([flight, *flights])).settings.speed[0] < FACTORS[1] * 0.99 * flight.settings.speed[0]:
        flights += _at(best, FACTORS[1:2] if is_dear else FACTORS[:2])
    # Whole lines, and steep ground that forces them close together, leave pulses to spare.
    best = fastest_of([flight, *flights])
    delivered = min(line.strip.delivered or 0.0 for line in best.route.network.lines if not line.is_cross)
    return [*flights, *_at(best, [max(delivered / needs.min_density / DENSITY_MARGIN**2, LEAST_STEP)], as_high=True)]


def _at(flight: Flight, factors: Sequence[float], as_high: bool = False) -> list[Flight]:
    survey, own = flight.survey, flight.settings
    speeds = at_or_below(survey.mission.aircraft.speed, own.speed * factors)
    flights = []
    for speed in np.unique(speeds[np.abs(speeds / own.speed - 1) > 0.01])[:, None]:
        settings = tune(survey, speed, own.headings).settings
        if as_high and abs(settings.height[0] / own.height[0] - 1) > 1e-6:
            settings = replace(own, speed=speed)
        if survey.violation(settings)[0] == 0:
            with suppress(InfeasibleError):
                flights += fly(survey, settings)
    return flights
