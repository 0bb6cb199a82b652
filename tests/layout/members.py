"""The lines of given settings, with no search and no route."""

from dataclasses import dataclass

import numpy as np
import shapely

from lidarplan import load_site, parse_mission
from lidarplan.model.settings import Settings
from lidarplan.planning.survey import Survey, surveys
from tests.planning.paths import HELICOPTER, changed

CRABBING = changed(HELICOPTER, flight={"max_crab": 35, "wind": {"from": 90, "speed": 15}})
"""By 30°, on a northward line."""
SLOW_TO_DESCEND = changed(HELICOPTER, aircraft={"descent_rate": 1})


@dataclass
class Member:
    survey: Survey
    settings: Settings

    @staticmethod
    def of(chart, shape, spec, height, buffer=None):
        """With the dials and the speed of HELICOPTER, heading north."""
        aoi = {"path": chart.polygons("area.geojson", dict(enumerate(shapely.get_parts(shape)))), "buffer": buffer}
        terrain = spec.get("terrain")
        if not terrain:
            spec = changed(spec, terrain={"elevation": 0}, flight={"altitude": "fixed"})
        mission = parse_mission({"aoi": aoi, **spec}, chart.folder)
        dials = (np.array([value], float) for value in (height, 30, [0], 30, 100, 400e3))
        return Member(surveys(mission, load_site(mission))[0], Settings(*dials, np.zeros(1, int)))

    @property
    def swaths(self):
        return self.survey.swaths(self.settings, 0)

    def lines(self):
        return self.survey.lines(self.settings, 0, self.survey.vehicle(30))

    def flies_both_ways(self):
        return all(self.survey.vehicle(30).fly(way) for line in self.lines() for way in (line, line.reversed()))
