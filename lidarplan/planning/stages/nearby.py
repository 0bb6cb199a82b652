"""Tries settings near the best following flight's, on true lines.

The estimate does not know exactly where a strip runs out of room, and a degree of heading can be worth a line.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lidarplan.errors import InfeasibleError
from lidarplan.model.settings import Settings
from lidarplan.planning.stages.finalists import fastest_of
from lidarplan.planning.stages.fly import Flight, fly
from lidarplan.planning.sweep.tuning import tune

HEIGHT_SHARES = (1.0, 0.0)
TURNS = (1.5, -1.5)
"""Degrees."""
MOST_LINES = 16
"""With more, one line is too small a share of the flight to pay for the search."""


def nearby_flights(best: Flight) -> list[Flight]:
    survey, flights = best.survey, []
    follows = survey.mission.flight.altitude == "follow" and not survey.site.centre_lines
    if not follows or len(best.route.network.lines) > MOST_LINES:
        return []
    for neighbours in _other_dials, _other_headings:
        for settings in list(neighbours(best)):
            try:
                flights += fly(survey, settings) if survey.violation(settings)[0] == 0 else []
            except InfeasibleError:
                continue
        best = fastest_of([best, *flights])
    return flights


def _other_dials(flight: Flight) -> Iterator[Settings]:
    """The highest, which leaves the most room over slopes, and the widest over level ground."""
    survey, settings = flight.survey, flight.settings
    heights = [float(settings.height[0])]
    for share in HEIGHT_SHARES:
        tuned = tune(survey, settings.speed, settings.headings, share * 0.995).settings
        if all(abs(tuned.height[0] / height - 1) > 0.01 for height in heights):
            heights.append(float(tuned.height[0]))
            yield tuned


def _other_headings(flight: Flight) -> Iterator[Settings]:
    survey, allowed = flight.survey, flight.survey.mission.flight.heading
    for turn in TURNS:
        turned = flight.settings.headings + turn - allowed.min
        shares = (turned % 360 if allowed.max - allowed.min >= 360 else turned) / max(allowed.max - allowed.min, 1e-9)
        headings = survey.headings_from(shares.clip(0, 1))
        if not np.allclose(headings, flight.settings.headings):
            yield replace(flight.settings, headings=headings)
