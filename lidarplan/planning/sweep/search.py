"""The sweep over speeds and headings: first on a grid, then ever more closely around the best."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from lidarplan.arrays import Floats, distinct_columns
from lidarplan.model.settings import Settings, at_or_below
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.candidates import Candidates, ranking, sector_by_sector
from lidarplan.planning.sweep.probe import probe
from lidarplan.planning.sweep.trials import Trials, even_draws
from lidarplan.planning.sweep.tuning import tune


@dataclass(frozen=True)
class SweepConfig:
    heading_step: float = 2.0
    least_headings: int = 20
    speed_step: float = 0.08
    speeds: tuple[int, int] = (3, 7)
    edges: int = 6
    probed: int = 8
    lower_spacings: tuple[float, ...] = (0.85, 0.7, 0.56, 0.44, 0.34, 0.25, 0.18, 0.12)
    lower_heading_every: int = 3
    lower_until: float = 1.1
    rounds: tuple[tuple[int, int], ...] = ((24, 16), (16, 16), (12, 20), (8, 24), (6, 24), (4, 32), (3, 32), (2, 32))
    shrink: float = 0.62
    height_reach: float = 0.5
    spacing_reach: float = 0.04
    spacing_reach_with_base: float = 0.15
    shift_reach: float = 0.7
    high: bool = True
    own_headings: bool = True


SWEEP = SweepConfig()


class Sweep:
    """Remembers every feasible trial with its settings and its estimated time."""

    def __init__(self, survey: Survey, config: SweepConfig | None = None) -> None:
        self.survey, self._config = survey, config or SWEEP
        self._has_base = survey.mission.flight.base is not None
        allowed = survey.mission.flight.heading
        wanted_step = min(self._config.heading_step, (allowed.max - allowed.min) / self._config.least_headings)
        self._heading_step = max(wanted_step, survey.layout.heading_step)
        self._speed_step = 0.0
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

    def scan_grid(self) -> "Sweep":
        config = self._config
        probed = probe(self.survey)
        if not probed.feasible.any():
            self._settings.append(probed.settings[:0])
            return self
        speeds = self._grid_speeds(np.unique(probed.settings.speed[probed.feasible]))
        headings = self._grid_headings()
        self._scan(speeds, headings, self.survey.height_shares if config.high else (0.0,), spacing_share=1.0)
        # What the probe found may lie between the grid's points.
        widest = np.argsort(-probed.spacing, kind="stable")[: min(probed.feasible.sum(), config.probed)]
        if config.probed:
            self._try(Trials.at_widest_spacing(probed.settings.speed[widest], probed.settings.headings[:, widest]))
        for spacing_share in config.lower_spacings if self._has_base else ():
            time = self._scan(speeds, headings[:: config.lower_heading_every], (0.0,), spacing_share)
            if time > config.lower_until * self.best:
                break
        return self

    def refine(self) -> "Sweep":
        """Tries neighbours of the best trials, closer in each round."""
        for number, (kept, tries) in enumerate(self._config.rounds if np.isfinite(self.best) else ()):
            self._try(self.leaders(kept).moved_by_each(self._moves(number, tries)))
        return self

    def leaders(self, count: int) -> Trials:
        """The best trials, from as many different sectors of headings as there are."""
        settings = Settings.join(self._settings)
        order = ranking(self.survey, settings, self._durations)
        return Trials.join(self._trials)[order[sector_by_sector(settings.headings[0, order])[:count]]]

    def _grid_speeds(self, feasible: Floats) -> Floats:
        """A few of the feasible speeds, which are sorted."""
        slowest, fastest = feasible[0], feasible[-1]
        fewest, most = self._config.speeds
        count = min(fewest + int(np.log(fastest / slowest) / self._config.speed_step), most)
        self._speed_step = max(fastest - slowest, 0.02 * slowest) / (count - 1)
        return feasible.take(np.unique(np.linspace(0, len(feasible) - 1, count).round().astype(int)))

    def _grid_headings(self) -> Floats:
        """Even steps, and the directions of each block's longest edges. Sorted, and each only once."""
        allowed = self.survey.mission.flight.heading
        headings = [np.arange(allowed.min, allowed.max + 1e-9, self._heading_step or 1)]
        for block in self.survey.blocks:
            hull = block.shape.convex_hull.simplify(block.radius / 1e4)
            edges = np.diff(shapely.get_coordinates(hull) @ [1, 1j])
            longest = edges[np.argsort(-np.abs(edges), kind="stable")[: self._config.edges]]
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
        if blocks > 1 and self._config.own_headings:
            self._try(replace(grid[:: len(headings)], headings=headings[times.argmin(axis=2)]))
        return float(self._durations[known:].min(initial=np.inf))

    def _moves(self, round_number: int, tries: int) -> Trials:
        """Steps of many lengths in all directions."""
        config, survey, blocks = self._config, self.survey, len(self.survey.blocks)
        draws = even_draws(5 + blocks, first=100 * round_number, draws=tries * min(blocks, 3))
        length = 1.5 * config.shrink**round_number * 2.0 ** -(1 + draws[-1])
        speed, height, spacing, shift, *turns = draws[:-1] * length
        # Most moves leave the spacing as it is, and each turns only one block.
        move = np.arange(len(length))
        changes_spacing = move % (2 if self._has_base else 4) == 0
        turns_block = move % blocks == np.arange(blocks)[:, None]
        spacing_reach = config.spacing_reach_with_base if self._has_base else config.spacing_reach
        return Trials(
            speed=speed * self._speed_step,
            height_share=height * config.height_reach * (len(survey.height_shares) > 1),
            spacing_share=-spacing * spacing_reach * changes_spacing,
            shift=shift * config.shift_reach * survey.layout.can_shift,
            headings=np.array(turns) * 2 * self._heading_step * turns_block,
        )

    def _try(self, trials: Trials) -> Floats:
        """Keeps the feasible trials. Returns the seconds over each block for all, shaped (blocks, members)."""
        survey, trials = self.survey, self._within_ranges(trials)
        headings = self._nearest_allowed(trials.headings)
        tuned = tune(survey, trials.speed, headings, trials.height_share, trials.spacing_share)
        feasible = np.flatnonzero(tuned.feasible)
        settings = replace(tuned.settings, shift=trials.shift)[feasible]

        # Different trials often tune to the same settings, which need laying only once.
        laid = np.vstack([settings.height, settings.speed, settings.half_angle, settings.shift, settings.headings])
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
            shift=trials.shift.clip(0, 1),
            headings=headings.clip(allowed.min, allowed.max),
        )

    def _nearest_allowed(self, headings: Floats) -> Floats:
        allowed = self.survey.mission.flight.heading
        return self.survey.headings_from((headings - allowed.min) / max(allowed.max - allowed.min, 1e-9))
