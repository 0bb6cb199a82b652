"""Tells a user who counts each swath alone what counting all of them would save."""

from dataclasses import replace

import numpy as np

from lidarplan.layout.delivered.layout import Delivering
from lidarplan.model.settings import at_or_below
from lidarplan.planning.stages.fly import Flight
from lidarplan.planning.sweep.tuning import tune
from lidarplan.spec.mission import Mission
from lidarplan.spec.values.ranges import Range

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
    # The plan's own angle will do for an estimate, and each further one costs a table.
    angle = float(flight.settings.half_angle[0])
    together = together.with_value("sensor.half_angle", Range(min=angle, max=angle))
    dial = survey.mission.aircraft.speed
    speeds = np.unique(at_or_below(dial, np.linspace(dial.min, dial.max, SPEEDS)))
    tuned = tune(together, speeds, np.repeat(flight.settings.headings, len(speeds), axis=1))
    settings = tuned.settings[tuned.feasible]
    if not knows_its_reach(survey.mission):  # Then no gain in height counts.
        lowered = replace(settings, height=np.minimum(settings.height, flight.settings.height))
        settings = lowered[together.violation(lowered) == 0] if len(lowered) else lowered
    if not len(settings):
        return None
    share = OPTIMISM * float(together.durations(settings).min() / survey.durations(flight.settings)[0])
    return round(share * flight.duration) if 0 < share <= 1 - MUCH else None


def knows_its_reach(mission: Mission) -> bool:
    """Whether all-swaths may use every pulse rate: without one swath's density, only the reach holds the lines down."""
    return not mission.origin.leaves_height_to_presets or all(mode.has_reach for mode in mission.sensor.pulse_rates)
