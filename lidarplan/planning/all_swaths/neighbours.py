"""Tries the best flight at other speeds and headings: only its true lines show whether one line fewer would do."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lidarplan.errors import InfeasibleError
from lidarplan.layout.delivered.demand import DENSITY_MARGIN
from lidarplan.layout.delivered.layout import Delivering
from lidarplan.layout.level.lines import LevelLayout
from lidarplan.model.settings import Settings, at_or_below
from lidarplan.planning.stages.fly import Flight, fly
from lidarplan.planning.survey import Survey, turn_length
from lidarplan.planning.sweep.search import Sweep
from lidarplan.planning.sweep.tuning import tune

FACTORS = (0.9, 0.95, 1.06)
"""On the benchmarks the best speed mostly lay within a tenth of the estimate's. If the slowest wins, it goes on."""
LEAST_STEP = 1.025
TURNS = (1.0, 0.5, 0.25)
"""Degrees. Each is tried to either side of the best so far."""
ONE_SWATH_WITHIN = 1.05
"""Of the best flight's time. The settings for one swath are tried if their estimate comes this near."""
MANY_LINES = 20
"""Fewer are so short that a degree moves their ends by a small part of a strip."""
MOST_LINES = 300
"""Among more lines, one more or fewer hardly shows."""


def neighbours_of(flight: Flight) -> list[Flight]:
    flights = [*_at_other_speeds(flight), *_as_for_one_swath(flight)]
    return [*flights, *_on_nearby_headings(_fastest([flight, *flights]))]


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


def _on_nearby_headings(flight: Flight) -> list[Flight]:
    """Level lines that are placed one by one can fit a long edge that the estimate's even strips just miss."""
    survey = flight.survey
    is_placed = isinstance(survey.layout, Delivering) and isinstance(survey.layout.inner, LevelLayout)
    if not is_placed or not MANY_LINES <= len(flight.route.network.lines) <= MOST_LINES:
        return []
    settings = flight.settings
    for block in range(len(survey.blocks)):
        settings = _best_turned(survey, settings, block)
    with suppress(InfeasibleError):
        return [] if settings is flight.settings else fly(survey, settings)
    return []


def _best_turned(survey: Survey, settings: Settings, block: int) -> Settings:
    """With one block on the nearby heading whose lines take the least time."""
    allowed, least = survey.mission.flight.heading, _seconds(survey, settings, block)
    for turn in (allowed.step,) if allowed.step else TURNS:
        for side in -1, 1:
            headings = settings.headings.copy()
            headings[block] += side * turn
            turned = replace(settings, headings=headings)
            is_allowed = allowed.min <= headings[block, 0] <= allowed.max and survey.violation(turned)[0] == 0
            if is_allowed and (seconds := _seconds(survey, turned, block)) < least - 1e-3:
                settings, least = turned, seconds
                break
    return settings


def _seconds(survey: Survey, settings: Settings, block: int) -> float:
    """Roughly, of one block's true lines: a turn for each, and for each gap that is longer than one."""
    speed = float(settings.speed[0])
    try:
        lines = survey.lines(settings, block, survey.vehicle(speed))
    except InfeasibleError:
        return math.inf
    turn = turn_length(survey.mission, speed)
    saved = sum(max(end - start - turn, 0) for line in lines for start, end in line.strip.gaps)
    return (sum(line.length + turn for line in lines) - saved) / speed


def _at_other_speeds(flight: Flight) -> list[Flight]:
    """Those that can be flown, on the same headings. None unless the density is that of all swaths."""
    needs = flight.survey.mission.requirements
    if needs.density_from != "all-swaths" or not needs.min_density or len(flight.route.network.lines) > MOST_LINES:
        return []
    is_dear = flight.survey.site.centre_lines or flight.survey.mission.flight.altitude == "follow"
    flights = _at(flight, FACTORS[:1] if is_dear else FACTORS)
    if (best := _fastest([flight, *flights])).settings.speed[0] < FACTORS[1] * 0.99 * flight.settings.speed[0]:
        flights += _at(best, FACTORS[1:2] if is_dear else FACTORS[:2])
    # Whole lines, and steep ground that forces them close together, leave pulses to spare.
    best = _fastest([flight, *flights])
    delivered = min(line.strip.delivered or 0.0 for line in best.route.network.lines if not line.is_cross)
    return [*flights, *_at(best, [max(delivered / needs.min_density / DENSITY_MARGIN**2, LEAST_STEP)], as_high=True)]


def _fastest(flights: Sequence[Flight]) -> Flight:
    return min(flights, key=lambda flight: round(flight.duration, 4))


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
