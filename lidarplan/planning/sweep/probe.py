"""Finds the speeds and headings at which any settings are feasible, without laying a line."""

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.model.settings import at_or_below
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.config import SWEEP
from lidarplan.planning.sweep.tuning import Tuned, tune


def probe(survey: Survey) -> Tuned:
    """Tuned settings over a grid of speeds at the easiest headings.

    The feasible speeds can be a sliver, so where the grid has none it closes in on the nearest miss.
    """
    dial = survey.mission.aircraft.speed
    headings = _easiest_headings(survey)
    slowest, fastest = dial.min, dial.max
    for _ in range(SWEEP.probe_zooms):
        speeds = np.unique(at_or_below(dial, np.linspace(slowest, fastest, SWEEP.probe_speeds)))
        tuned = tune(survey, np.repeat(speeds, headings.shape[1]), np.tile(headings, len(speeds)))
        if tuned.feasible.any():
            break
        nearest, step = tuned.settings.speed[tuned.best], (fastest - slowest) / (SWEEP.probe_speeds - 1)
        slowest, fastest = nearest - step, nearest + step
    return tuned


def is_feasible(survey: Survey) -> bool:
    return bool(probe(survey).feasible.any())


def _easiest_headings(survey: Survey) -> Floats:
    """Shaped (blocks, choices): each block's heading of least relief, and in wind others all round."""
    allowed, wind = survey.mission.flight.heading, survey.mission.flight.wind
    span, blocks = allowed.max - allowed.min, len(survey.blocks)
    half_circle = 180 / max(span, 180)  # As a share of the allowed range. A reversed heading meets the same limits.
    headings = np.unique(survey.headings_from(np.linspace(0, half_circle, SWEEP.probe_headings)))
    least_relief = headings[survey.relief(np.tile(headings, (blocks, 1))).argmin(axis=1)][:, None]
    if not wind or not wind.speed:
        return np.asarray(least_relief)
    along_and_across = (wind.from_ + np.array([0, 90]) - allowed.min) % 180 / max(span, 1e-9)
    shares = np.concatenate([np.linspace(0, half_circle, SWEEP.probe_headings_in_wind), along_and_across.clip(0, 1)])
    return np.hstack([least_relief, np.tile(np.unique(survey.headings_from(shares)), (blocks, 1))])
