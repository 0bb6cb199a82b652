"""The default optimiser: no seeds, and no pulse rate to get stuck on.

The scanner's dials and the height follow from speed and heading in closed form, which leaves a small space to search:
first on a grid, then ever more closely around the best of its distinct headings.
"""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from lidarplan.arrays import Floats, Ints
from lidarplan.layout.layout import FixedAltitude
from lidarplan.model.settings import Settings, at_or_below
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.probe import probe
from lidarplan.planning.sweep.tuning import tune

SPEED, LOFT, NARROW, SHIFT, HEADINGS = 0, 1, 2, 3, slice(4, None)
"""The rows of a point of the search. The speed is in m/s, the others are shares of their ranges."""
ROUNDS = ((24, 16), (16, 16), (12, 20), (8, 24), (6, 24), (4, 32), (3, 32), (2, 32))
"""How many of the best points each round keeps, and how many neighbours of each it tries."""
NARROWER = (0.15, 0.3, 0.44, 0.56, 0.66, 0.75, 0.82, 0.88)
"""With a base, lower and narrower strips can save more in the climb than they cost over the area."""
SECTOR = 4.0
"""Degrees. Headings closer than this count as one choice."""


@dataclass(frozen=True)
class Candidates:
    """Feasible settings for a survey and their estimated times, best first."""

    survey: Survey
    settings: Settings
    durations: Floats

    @staticmethod
    def ranked(survey: Survey, settings: Settings, durations: Floats) -> "Candidates":
        order = _ranking(survey, settings, durations)
        return Candidates(survey, settings[order], durations[order])

    def __len__(self) -> int:
        return len(self.durations)

    @property
    def best(self) -> float:
        return float(self.durations.min(initial=np.inf))

    @property
    def widest_strip(self) -> float:
        """With a tenth to spare, for settings between those that were tried."""
        return (
            1.1 * float((self.survey.scan(self.settings).strip_spread * self.settings.height).max())
            if len(self)
            else 0.0
        )

    def varied(self) -> Ints:
        """All members: the best of each sector of headings first, then the second best of each, and so on."""
        return _varied(self.settings.headings[0])


class Sweep:
    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._points = np.empty((4 + len(survey.blocks), 0))
        self._settings: list[Settings] = []
        self._durations = np.empty(0)
        self._speed_step = 0.0
        self._heading_step = 0.0
        self._scan_grid()

    @property
    def candidates(self) -> Candidates:
        return Candidates.ranked(self._survey, Settings.join(self._settings), self._durations)

    def refined(self) -> Candidates:
        """Tries neighbours of the best points, closer in each round."""
        blocks, rough = len(self._survey.blocks), bool(self._survey.site.terrain.grids)
        shifts = isinstance(self._survey.layout, FixedAltitude)
        climbs = self._survey.surroundings.base is not None
        narrow, turn = 0.15 if climbs else 0.04, 2 * self._heading_step
        reach = np.array([self._speed_step, 0.5 * rough, narrow, 0.7 * shifts, *[turn] * blocks])
        for number, (kept, tries) in enumerate(ROUNDS):
            settings = Settings.join(self._settings)
            order = _ranking(self._survey, settings, self._durations)
            seeds = self._points[:, order[_varied(settings.headings[0, order])[:kept]]]
            if not seeds.size:
                break
            offsets = _spread(len(reach) + 1, number * 100, tries * min(blocks, 3))
            # Most tries leave the spacing as it is, and turn only one block.
            offsets[NARROW] *= np.arange(offsets.shape[1]) % (2 if climbs else 4) == 0
            offsets[4:-1] *= np.arange(offsets.shape[1]) % blocks == np.arange(blocks)[:, None]
            moves = reach[:, None] * offsets[:-1] * 0.62**number * 2.0 ** -(1 + offsets[-1])
            self._try((seeds[:, :, None] + 1.5 * moves[:, None, :]).reshape(len(reach), -1))
        return self.candidates

    def _scan_grid(self) -> None:
        survey = self._survey
        probed = probe(survey)
        feasible = probed.merit > 0
        speeds = np.unique(probed.settings.speed[feasible])
        if not speeds.size:
            self._settings.append(probed.settings[:0])
            return
        count = int(np.clip(np.log(speeds[-1] / speeds[0]) / 0.08 + 3, 3, 7))
        self._speed_step = max(speeds[-1] - speeds[0], 0.02 * speeds[0]) / (count - 1)
        speeds = speeds[np.unique(np.linspace(0, len(speeds) - 1, count).round().astype(int))]
        allowed = survey.mission.flight.heading
        span = max(allowed.max - allowed.min, 1e-9)
        self._heading_step = min(2 / span, 0.05)
        shares = np.r_[np.arange(0, 1 + 1e-9, self._heading_step), (self._edge_headings() - allowed.min) % 360 / span]
        shares = shares[shares <= 1]
        shares = shares[np.unique(survey.headings_from(shares), return_index=True)[1]]
        self._scan_headings(speeds, survey.lofts, 0.0, shares)
        # What the probe found may lie between the grid's points.
        found = probed.settings[np.argsort(-probed.merit, kind="stable")[: min(feasible.sum(), 8)]]
        self._try(np.vstack([found.speed, np.zeros((3, len(found))), (found.headings - allowed.min) / span]))
        for narrow in NARROWER if survey.surroundings.base is not None else ():
            if self._scan_headings(speeds, (0.0,), narrow, shares[::3]) > 1.1 * self._durations.min(initial=np.inf):
                break

    def _scan_headings(self, speeds: Floats, lofts: tuple[float, ...], narrow: float, shares: Floats) -> float:
        """Turns all blocks together, then gives each its own best heading. Returns the best time of these."""
        blocks, known = len(self._survey.blocks), len(self._durations)
        speed, loft, share = (axis.ravel() for axis in np.meshgrid(speeds, lofts, shares, indexing="ij"))
        grid = np.vstack([speed, loft, 0 * speed + narrow, 0 * speed, *[share] * blocks])
        times = self._try(grid).reshape(blocks, -1, len(shares))
        if blocks > 1:
            combined = grid[:, :: len(shares)].copy()
            combined[HEADINGS] = shares[times.argmin(axis=2)]
            self._try(combined)
        return float(self._durations[known:].min(initial=np.inf))

    def _edge_headings(self) -> Floats:
        """Along the hull's longest edges, where the count of lines drops in a notch too narrow for the grid."""
        headings = []
        for block in self._survey.blocks:
            edges = np.diff(shapely.get_coordinates(block.shape.convex_hull.simplify(block.radius / 1e4)) @ [1, 1j])
            headings += list(90 - np.degrees(np.angle(edges[np.argsort(-np.abs(edges), kind="stable")[:6]])))
        return np.concatenate([headings, np.add(headings, 180)])

    def _try(self, points: Floats) -> Floats:
        """Keeps the feasible points, and returns the seconds over each block for all."""
        survey = self._survey
        allowed = survey.mission.flight.heading
        if allowed.max - allowed.min >= 360:
            points[HEADINGS] %= 1
        points[SPEED] = at_or_below(survey.mission.aircraft.speed, points[SPEED])
        points[1:] = points[1:].clip(0, 1)
        tuned = tune(survey, points[SPEED], survey.headings_from(points[HEADINGS]), points[LOFT], points[NARROW])
        feasible = np.flatnonzero(tuned.merit > 0)
        settings = replace(tuned.settings, shift=points[SHIFT])[feasible]
        times = np.full(points[HEADINGS].shape, np.inf)
        times[:, feasible] = _distinct_times(survey, settings)
        self._points = np.hstack([self._points, points[:, feasible]])
        self._settings.append(settings)
        self._durations = np.r_[self._durations, survey.with_transits(times[:, feasible].sum(axis=0), settings)]
        return times


def _distinct_times(survey: Survey, settings: Settings) -> Floats:
    """Different wishes often tune to the same settings, which need laying only once."""
    laid = np.vstack([settings.height, settings.speed, settings.half_angle, settings.shift, settings.headings])
    _, distinct, same_as = np.unique(laid, axis=1, return_index=True, return_inverse=True)
    return survey.block_times(settings[distinct])[:, same_as.ravel()]


def _ranking(survey: Survey, settings: Settings, durations: Floats) -> Ints:
    """The members that can be laid: fastest first, and of equally fast ones the most accurate."""
    if not len(settings):
        return np.zeros(0, np.intp)
    order = np.lexsort((survey.scan(settings).inaccuracy.round(9), durations.round(4)))
    return order[np.isfinite(durations[order])]


def _varied(headings: Floats) -> Ints:
    sector = np.round(headings / SECTOR).astype(int) % round(180 / SECTOR)
    by_sector = np.argsort(sector, kind="stable")
    place = np.empty(len(sector), int)
    place[by_sector] = np.arange(len(sector)) - np.searchsorted(sector[by_sector], sector[by_sector])
    return np.argsort(place, kind="stable")


def _spread(rows: int, first: int, count: int) -> Floats:
    """Points that fill [-1, 1] in every row evenly and without random numbers: multiples of the primes' roots."""
    primes = [n for n in range(2, 80) if all(n % d for d in range(2, n))][:rows]
    return np.asarray(2 * (np.outer(np.sqrt(primes), np.arange(first, first + count) + 1) % 1) - 1, float)
