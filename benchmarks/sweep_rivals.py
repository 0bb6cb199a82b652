"""What benchmarks/paper.py holds the sweep against: generated areas, and a grid that shares none of its reasoning."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
from harness import write_ring

from lidarplan.model.settings import Settings
from lidarplan.planning.survey import Survey
from lidarplan.spec.values.named_types import Range

LESS_SPACING = (0.0, 0.005, 0.01, 0.02, 0.04)
"""Shares of a speed's widest spacing that the grid also gives up."""


def write_area(number: int, folder: Path) -> Path:
    """A star of 4 to 15 corners, stretched and turned, of about 1 to 15 km². Most are concave."""
    rng = np.random.default_rng(number)
    corners = rng.integers(4, 16)
    angles = (np.arange(corners) + rng.uniform(0, 0.8, corners)) * 2 * np.pi / corners
    ring = rng.uniform(900, 2600) * rng.uniform(0.45, 1, corners) * np.exp(1j * angles)
    ring = (ring.real * rng.uniform(1, 2) + 1j * ring.imag) * np.exp(1j * rng.uniform(0, np.pi))
    return write_ring(folder / f"area{number}.geojson", ring)


def feasible_grid(survey: Survey) -> Settings:
    """Every value of the scanner's dials, with speeds every 0.1 m/s and heights every 0.5 m; then a few per speed.

    A pass at 1 m/s and 10 m first finds the dials that are feasible at all. No limit depends on the area's outline.
    """
    sensor, aircraft = survey.mission.sensor, survey.mission.aircraft
    found = []
    for mode, angle in product(range(len(sensor.pulse_rates)), _values(sensor.half_angle)):
        coarse = _feasible(
            survey, mode, angle, _values(aircraft.height, 10), _values(aircraft.speed, 1), _values(sensor.scan_rate)
        )
        if len(coarse):
            heights = _around(coarse.height, 40, _values(aircraft.height, 0.5))
            speeds = _around(coarse.speed, 2, _values(aircraft.speed, 0.1))
            scan_rates = _around(coarse.scan_rate, 3, _values(sensor.scan_rate))
            found.append(_feasible(survey, mode, angle, heights, speeds, scan_rates))
    settings = Settings.join(found)
    spacing = survey.scan(settings).spacing[0]
    kept = []
    for speed in np.unique(settings.speed):
        own = np.flatnonzero(settings.speed == speed)
        kept += [own[np.abs(spacing[own] / spacing[own].max() - 1 + share).argmin()] for share in LESS_SPACING]
    return settings[np.unique(kept)]


def best_on_grid(survey: Survey, grid: Settings) -> Settings:
    """Each member on every half degree."""
    members, headings = (axis.ravel() for axis in np.meshgrid(np.arange(len(grid)), np.arange(0, 360, 0.5)))
    tried = replace(grid[members], headings=headings[None])
    return tried[[int(survey.durations(tried).argmin())]]


def _values(dial: Range, step: float | None = None) -> np.ndarray:
    return np.arange(dial.min, dial.max + 1e-9, step or dial.step)


def _around(found: np.ndarray, margin: float, values: np.ndarray) -> np.ndarray:
    return values[(found.min() - margin <= values) & (values <= found.max() + margin)]


def _feasible(survey: Survey, mode: int, angle: float, *axes: np.ndarray) -> Settings:
    height, speed, scan_rate = (axis.ravel() for axis in np.meshgrid(*axes))
    ones = np.ones(len(height))
    rate = survey.mission.sensor.pulse_rates[mode].rate.max
    modes = np.full(len(height), mode)
    settings = Settings(height, speed, 0 * ones[None], angle * ones, scan_rate, rate * ones, modes)
    return settings[survey.violation(settings) == 0]
