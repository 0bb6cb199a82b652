"""Tells a user who counts each swath alone what counting all of them would save."""

from dataclasses import replace

import numpy as np

from lidarplan.layout.delivered.layout import Delivering
from lidarplan.model.settings import at_or_below
from lidarplan.planning.fly import Flight
from lidarplan.planning.sweep.tuning import tune

MUCH = 0.125
OPTIMISM = 1.06
"""The estimate leaves out the thin rim: on the benchmarks the true flight takes 0 to 12 % longer."""
SPEEDS = 7


def time_with_all_swaths(flight: Flight) -> float | None:
    """An estimate in seconds; None if it would save little."""
    survey, needs = flight.survey, flight.survey.mission.requirements
    if needs.density_from == "all-swaths" or not needs.min_density:
        return None
    layout = survey.layout if isinstance(survey.layout, Delivering) else Delivering(survey.layout)
    together = replace(survey.with_value("requirements.density_from", "all-swaths"), layout=layout)
    dial = survey.mission.aircraft.speed
    speeds = np.unique(at_or_below(dial, np.linspace(dial.min, dial.max, SPEEDS)))
    tuned = tune(together, speeds, np.repeat(flight.settings.headings, len(speeds), axis=1))
    # A sensor whose reach is not known is held down by the density of one swath alone, so no gain in height counts.
    modes = [survey.mission.sensor.pulse_rates[mode] for mode in tuned.settings.pulse_mode]
    is_known = np.array([mode.has_reach for mode in modes])
    heights = np.where(is_known, tuned.settings.height, np.minimum(tuned.settings.height, flight.settings.height))
    settings = replace(tuned.settings, height=heights)[tuned.feasible]
    settings = settings[together.violation(settings) == 0] if len(settings) else settings
    if not len(settings):
        return None
    share = OPTIMISM * float(together.durations(settings).min() / survey.durations(flight.settings)[0])
    return round(share * flight.duration) if 0 < share <= 1 - MUCH else None
