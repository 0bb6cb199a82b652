"""Tries a mission with some of its limits eased."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from lidarplan.errors import InfeasibleError
from lidarplan.layout.delivered.layout import Delivering
from lidarplan.layout.layout import Layout
from lidarplan.layout.level.fixed import FixedAltitude
from lidarplan.layout.level.per_line import PerLineAltitude
from lidarplan.model.settings import Settings
from lidarplan.planning.diagnosis.levers import Lever
from lidarplan.planning.fly import fly
from lidarplan.planning.surroundings import Surroundings
from lidarplan.planning.survey import Survey, delivering
from lidarplan.planning.sweep.probe import probe

Changes = Mapping[Lever, object]
_Question = frozenset[tuple[Lever, object]]


class Trial:
    """Each of is_feasible, can_lay and can_fly asks more than the one before, and costs more."""

    def __init__(self, easiest: Survey) -> None:
        self.survey = easiest
        # Kept for their profiles and maps of the terrain, which take long to make.
        own = easiest.layout.inner if isinstance(easiest.layout, Delivering) else easiest.layout
        self._per_line = own if isinstance(own, PerLineAltitude) else PerLineAltitude(easiest.site.terrain, None)
        self._surroundings = {easiest.mission.clearance: easiest.surroundings}
        self._widest = cache(self._find_widest)
        self._flies = cache(self._try_to_fly)

    def is_feasible(self, changes: Changes) -> bool:
        return self._widest(frozenset(changes.items())) is not None

    def spacing(self, changes: Changes) -> float | None:
        """The mean distance between lines at the widest feasible settings; None where they would be too many."""
        if (found := self._widest(frozenset(changes.items()))) is None:
            return None
        survey, settings = found
        blocks = [survey.strips(settings, block) for block in range(len(survey.blocks))]
        if not all(strips.member.size for strips in blocks):
            return None
        return float(np.concatenate([strips.far - strips.near for strips in blocks]).mean())

    def can_lay(self, changes: Changes) -> bool:
        return self.spacing(changes) is not None

    def can_fly(self, changes: Changes) -> bool:
        """Whether those lines can be joined, past the high ground and the zones around the area."""
        return self.can_lay(changes) and self._flies(frozenset(changes.items()))

    def eased(self, changes: Changes) -> Iterator[Survey]:
        """Under each layout that could matter."""
        mission, terrain = self.survey.mission, self.survey.site.terrain
        for lever, value in changes.items():
            mission = mission.with_value(lever.key, value)
        step = mission.flight.altitude_step
        layouts: list[Layout] = [FixedAltitude(terrain.lowest, terrain.highest, step)]
        if mission.flight.altitude != "fixed" and terrain.grids:
            # Only the rounding of each line's altitude can make this the harder of the two.
            layouts = [replace(self._per_line, altitude_step=step), *(layouts if step else [])]
        layouts = delivering(mission, layouts)
        around = self._surroundings.setdefault(mission.clearance, Surroundings(mission, self.survey.site))
        return (replace(self.survey, mission=mission, surroundings=around, layout=layout) for layout in layouts)

    def _find_widest(self, question: _Question) -> tuple[Survey, Settings] | None:
        for survey in self.eased(dict(question)):
            tuned = probe(survey)
            if tuned.score.max() > 0:
                return survey, tuned.settings[[int(tuned.score.argmax())]]
        return None

    def _try_to_fly(self, question: _Question) -> bool:
        if (found := self._widest(question)) is None:
            return False
        survey, settings = found
        if survey.mission.flight.order == "optimal":  # Any order will do, and this one is found soonest.
            survey = survey.with_value("flight.order", "consecutive")
        try:
            return bool(fly(survey, settings))
        except InfeasibleError:
            return False
