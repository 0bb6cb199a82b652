"""Plans round the keep-out zones that lie in the area, leaving out the ground that no line can reach.

The settings are searched as if the zones could be overflown. Then each line stops short of a zone, by its run-in and
its turn. The ground ahead of those ends may get lines of its own, at right angles, which pass the zone by.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from lidarplan.errors import InfeasibleError
from lidarplan.flight.keep_out import BERTH
from lidarplan.flight.line import Line
from lidarplan.layout.block import Block
from lidarplan.layout.zone_cuts import ZoneCutter
from lidarplan.model.settings import Settings
from lidarplan.planning.diagnosis import obstacles
from lidarplan.planning.stages.finalists import best_routed, laying_cost
from lidarplan.planning.stages.fly import Flight
from lidarplan.planning.stages.lines import completed, lay_lines
from lidarplan.planning.stages.route import route_lines
from lidarplan.planning.stages.settings import too_many_lines
from lidarplan.planning.surroundings import Surroundings
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.candidates import Candidates, rank_in_niche
from lidarplan.planning.sweep.search import Sweep, hopeful
from lidarplan.planning.sweep.tuning import tune
from lidarplan.progress import Progress
from lidarplan.site.site import Site, Zone, polygons_of

TURNING_ROOMS = ((1.1, 0.0), (2.5, 0.0), (2.5, 1.0), (4.0, 2.2))
"""Radii ahead of a line and beside it, tried in turn. A half circle needs one ahead, and a bulb turn up to 2.4."""
WORTH_OF_GROUND = 10
"""Per cent of flight time that is paid to scan one per cent more of the area. A gap costs a second flight."""
MOST_FLOWN, MOST_FAILURES = 3, 8
"""Candidates, with each amount of turning room."""
MOST_LAID = 150
"""Candidates with level lines whose losses are compared. It is fewer of those that are dearer to lay."""
_SEAM = 0.001
"""Metres. Cutting one shape with another leaves slivers thinner than this along their shared edges."""


@dataclass(frozen=True)
class _Draft:
    """Lines that are not yet routed."""

    survey: Survey
    settings: Settings
    lines: list[list[Line]]
    """For each block."""
    lost: list[BaseGeometry]
    """What each block's lines leave of it."""
    unscanned: BaseGeometry

    def cost(self, seconds: float) -> float:
        asked = self.survey.site.to_cover.area
        return float(seconds * (asked / max(asked - self.unscanned.area, 1.0)) ** WORTH_OF_GROUND)


def flight_round_zones(surveys: list[Survey], whole: Site, progress: Progress) -> Flight:
    """`surveys` are on the site without the ground under the zones. The flight's own site says what is left out."""
    candidates = sorted(_candidates(surveys, progress), key=lambda candidate: round(candidate[2], 4))
    if not candidates:
        raise too_many_lines()
    del candidates[max(MOST_LAID // laying_cost(surveys[0]), MOST_FLOWN) :]
    laid: list[tuple[_Draft, float]] = []
    errors: list[InfeasibleError] = []
    for survey, settings, estimate in candidates:
        try:
            laid.append((_laid(survey, settings), estimate))
        except InfeasibleError as error:
            errors.append(error)
    for room in TURNING_ROOMS if surveys[0].mission.aircraft.turns == "banked" else TURNING_ROOMS[:1]:
        drafts = [(_cut(uncut, room), estimate) for uncut, estimate in laid]
        drafts.sort(key=lambda each: round(each[0].cost(each[1]), 4))
        flown: list[tuple[_Draft, Flight]] = []
        for tried, draft in enumerate(draft for draft, _ in drafts if any(draft.lines)):
            if len(flown) >= MOST_FLOWN or tried >= MOST_FAILURES:
                break
            progress("Going round the zones", tried, MOST_FAILURES)
            for version in draft, *_filled_in(draft, room):
                try:
                    flown.append((version, _fly(version)))
                except InfeasibleError as error:
                    errors.append(error)
        if flown:
            draft, flight = min(flown, key=lambda each: round(each[0].cost(each[1].duration), 4))
            flight = best_routed([flight], progress)
            return _on_what_is_left(flight, draft, whole)
    raise errors[0] if errors else obstacles.nothing_left(whole)


def _candidates(surveys: list[Survey], progress: Progress) -> Iterator[tuple[Survey, Settings, float]]:
    """The best settings in each niche, with their estimated time."""
    mission, surroundings = surveys[0].mission, surveys[0].surroundings
    progress("Sweeping the headings", 0, 1)
    sweeps = [Sweep(replace(survey, surroundings=surroundings.without_zones)).scan_grid() for survey in surveys]
    best = min(sweeps, key=lambda sweep: sweep.best)
    pools: list[Candidates]
    if mission.optimizer.method == "ga":
        from lidarplan.planning.genetic.evolve import evolve

        pools = [evolve(best.survey, progress)]
    else:
        pools = [sweep.refine().candidates for sweep in hopeful(sweeps)]
    for pool in pools:
        survey = replace(pool.survey, surroundings=surroundings)
        for member in np.flatnonzero(rank_in_niche(pool.survey, pool.settings) == 0).tolist():
            yield survey, pool.settings[[member]], float(pool.durations[member])


def _laid(survey: Survey, settings: Settings) -> _Draft:
    settings, blocks = lay_lines(survey, settings, survey.vehicle(float(settings.speed[0])))
    return _Draft(survey, settings, blocks, [], shapely.MultiPolygon())


def _cut(uncut: _Draft, room: tuple[float, float]) -> _Draft:
    survey, settings = uncut.survey, uncut.settings
    vehicle, wanted = survey.vehicle(float(settings.speed[0])), survey.mission.requirements
    ahead, beside = (radii * vehicle.radius for radii in room)
    shut_off = [piece.shape for piece in survey.site.left_out]
    cutter = ZoneCutter(
        shapely.union_all([survey.surroundings.keep_out.widened_by(BERTH / 2 + beside), *shut_off]),
        room=vehicle.lead + ahead,
        vehicle=vehicle,
        run_on=float(survey.swaths(settings, 0).run_on[0]),
        counts_whole_swath=wanted.min_swaths > 1 or wanted.density_from == "all-swaths",
    )
    cuts = [cutter.cut(lines) for lines in uncut.lines]
    lost = [
        polygons_of(block.shape.intersection(ground)) for block, (_, ground) in zip(survey.blocks, cuts, strict=True)
    ]
    return _Draft(survey, settings, [lines for lines, _ in cuts], list(lost), shapely.union_all(lost))


def _filled_in(draft: _Draft, room: tuple[float, float]) -> Iterator[_Draft]:
    """With one more block, at right angles, over the ground that was lost: if the mission allows that heading."""
    survey, allowed = draft.survey, draft.survey.mission.flight.heading
    heading = allowed.min + (draft.settings.headings[:1] - allowed.min + 90) % 180
    if survey.site.centre_lines or draft.unscanned.is_empty:  # A corridor has no heading to turn from.
        return
    if heading[0, 0] > allowed.max or 90 % (allowed.step or 90):
        return
    block = Block(polygons_of(draft.unscanned))
    alone, turned = replace(survey, blocks=(block,)), replace(draft.settings, headings=heading)
    if alone.violation(turned)[0] > 0:  # The wind and the relief differ on this heading.
        turned = tune(alone, turned.speed, heading, 0.0).settings
    if alone.violation(turned)[0] > 0 or np.isinf(alone.durations(turned)[0]):
        return
    try:
        filling = _cut(_laid(alone, turned), room)
    except InfeasibleError:
        return
    if any(filling.lines):
        yield _Draft(
            replace(survey, blocks=(*survey.blocks, block)),
            replace(draft.settings, headings=np.vstack([draft.settings.headings, heading])),
            draft.lines + filling.lines,
            draft.lost + filling.lost,
            filling.unscanned,
        )


def _fly(draft: _Draft) -> Flight:
    """Of the blocks that still have lines."""
    survey, rules = draft.survey, draft.survey.mission.flight
    kept = [index for index, lines in enumerate(draft.lines) if lines]
    blocks = tuple(replace(survey.blocks[i], shape=polygons_of(survey.blocks[i].shape - draft.lost[i])) for i in kept)
    numbered = [[replace(line, block=number) for line in draft.lines[i]] for number, i in enumerate(kept, 1)]
    vehicle = survey.vehicle(float(draft.settings.speed[0]))
    lines = completed(numbered, survey.layout, vehicle, survey.surroundings)
    route = route_lines(lines, vehicle, survey.surroundings, rules.order, rules.start)
    return Flight(
        replace(survey, blocks=blocks), replace(draft.settings, headings=draft.settings.headings[kept]), route
    )


def _on_what_is_left(flight: Flight, draft: _Draft, whole: Site) -> Flight:
    """Each piece of the ground that is left out goes under the name of the zones in it, or else of the nearest."""
    scanned = draft.survey.site.to_cover.difference(draft.unscanned)
    ground = whole.to_cover.difference(scanned).buffer(-_SEAM).buffer(2 * _SEAM, join_style="mitre")
    pieces: dict[str, list[shapely.Polygon]] = {}
    for piece in polygons_of(ground).geoms:
        gaps = shapely.distance(piece, [zone.shape for zone in whole.zones])
        names = (zone.name for zone, gap in zip(whole.zones, gaps, strict=True) if gap <= gaps.min() + BERTH)
        pieces.setdefault(", ".join(dict.fromkeys(names)), []).append(piece)
    site = whole.without([Zone(name, shapely.MultiPolygon(parts)) for name, parts in pieces.items()])
    return replace(flight, survey=replace(flight.survey, surroundings=Surroundings(flight.survey.mission, site)))
