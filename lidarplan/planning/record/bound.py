"""A lower bound on the time of any plan with the same blocks within the mission's limits."""

from dataclasses import replace

import numpy as np
import shapely

from lidarplan.flight.base import round_trip
from lidarplan.layout.level.fixed import FixedAltitude
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.tuning import tune
from lidarplan.spec.mission import Mission

SPEEDS = 400
_LIFTED = (
    "requirements.max_density",
    "requirements.max_density_variation",
    "requirements.max_spacing_mismatch",
    "requirements.min_photo_endlap",
    "flight.wind",
)
"""Without these limits a faster line is never wider, so each interval of speeds is bounded by its slow end."""


def lower_bound(survey: Survey) -> float:
    """The area at the best rate of coverage, plus the fewest run-ins and half circles that its shape needs.

    Those two are left out where the lines need not be parallel, or flown at one speed.
    """
    mission, site = survey.mission, survey.site
    aircraft, terrain, required = mission.aircraft, site.terrain, mission.requirements
    counts_all = required.density_from == "all-swaths"
    # A multirotor holds its speed over the ground, so no wind helps it.
    wind = mission.flight.wind.speed if mission.flight.wind and aircraft.turns == "banked" else 0.0
    level = wind or ((counts_all or mission.flight.altitude != "fixed") and terrain.grids)
    layout = FixedAltitude(terrain.lowest, terrain.lowest if level else terrain.highest, None)
    relaxed = replace(survey, blocks=survey.blocks[:1], layout=layout)
    for key in _LIFTED:
        relaxed = relaxed.with_value(key, None)
    if counts_all:
        relaxed = relaxed.with_value("requirements.min_density", None).with_value("requirements.min_swaths", 1)

    # Intervals of the ground speed in a line's faster direction.
    edges = np.linspace(np.sqrt(max(aircraft.speed.min**2 - wind**2, 1e-2)), aircraft.speed.max + wind, SPEEDS + 1)
    width = tune(relaxed, edges[:-1], np.zeros((1, SPEEDS))).score
    slow, fast, width = edges[:-1][width > 0], edges[1:][width > 0], width[width > 0]
    airspeed = np.maximum(slow - wind, aircraft.speed.min)
    angle = np.pi - 2 * np.arcsin(np.minimum(wind / airspeed, 1))
    half_circle = angle / np.pi * relaxed.motion(airspeed, np.zeros(1)).half_turn
    if aircraft.sortie_limit is not None:
        half_circle = np.minimum(half_circle, aircraft.allowance)

    seconds = site.area.area / (width * fast)
    if counts_all:
        seconds = np.maximum(seconds, _time_to_fire(mission, site.area.area))
    if aircraft.turns == "banked" and not site.centre_lines and not counts_all:
        narrowest, thickest = _widths(survey.blocks[0].shape)
        run_ins, reversals = (np.ceil(across / width - 1e-9) - 1 for across in (narrowest, thickest))
        seconds += run_ins * aircraft.run_in + reversals * half_circle
    else:
        half_circle = np.zeros(len(width))
    if mission.flight.base:
        distance = np.maximum(survey.surroundings.base_distance - width, 0)
        ferry = round_trip(aircraft, distance, aircraft.speed.max + wind)
        sorties = np.ceil(seconds / np.maximum((aircraft.sortie_limit or np.inf) - ferry, 1) * (1 - 1e-9))
        # Each further sortie may stand in for one reversal.
        seconds += ferry + np.maximum(sorties - 2, 0) * (ferry - half_circle).clip(0)
    return float(seconds.min()) if seconds.size else 0.0


def _time_to_fire(mission: Mission, area: float) -> float:
    """The pulses that the required share of the area needs, at the sensor's best rate."""
    sensor, required = mission.sensor, mission.requirements
    best = max(mode.rate.max * (mode.pulse_efficiency or sensor.pulse_efficiency) for mode in sensor.pulse_rates)
    return area * required.density_share * (required.min_density or 0.0) / best


def _widths(area: shapely.MultiPolygon) -> tuple[float, float]:
    """Of the largest part: its least width, and a length that some chord has in every direction."""
    part = max(area.geoms, key=lambda polygon: polygon.area)
    hull = shapely.get_coordinates(part.convex_hull) @ np.array([1, 1j])
    edges = np.diff(hull)
    narrowest = min(
        np.abs(((hull - start) * np.conj(edge)).imag).max() / abs(edge)
        for start, edge in zip(hull, edges, strict=False)
    )
    diameter = 2 * shapely.minimum_bounding_radius(part)
    circle = 2 * shapely.maximum_inscribed_circle(part, diameter / 200).length
    return float(narrowest), float(max(circle, part.area / diameter))
