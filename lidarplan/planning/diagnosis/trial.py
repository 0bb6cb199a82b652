"""Tries a mission with some of its limits eased."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from lidarplan.errors import InfeasibleError
from lidarplan.layout.delivered.layout import Delivering
from lidarplan.layout.level.per_line import PerLineAltitude
from lidarplan.model.settings import Settings
from lidarplan.planning.diagnosis.limits import Limit
from lidarplan.planning.stages.fly import fly
from lidarplan.planning.surroundings import Surroundings
from lidarplan.planning.survey import Survey, delivering, layouts_for
from lidarplan.planning.sweep.probe import probe
from lidarplan.spec.mission import Mission

Changes = Mapping[Limit, object]
_Question = frozenset[tuple[Limit, object]]


class Trial:
    """Each of is_feasible, can_lay and can_fly asks more than the one before, and costs more."""

    def __init__(self, easiest: Survey) -> None:
        self.survey = easiest
        # Kept for their profiles and maps of the terrain, which take long to make.
        own = easiest.layout.inner if isinstance(easiest.layout, Delivering) else easiest.layout
        self._per_line = own if isinstance(own, PerLineAltitude) else PerLineAltitude(easiest.site.terrain, None)
        self._surroundings = {_band(easiest.mission): easiest.surroundings}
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
        mission = self.survey.mission
        for limit, value in changes.items():
            mission = mission.with_value(limit.key, value)
        around = self._surroundings.setdefault(_band(mission), Surroundings(mission, self.survey.site))
        layouts, step = layouts_for(mission, around), mission.flight.altitude_step
        if isinstance(layouts[0], PerLineAltitude):
            # Only the rounding of each line's altitude can make this the harder of the two.
            layouts = [replace(self._per_line, altitude_step=step), *(layouts[1:] if step else [])]
        layouts = delivering(mission, layouts)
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


def _band(mission: Mission) -> tuple[float, float | None]:
    """Of the limits that are eased, all that the airspace depends on."""
    return mission.clearance, mission.aircraft.height.max if mission.flight.altitude == "follow" else None
