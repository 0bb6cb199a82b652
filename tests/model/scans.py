"""A line's Scan from a few figures."""

import numpy as np

from lidarplan.model.scan import Scan
from lidarplan.model.settings import Settings
from lidarplan.spec.load import parse_mission

PAPER = {"aoi": "area.geojson", "terrain": {"elevation": 0}, "sensor": "altm-3100"}
DIALS = {
    "height": 1000,
    "speed": 45,
    "headings": 0,
    "half_angle": 10,
    "scan_rate": 70,
    "pulse_rate": 100e3,
    "pulse_mode": 0,
}


def mission(**sections):
    return parse_mission(PAPER | sections)


def scan(mission, relief=0, **dials):
    settings = Settings(**{name: np.atleast_1d(value) for name, value in (DIALS | dials).items()})
    return Scan(mission, settings, np.atleast_1d(relief))
