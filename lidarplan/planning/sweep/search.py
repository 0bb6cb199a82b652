"""The sweep over speeds and headings: first on a grid, then ever more closely around the best."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from lidarplan.arrays import Floats, distinct_columns
from lidarplan.model.settings import Settings, at_or_below
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.candidates import Candidates, rank_in_niche, ranking
from lidarplan.planning.sweep.config import SWEEP
from lidarplan.planning.sweep.probe import probe
from lidarplan.planning.sweep.trials import Trials, even_draws
from lidarplan.planning.sweep.tuning import tune


class Sweep:
    """Remembers every feasible trial with its settings and its estimated time."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self._has_base = survey.mission.flight.base is not None
        allowed = survey.mission.flight.heading
        wanted_step = min(SWEEP.heading_step, (allowed.max - allowed.min) / SWEEP.least_headings)
        self._heading_step = max(wanted_step, survey.layout.heading_step)
        self._speed_step = 0.0
        self._rounds: Sequence[int] = range(len(SWEEP.rounds))
        self._trials: list[Trials] = []
        self._settings: list[Settings] = []
        self._durations = np.empty(0)

    @property
    def best(self) -> float:
        """The least estimated time so far."""
        return float(self._durations.min(initial=np.inf))

    @property
    def candidates(self) -> Candidates:
        return Candidates.ranked(self.survey, Settings.join(self._settings), self._durations)

    def scan_grid(self, similar: Sequence["Sweep"] = ()) -> "Sweep":
        """`similar` are finished sweeps of this survey under slightly other limits, whose findings save most work."""
        probed = probe(self.survey)
        if not probed.feasible.any():
            self._settings.append(probed.settings[:0])
            return self
        speeds = self._grid_speeds(np.unique(probed.settings.speed[probed.feasible]))
        if similar:
            self._try(Trials.join([sweep.leaders(SWEEP.borrowed) for sweep in similar]))
            headings = np.unique(Trials.join([sweep.leaders(SWEEP.borrowed_headings) for sweep in similar]).headings)
            self._rounds = SWEEP.rounds_after_borrowing
        else:
            headings = self._grid_headings()
        self._scan(speeds, headings, self.survey.height_shares, spacing_share=1.0)
        # What the probe found may lie between the grid's points.
        widest = np.argsort(-probed.spacing, kind="stable")[: min(probed.feasible.sum(), SWEEP.probed)]
        self._try(Trials.at_widest_spacing(probed.settings.speed[widest], probed.settings.headings[:, widest]))
        for spacing_share in SWEEP.lower_spacings if self._has_base else ():
            time = self._scan(speeds, headings[:: SWEEP.lower_heading_every], (0.0,), spacing_share)
            if time > SWEEP.lower_until * self.best:
                break
        return self

    def refine(self) -> "Sweep":
        """Tries neighbours of the best trials, closer in each round."""
        for number in self._rounds if np.isfinite(self.best) else ():
            kept, tries = SWEEP.rounds[number]
            self._try(self.leaders(kept).moved_by_each(self._moves(number, tries)))
        return self

    def leaders(self, count: int) -> Trials:
        """The best trials, from as many different niches as there are."""
        settings = Settings.join(self._settings)
        order = ranking(self.survey, settings, self._durations)
        varied = np.argsort(rank_in_niche(self.survey, settings[order]), kind="stable")
        return Trials.join(self._trials)[order[varied[:count]]]

    def _grid_speeds(self, feasible: Floats) -> Floats:
        """A few of the feasible speeds, which are sorted."""
        slowest, fastest = feasible[0], feasible[-1]
        fewest, most = SWEEP.speeds
        count = min(fewest + int(np.log(fastest / slowest) / SWEEP.speed_step), most)
        self._speed_step = max(fastest - slowest, 0.02 * slowest) / (count - 1)
        return feasible.take(np.unique(np.linspace(0, len(feasible) - 1, count).round().astype(int)))

    def _grid_headings(self) -> Floats:
        """Even steps, and the directions of each block's longest edges. Sorted, and each only once."""
        allowed = self.survey.mission.flight.heading
        headings = [np.arange(allowed.min, allowed.max + 1e-9, self._heading_step or 1)]
        for block in self.survey.blocks:
            hull = block.shape.convex_hull.simplify(block.radius / 1e4)
            edges = np.diff(shapely.get_coordinates(hull) @ [1, 1j])
            longest = edges[np.argsort(-np.abs(edges), kind="stable")[: SWEEP.edges]]
            along = 90 - np.degrees(np.angle(np.concatenate([longest, -longest])))
            headings.append(allowed.min + (along - allowed.min) % 360)
        every = np.concatenate(headings)
        every = every[every <= allowed.max + 1e-9]
        return every[np.unique(self._nearest_allowed(every), return_index=True)[1]]

    def _scan(self, speeds: Floats, headings: Floats, height_shares: tuple[float, ...], spacing_share: float) -> float:
        """Turns all blocks together, then gives each its own best heading. Returns the least time of these trials."""
        blocks, known = len(self.survey.blocks), len(self._durations)
        speed, height, heading = (axis.ravel() for axis in np.meshgrid(speeds, height_shares, headings, indexing="ij"))
        grid = Trials.at_widest_spacing(speed, np.tile(heading, (blocks, 1)))
        grid = replace(grid, height_share=height, spacing_share=np.full(len(grid), spacing_share))
        times = self._try(grid).reshape(blocks, -1, len(headings))
        if blocks > 1:
            self._try(replace(grid[:: len(headings)], headings=headings[times.argmin(axis=2)]))
        return float(self._durations[known:].min(initial=np.inf))

    def _moves(self, round_number: int, tries: int) -> Trials:
        """Steps of many lengths in all directions."""
        blocks = len(self.survey.blocks)
        draws = even_draws(4 + blocks, first=100 * round_number, draws=tries * min(blocks, SWEEP.most_blocks_tried))
        length = SWEEP.first_reach * SWEEP.shrink**round_number * 2.0 ** -(1 + draws[-1])
        speed, height, spacing, *turns = draws[:-1] * length
        # Every second move leaves the spacing as it is, and each turns only one block.
        move = np.arange(len(length))
        changes_spacing = (move % 2 == 0) & self._has_base
        turns_block = move % blocks == np.arange(blocks)[:, None]
        return Trials(
            speed=speed * self._speed_step,
            height_share=height * SWEEP.height_reach * (len(self.survey.height_shares) > 1),
            spacing_share=spacing * SWEEP.spacing_reach * changes_spacing,
            headings=np.array(turns) * 2 * self._heading_step * turns_block,
        )

    def _try(self, trials: Trials) -> Floats:
        """Keeps the feasible trials. Returns the seconds over each block for all, shaped (blocks, members)."""
        survey, trials = self.survey, self._within_ranges(trials)
        headings = self._nearest_allowed(trials.headings)
        tuned = tune(survey, trials.speed, headings, trials.height_share, trials.spacing_share)
        feasible = np.flatnonzero(tuned.feasible)
        settings = tuned.settings[feasible]

        # Different trials often tune to the same settings, which need laying only once.
        laid = np.vstack([settings.height, settings.speed, settings.half_angle, settings.headings])
        distinct, same_as = distinct_columns(laid)
        times = np.full(headings.shape, np.inf)
        times[:, feasible] = survey.block_times(settings[distinct])[:, same_as]

        self._trials.append(trials[feasible])
        self._settings.append(settings)
        durations = survey.with_transits(times[:, feasible].sum(axis=0), settings)
        self._durations = np.concatenate([self._durations, durations])
        return times

    def _within_ranges(self, trials: Trials) -> Trials:
        allowed, headings = self.survey.mission.flight.heading, trials.headings
        if allowed.max - allowed.min >= 360:
            headings = allowed.min + (headings - allowed.min) % 360
        return Trials(
            speed=at_or_below(self.survey.mission.aircraft.speed, trials.speed),
            height_share=trials.height_share.clip(0, 1),
            spacing_share=trials.spacing_share.clip(0, 1),
            headings=headings.clip(allowed.min, allowed.max),
        )

    def _nearest_allowed(self, headings: Floats) -> Floats:
        allowed = self.survey.mission.flight.heading
        return self.survey.headings_from((headings - allowed.min) / max(allowed.max - allowed.min, 1e-9))


def hopeful(sweeps: Sequence[Sweep]) -> list[Sweep]:
    """Of rivals whose grids are scanned, those that are worth refining."""
    best = min(sweep.best for sweep in sweeps)
    return [sweep for sweep in sweeps if sweep.best <= SWEEP.hopeless * best < np.inf]
