"""Finds the speeds and headings at which any settings are feasible, without laying a line."""

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.model.settings import at_or_below
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.tuning import Tuned, tune

SPEEDS = 65
ZOOMS = 4


def probe(survey: Survey) -> Tuned:
    """Tuned settings over a grid of speeds at the easiest headings.

    The feasible speeds can be a sliver, so where the grid has none it closes in on the nearest miss.
    """
    dial = survey.mission.aircraft.speed
    headings = _easiest_headings(survey)
    slowest, fastest = dial.min, dial.max
    for _ in range(ZOOMS):
        speeds = np.unique(at_or_below(dial, np.linspace(slowest, fastest, SPEEDS)))
        tuned = tune(survey, np.repeat(speeds, headings.shape[1]), np.tile(headings, len(speeds)))
        if tuned.merit.max() > 0:
            break
        nearest, step = tuned.settings.speed[tuned.merit.argmax()], (fastest - slowest) / (SPEEDS - 1)
        slowest, fastest = nearest - step, nearest + step
    return tuned


def is_feasible(survey: Survey) -> bool:
    return bool(probe(survey).merit.max() > 0)


def _easiest_headings(survey: Survey) -> Floats:
    """Each block's heading of least relief, and in wind a fan of others. A row per block."""
    allowed, wind = survey.mission.flight.heading, survey.mission.flight.wind
    span = allowed.max - allowed.min
    # A heading and its reverse meet the same limits.
    half = 180 / max(span, 180)
    fine = np.unique(survey.headings_from(np.linspace(0, half, 91)))
    easiest = fine[survey.relief(np.tile(fine, (len(survey.blocks), 1))).argmin(axis=1)][:, None]
    if not wind or not wind.speed:
        return np.asarray(easiest)
    square = (wind.from_ + np.array([0, 90]) - allowed.min) % 180 / max(span, 1e-9)
    fan = np.unique(survey.headings_from(np.r_[np.linspace(0, half, 13), square.clip(0, 1)]))
    return np.hstack([easiest, np.tile(fan, (len(survey.blocks), 1))])
