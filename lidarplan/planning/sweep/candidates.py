"""What every optimiser hands on: feasible settings, ranked by their estimated time."""

from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats, Ints
from lidarplan.model.scan import Scan
from lidarplan.model.settings import Settings
from lidarplan.planning.survey import Survey

SECTORS = 45
"""Of half a circle. Headings within one sector of 4° count as one choice, and so do a heading and its reverse."""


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

    @property
    def widest_strip(self) -> float:
        """With a tenth to spare, for settings between those that were tried."""
        if not len(self):
            return 0.0
        return 1.1 * float((self.survey.scan(self.settings).strip_spread * self.settings.height).max())


def ranking(survey: Survey, settings: Settings, durations: Floats) -> Ints:
    """The members that can be laid: fastest first, and of equally fast ones the most accurate."""
    if not len(settings):
        return np.zeros(0, np.intp)
    order = np.lexsort((Scan(survey.mission, settings, relief=np.zeros(1)).inaccuracy.round(9), durations.round(4)))
    return order[np.isfinite(durations[order])]


def rank_in_sector(headings: Floats) -> Ints:
    """For headings that are listed best first, how many better ones share each one's sector.

    >>> rank_in_sector(np.array([92.0, 93, 10, 272])).tolist()
    [0, 1, 0, 2]
    """
    sector = np.round(headings * SECTORS / 180).astype(int) % SECTORS
    by_sector = np.argsort(sector, kind="stable")
    first_of_its_sector = np.searchsorted(sector[by_sector], sector[by_sector])
    rank = np.empty(len(sector), np.intp)
    rank[by_sector] = np.arange(len(sector)) - first_of_its_sector
    return rank


def sector_by_sector(headings: Floats) -> Ints:
    """For headings that are listed best first: the best of each sector, then the second best of each, and so on."""
    return np.argsort(rank_in_sector(headings), kind="stable")
