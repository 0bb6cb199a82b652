"""Divides an area by its terrain, where level lines could not span it whole or would be crowded by it."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lidarplan.layout.delivered.layout import Delivering
from lidarplan.layout.dividing.relief import Division, ReliefCutter
from lidarplan.layout.level.fixed import FixedAltitude
from lidarplan.model.scan import Scan
from lidarplan.model.spacing import even_spacing
from lidarplan.model.wind import direction
from lidarplan.planning.survey import Survey, turn_length
from lidarplan.planning.sweep.probe import is_feasible, probe

WORTHWHILE = 0.95
"""A division is offered to the optimiser if it seems to need no more than this share of the distance."""
CROWDED = 0.5
"""A cut adds a turn to every line, which pays only where the relief takes more than this share of the height."""
TRACKS = 18


def divided_to_fit(easiest: Survey) -> list[Survey]:
    """For a survey that is not feasible as it is: with the fewest cuts that make it so, and with the best."""
    if not has_altitudes_per_line(easiest):
        return []
    divisions = list(_divisions(easiest))[1:]
    fitting = [division for division in divisions if is_feasible(replace(easiest, blocks=division.blocks))]
    chosen = [*fitting[:1], *sorted(fitting, key=lambda division: division.distance)[:1]]
    return [replace(easiest, blocks=blocks) for blocks in dict.fromkeys(division.blocks for division in chosen)]


def with_relief_cut(feasible: list[Survey]) -> list[Survey]:
    """Adds a division where it may pay, for lines that are placed by what they deliver."""
    easiest, terrain = feasible[0], feasible[0].site.terrain
    if not (has_altitudes_per_line(easiest) and isinstance(easiest.layout, Delivering)):
        return feasible
    if terrain.highest - terrain.lowest < CROWDED * probe(easiest).settings.height.max():
        return feasible
    divisions = list(_divisions(easiest))
    best = min(divisions, key=lambda division: division.distance, default=None)
    if best is None or best.distance > WORTHWHILE * divisions[0].distance:
        return feasible
    divided = replace(easiest, blocks=best.blocks)
    return [*feasible, divided] if is_feasible(divided) else feasible


def most_relief(survey: Survey) -> int | None:
    """The most relief, in whole metres and up to the area's own, that these limits allow under one altitude."""
    terrain, step = survey.site.terrain, survey.mission.flight.altitude_step
    reliefs = range(int(terrain.highest - terrain.lowest), 0, -1)
    # Whatever a part's lowest ground, rounding its altitude may cost up to a step.
    grounds = [terrain.lowest + share * (step or 0) for share in ((0, 0.25, 0.5, 0.75) if step else (0,))]

    def allows(relief: int) -> bool:
        return all(is_feasible(_spanning(survey, low, relief)) for low in grounds)

    return reliefs[bisect_left(reliefs, True, key=allows)] if reliefs and allows(1) else None


def has_altitudes_per_line(survey: Survey) -> bool:
    return (
        survey.mission.flight.altitude == "per-line"
        and bool(survey.site.terrain.grids)
        and not survey.site.centre_lines
    )


def _spanning(survey: Survey, lowest: float, relief: float) -> Survey:
    layout = FixedAltitude(lowest, lowest + relief, survey.mission.flight.altitude_step)
    return replace(survey, layout=layout)


def _divisions(survey: Survey) -> Iterator[Division]:
    """For the settings that allow the most relief."""
    if (relief := most_relief(survey)) is None:
        return iter(())
    tuned = probe(_spanning(survey, survey.site.terrain.lowest, relief))
    settings = tuned.settings[[tuned.best]]
    reliefs = np.linspace(0, relief, 12)
    strips = even_spacing(Scan(survey.mission, replace(settings, headings=settings.headings[0]), reliefs))
    allowed = survey.mission.flight.heading
    half_circle = 180 / max(allowed.max - allowed.min, 180)
    tracks = direction(np.unique(survey.headings_from(np.linspace(0, half_circle, TRACKS + 1))))
    turn = turn_length(survey.mission, float(settings.speed[0]))
    return ReliefCutter(survey.site.terrain, tracks, reliefs, np.maximum(strips, 1), turn).divisions(survey.blocks)
