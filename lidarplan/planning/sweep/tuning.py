"""For given speeds and headings, the height and scanner settings that allow the widest line spacing."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lidarplan.arrays import Flags, Floats, distinct_columns
from lidarplan.model.settings import Settings
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.dials import dials_near, sampled_dials, zooms_needed
from lidarplan.planning.sweep.windows import WindowFinder, Windows

BATCH = 30_000
"""Choices times members that are worked out at once, so that the arrays stay in the processor's cache."""


@dataclass(frozen=True)
class Tuned:
    """Arrays are shaped (members,). A member that is not feasible has the settings that come nearest."""

    settings: Settings
    spacing: Floats
    """Of the lines, in metres; 0 for a member that is not feasible."""
    shortfall: Floats
    """The sum of the shares by which a member misses its limits."""

    @property
    def feasible(self) -> Flags:
        return self.spacing > 0

    @property
    def best(self) -> int:
        """The member with the widest spacing, or else the one that comes nearest to being feasible."""
        return int(np.argmax(self.score))

    @property
    def score(self) -> Floats:
        """Ranks the feasible members by their spacing, and below them the others by how nearly they are feasible."""
        return self.spacing - self.shortfall


def tune(
    survey: Survey,
    speed: Floats,
    headings: Floats,
    height_share: Floats | float = 0.0,
    spacing_share: Floats | float = 1.0,
) -> Tuned:
    """Of equally good settings, takes the most accurate. `headings` is (blocks, members), and the rest (members,).

    `height_share` is the share of the highest feasible height to fly at least: relief narrows a high swath less.
    `spacing_share` is the share of the widest spacing to use: less is flown lower, and may fit an outline better.
    """
    wishes = np.array(np.broadcast_arrays(speed, height_share, spacing_share))
    relief = survey.relief(headings)
    # In still air the heading matters only through the relief, so most members ask the same question.
    questions = [wishes, relief, headings] if survey.mission.flight.wind else [wishes, relief]
    distinct, same_as = distinct_columns(np.concatenate(questions))

    batches = math.ceil(len(distinct) * len(sampled_dials(survey.mission.sensor)) / BATCH)
    parts = [
        _tuned(survey, headings[:, members], relief[:, members], *wishes[:, members])
        for members in np.array_split(distinct, batches)
    ]
    return Tuned(
        settings=replace(Settings.join([part.settings for part in parts])[same_as], headings=headings),
        spacing=np.concatenate([part.spacing for part in parts])[same_as],
        shortfall=np.concatenate([part.shortfall for part in parts])[same_as],
    )


def _tuned(
    survey: Survey, headings: Floats, relief: Floats, speed: Floats, height_share: Floats, spacing_share: Floats
) -> Tuned:
    sensor = survey.mission.sensor
    finder = WindowFinder(survey, speed, headings, relief)
    windows = finder.windows(sampled_dials(sensor))
    least_height = height_share * np.where(windows.spacing > 0, windows.highest, 0).max(axis=0)
    scores = _scores(windows, least_height)
    for zoom in range(zooms_needed(sensor)):
        nearby = finder.windows(dials_near(sensor, windows.chosen(scores.argmax(axis=0)).dials, zoom))
        windows, scores = windows.joined(nearby), np.concatenate([scores, _scores(nearby, least_height)])

    # Several choices may reach the wanted spacing. Each is flown as low as that allows, and the most accurate wins.
    best_score = scores.max(axis=0)
    wanted = np.where(best_score > 0, best_score * spacing_share * (1 - 1e-12), best_score)
    heights = windows.highest
    if (spacing_share < 1).any():
        spacing_per_height = finder.scan(windows.dials, windows.scan_rate, heights).strip_per_height[:, 0]
        enough = np.maximum(finder.usual_relief + wanted / spacing_per_height, np.maximum(windows.lowest, least_height))
        heights = np.where(spacing_share < 1, np.minimum(survey.layout.height_at_or_above(enough), heights), heights)
    errors = finder.scan(windows.dials, windows.scan_rate, heights).inaccuracy[:, 0]
    choices = np.where(scores >= wanted, errors, np.inf).argmin(axis=0)

    chosen, height = windows.chosen(choices), heights[choices, np.arange(len(speed))]
    settings = Settings(
        height=height,
        speed=speed,
        headings=headings,
        half_angle=chosen.half_angle[0],
        scan_rate=finder.most_even_scan_rate(chosen, height[None]),
        pulse_rate=chosen.pulse_rate[0],
        pulse_mode=chosen.pulse_mode[0],
        aim=np.array([survey.mission.requirements.min_density or 0.0]),
    )
    return Tuned(settings, spacing=np.maximum(wanted, 0), shortfall=np.maximum(-wanted, 0))


def _scores(windows: Windows, least_height: Floats) -> Floats:
    """A window that ends below the least height counts as just shut."""
    return np.where(windows.highest >= least_height, windows.score, np.minimum(windows.score, -1e-9))
