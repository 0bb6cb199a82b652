"""Small jobs that are really planned, over ground that a test can compute for itself."""

from dataclasses import dataclass

import numpy as np
import pytest
import shapely

from lidarplan import Plan, load_site, plan_mission
from lidarplan.site.site import Site
from tests.jobs import Chart, fixed_swath


@dataclass(frozen=True)
class Planned:
    chart: Chart
    plan: Plan
    site: Site

    @staticmethod
    def ground(x, y):
        """A plain at 200 m that rises gently to the east, with a hill 70 m high and a mountain far to the south."""
        hill = 70 * np.exp(-((x - 150) ** 2 + (y + 250) ** 2) / 100**2)
        return 200 + 0.06 * np.clip(x, 0, 900) + hill + 400 * np.exp(-(((y + 1500) / 350) ** 2))

    def lonlat(self, shape):
        return shapely.transform(shape, lambda xy: np.column_stack(list(self.chart.position(*xy.T).values())))

    def path(self, points):
        """Longitude, latitude and altitude in; x, y and the height above the ground out, at every 2 m."""
        points = np.array(list(points))
        line = shapely.LineString(np.column_stack([self.chart.metres(points[:, :2]), points[:, 2]]))
        x, y, altitude = shapely.get_coordinates(line.segmentize(2), include_z=True).T
        return x, y, altitude - self.ground(x, y)


def _planned(folder, area, base, swath, speed, altitude="per-line", **aircraft):
    chart = Chart(folder, lon=-70.6, lat=-33.4)
    sections = fixed_swath(swath, 0.2, speed, **aircraft)
    sections["sensor"] |= {"dji_code": 84, "returns": 5}
    if aircraft.get("turns") == "corners":
        sections["sensor"]["calibration"] = {"distance": "20 m", "passes": 3}
    terrain = chart.dem(Planned.ground, reach=2600, cell=10) | {"datum": "EGM96"}
    flight = {"heading": 0, "order": "consecutive", "altitude": altitude, "base": chart.position(*base)}
    mission = chart.mission(area, terrain=terrain, flight=flight, **sections)
    return Planned(chart, plan_mission(mission), load_site(mission))


@pytest.fixture(scope="session")
def copter(tmp_path_factory):
    """The hill lies between its base and its lines."""
    limits = {"min_clearance": 30, "ceiling": 100, "climb_rate": 3, "descent_rate": 1.5, "allowance": "2 min"}
    folder, area = tmp_path_factory.mktemp("copter"), shapely.box(0, 0, 300, 400)
    return _planned(folder, area, (150, -560), 70, 10, turns="corners", run_in=3, dji_code=89, **limits)


@pytest.fixture(scope="session")
def aeroplane(tmp_path_factory):
    """It climbs so slowly that it does so all through its turns. The mountain lies south of its runway."""
    limits = {"min_clearance": 50, "lateral_margin": 45, "climb_rate": 1.5, "max_bank": 30, "allowance": "6 min"}
    folder, area = tmp_path_factory.mktemp("aeroplane"), shapely.box(0, 0, 300, 500)
    return _planned(folder, area, (-600, -500), 150, 22, run_in=5, **limits)


@pytest.fixture(scope="session")
def follower(tmp_path_factory):
    """Its lines follow the ground over the hill, which is higher than the room under its ceiling."""
    limits = {"min_clearance": 30, "ceiling": 80, "climb_rate": 3, "descent_rate": 1.5, "height": [50, 75]}
    folder, area = tmp_path_factory.mktemp("follower"), shapely.box(110, -450, 190, -50)
    return _planned(folder, area, (0, -560), 70, 10, "follow", turns="corners", run_in=3, dji_code=89, **limits)
