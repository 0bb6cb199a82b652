"""What every optimiser hands on: feasible settings, ranked by their estimated time."""

from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats, Ints, distinct_columns
from lidarplan.model.scan import Scan
from lidarplan.model.settings import Settings
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.config import SWEEP


@dataclass(frozen=True)
class Candidates:
    """Best first."""

    survey: Survey
    settings: Settings
    durations: Floats
    """Estimated seconds, shaped (members,)."""

    @staticmethod
    def ranked(survey: Survey, settings: Settings, durations: Floats) -> "Candidates":
        order = ranking(survey, settings, durations)
        return Candidates(survey, settings[order], durations[order])

    def __len__(self) -> int:
        return len(self.durations)

    @property
    def best(self) -> float:
        return float(self.durations.min(initial=np.inf))

    def varied(self, count: int) -> list[tuple[int, int]]:
        """The best member of each niche, then the second best of each, and so on: each with that rank.

        Members that would give all but the same lines as a better one are left out.
        """
        settings = self.settings
        sizes = np.log([settings.height, settings.speed, settings.half_angle]) / SWEEP.alike_share
        _, kind = distinct_columns(np.vstack([sizes, settings.headings / SWEEP.alike_degrees]).round())
        members = np.flatnonzero(_earlier_equals(kind) == 0)
        ranks = rank_in_niche(self.survey, settings[members])
        order = np.argsort(ranks, kind="stable")[:count]
        return list(zip(members[order].tolist(), ranks[order].tolist(), strict=True))

    @property
    def widest_strip(self) -> float:
        """With a tenth to spare, for settings between those that were tried."""
        if not len(self):
            return 0.0
        return 1.1 * float((self.survey.scan(self.settings).strip_per_height * self.settings.height).max())


def ranking(survey: Survey, settings: Settings, durations: Floats) -> Ints:
    """The members that can be laid: fastest first, and of equally fast ones the most accurate."""
    if not len(settings):
        return np.zeros(0, np.intp)
    order = np.lexsort((Scan(survey.mission, settings, relief=np.zeros(1)).inaccuracy.round(9), durations.round(4)))
    return order[np.isfinite(durations[order])]


def rank_in_niche(survey: Survey, settings: Settings) -> Ints:
    """For members that are listed best first: how many better ones share each one's niche.

    A niche is a sector of headings, and with a base also a band of heights. Corridors have no heading, so theirs is a
    band of heights and one of speeds.
    """
    if survey.site.centre_lines:
        heights, speeds = (
            np.log(dial / dial[:1]) / np.log(SWEEP.height_band) for dial in (settings.height, settings.speed)
        )
        return _earlier_equals((1000 * heights.round() + (2 * speeds).round()).astype(int))
    niche = np.round(settings.headings[0] * SWEEP.sectors / 180).astype(int) % SWEEP.sectors
    if survey.mission.flight.base:
        band = np.log(settings.height / settings.height[:1]) / np.log(SWEEP.height_band)
        niche += SWEEP.sectors * np.round(band).astype(int)
    return _earlier_equals(niche)


def _earlier_equals(values: Ints) -> Ints:
    """For each value, how often it occurred before.

    >>> _earlier_equals(np.array([7, 7, 2, 7])).tolist()
    [0, 1, 0, 2]
    """
    order = np.argsort(values, kind="stable")
    first_equal = np.searchsorted(values[order], values[order])
    count = np.empty(len(values), np.intp)
    count[order] = np.arange(len(values)) - first_equal
    return count
