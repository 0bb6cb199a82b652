"""What other headings would take, for the report's chart."""

import numpy as np

from lidarplan.plan import HeadingTime
from lidarplan.planning.stages.fly import Flight
from lidarplan.planning.sweep.tuning import tune


def heading_times(flight: Flight) -> list[HeadingTime]:
    """The estimate on every second degree, all blocks turned together: with the plan's settings, or tuned anew."""
    survey, settings = flight.survey, flight.settings
    if survey.site.centre_lines:
        return []
    allowed, headings = survey.mission.flight.heading, survey.headings_every(2)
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
