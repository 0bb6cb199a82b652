"""Turns each block to the heading whose true lines are fastest.

Level lines that are placed one by one can fit a long edge that the estimate's even strips just miss.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lidarplan.errors import InfeasibleError
from lidarplan.layout.delivered.layout import Delivering
from lidarplan.layout.level.lines import LevelLayout
from lidarplan.model.settings import Settings
from lidarplan.planning.stages.fly import Flight, fly
from lidarplan.planning.survey import Survey, turn_length

MANY_LINES = 20
"""Fewer are so short that a degree moves their ends by a small part of a strip."""
MOST_LINES = 300
"""Among more lines, one more or fewer hardly shows."""
RIVALS = 5
RIVALS_WITHIN = 1.02
"""Of the best estimate. On the Willamette Valley its error varies by about this much between headings."""
RIVALS_APART = 2.5
"""Degrees: a little more than the turns below reach."""
TURNS = (1.0, 0.5, 0.25)
"""Degrees. Each is tried to either side of the best so far."""


def on_better_headings(flight: Flight) -> list[Flight]:
    """None where its own are the best."""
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
    least = _seconds(survey, settings, block)
    for heading in _rival_headings(survey, settings, block):
        turned = _turned(settings, block, heading)
        if (seconds := _seconds(survey, turned, block)) < least - 1e-3:
            settings, least = turned, seconds
    step = survey.mission.flight.heading.step
    for turn in (step,) if step else TURNS:
        for side in -1, 1:
            turned = _turned(settings, block, settings.headings[block, 0] + side * turn)
            if (seconds := _seconds(survey, turned, block)) < least - 1e-3:
                settings, least = turned, seconds
                break
    return settings


def _rival_headings(survey: Survey, settings: Settings, block: int) -> list[float]:
    """Those that the estimate cannot tell from the block's own, the likeliest first."""
    headings = survey.headings_every(1)
    alone = replace(survey, blocks=survey.blocks[block : block + 1])
    turned = alone.on_headings(settings, headings)
    is_feasible = alone.violation(turned) == 0
    if not is_feasible.any():
        return []
    headings, estimates = headings[is_feasible], alone.block_times(turned[is_feasible])[0].round(3)
    tried = [float(settings.headings[block, 0])]
    for number in np.argsort(estimates, kind="stable"):
        is_new = all(abs((headings[number] - other + 90) % 180 - 90) >= RIVALS_APART for other in tried)
        if is_new and estimates[number] <= RIVALS_WITHIN * estimates.min():
            tried.append(float(headings[number]))
    return tried[1 : RIVALS + 1]


def _turned(settings: Settings, block: int, heading: float) -> Settings:
    headings = settings.headings.copy()
    headings[block] = heading
    return replace(settings, headings=headings)


def _seconds(survey: Survey, settings: Settings, block: int) -> float:
    """Roughly, of one block's true lines: a turn for each, and for each gap that is longer than one."""
    allowed, speed = survey.mission.flight.heading, float(settings.speed[0])
    if not allowed.min <= settings.headings[block, 0] <= allowed.max or survey.violation(settings)[0] > 0:
        return math.inf
    try:
        lines = survey.lines(settings, block, survey.vehicle(speed))
    except InfeasibleError:
        return math.inf
    turn = turn_length(survey.mission, speed)
    saved = sum(max(end - start - turn, 0) for line in lines for start, end in line.strip.gaps)
    return (sum(line.length + turn for line in lines) - saved) / speed
