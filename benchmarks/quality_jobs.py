"""The jobs of plan_quality.py, drawn in metres over the sample terrain."""

import json
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import shapely
from harness import ROOT
from pyproj import Proj
from shapely import affinity

FRAME = Proj(proj="tmerc", lon_0=-84.245, lat_0=36.303)
HILLS = {"terrain": {"dem": str(ROOT / "lidarplan/sample/jacksboro.tif")}}


@dataclass(frozen=True)
class Job:
    area: shapely.Geometry
    sections: dict
    zones: list[shapely.Geometry] = field(default_factory=list)

    def spec(self, folder: Path) -> dict:
        """Writes the job's files into the folder."""
        spec = merged({"aoi": {"path": write_shapes(folder / "area.geojson", [self.area])}}, self.sections)
        spec.setdefault("terrain", {"elevation": 0})
        if self.zones:
            spec = merged(spec, {"flight": {"keep_out": write_shapes(folder / "zones.geojson", self.zones)}})
        return spec


def merged(*layers: dict) -> dict:
    result: dict = {}
    for layer in layers:
        for key, value in layer.items():
            result[key] = merged(result.get(key, {}), value) if isinstance(value, dict) else value
    return result


def write_shapes(path: Path, shapes: list[shapely.Geometry]) -> str:
    lonlat = shapely.transform(shapes, lambda xy: np.column_stack(FRAME(*xy.T, inverse=True)))
    features = [{"type": "Feature", "properties": {}, "geometry": shape.__geo_interface__} for shape in lonlat]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")
    return path.name


def box(width, height, x=0, y=0, turned=0):
    return affinity.rotate(shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2), turned)


def star(seed, radius):
    rng = np.random.default_rng(seed)
    angles = (np.arange(11) + rng.uniform(0, 0.8, 11)) * 2 * np.pi / 11
    ring = radius * rng.uniform(0.45, 1, 11) * np.exp(1j * angles)
    return shapely.Polygon(np.column_stack([ring.real, ring.imag]))


def base(x, y):
    lon, lat = FRAME(x, y, inverse=True)
    return {"flight": {"base": {"lon": round(lon, 6), "lat": round(lat, 6)}}}


def flight(**keys):
    return {"flight": keys}


def aircraft(**keys):
    return {"aircraft": keys}


PLANE = {
    "sensor": "vq-780i",
    "aircraft": {"speed": [50, 70], "height": [305, 1800]},
    "requirements": {"min_density": 8, "min_overlap": 0.2},
}
HELICOPTER = merged(PLANE, {"requirements": {"min_density": 25}}) | aircraft(preset="helicopter")
OSCILLATING = {"sensor": "altm-3100", "requirements": {"min_density": 1.5, "min_overlap": 0.2}}
DRONE = {
    "sensor": "minivux-3uav",
    "aircraft": {"preset": "multirotor"},
    "requirements": {"min_density": 50, "min_overlap": 0.3},
}
PAPER = {
    "sensor": "altm-3100",
    "navigation": "dashora-2013",
    "camera": "dss-322",
    "requirements": "dashora-2013",
    "terrain": {"elevation": [0, 200]},
    "flight": {"altitude": "fixed", "order": "best-pattern"},
}
FOLLOW = flight(altitude="follow")
WIND = flight(wind={"from": 250, "speed": 10})
NOTCHED = shapely.Polygon(
    [(0, 0), (2900, 150), (3050, 1500), (2150, 1900), (1750, 850), (1150, 900), (900, 1950), (100, 1650)]
)
THREE_PARTS = shapely.MultiPolygon(
    [box(5000, 1200, -3000, 3500, 20), box(1500, 4000, 3500, 0), box(2000, 2000, -2500, -3000)]
)
FIELDS = shapely.MultiPolygon([box(500, 300, 1500 * (n % 4), 1300 * (n // 4), 25 * n) for n in range(8)])
ELBOW = shapely.LineString([(-6000, 0), (3000, 0), (5000, 7000)]).buffer(350, cap_style="flat")
ZIGZAG = shapely.LineString([(0, 0), (900, 300), (1500, -400), (2600, -300), (2700, 700)])
RIVER = shapely.LineString([(x, 1200 * np.sin(x / 1800)) for x in range(-6000, 6001, 200)])
MAST = [box(900, 900, 4300, 500)]

JOBS = {
    "paper-4km2": Job(box(2900, 1400, turned=12), PAPER),
    "paper-15km2": Job(box(5000, 3000, turned=30), PAPER),
    "paper-ga": Job(box(2900, 1400, turned=12), merged(PAPER, {"optimizer": {"method": "ga"}})),
    "flat-square": Job(box(8000, 8000), PLANE),
    "flat-star": Job(star(1, 7000), PLANE),
    "flat-notched": Job(NOTCHED, HELICOPTER),
    "flat-ring": Job(box(9000, 9000).difference(box(6000, 6000)), HELICOPTER),
    "flat-elbow": Job(ELBOW, PLANE),
    "flat-three-parts": Job(THREE_PARTS, PLANE),
    "flat-fields": Job(FIELDS, HELICOPTER),
    "flat-wind": Job(star(2, 6000), merged(PLANE, WIND)),
    "flat-base": Job(star(3, 5000), merged(PLANE, base(15000, 4000))),
    "flat-near-base": Job(box(1500, 900, turned=20), merged(PLANE, base(2500, 0))),
    "flat-sorties": Job(box(22000, 15000, turned=10), merged(PLANE, base(-20000, 0), aircraft(endurance="70 min"))),
    "flat-zone": Job(box(6000, 4000), PLANE, MAST),
    "flat-cross-lines": Job(star(4, 6000), merged(PLANE, flight(cross_lines=2))),
    "flat-county": Job(star(5, 22000), PLANE),
    "hills-square": Job(box(6000, 6000), merged(PLANE, HILLS)),
    "hills-fixed": Job(box(5000, 3000, turned=40), merged(PLANE, HILLS, flight(altitude="fixed"))),
    "hills-steps": Job(star(6, 4500), merged(PLANE, HILLS, flight(altitude_step="100 ft"))),
    "hills-low": Job(star(12, 3500), merged(PLANE, HILLS, {"requirements": {"min_density": 14}})),
    "hills-oscillating": Job(star(13, 2500), merged(OSCILLATING, HILLS)),
    "hills-three-parts": Job(THREE_PARTS, merged(PLANE, HILLS)),
    "hills-wind": Job(star(7, 4000), merged(PLANE, HILLS, WIND)),
    "hills-base": Job(star(8, 4000), merged(PLANE, HILLS, base(7500, 3400))),
    "hills-zone": Job(box(6000, 4000), merged(HELICOPTER, HILLS), MAST),
    "hills-ga": Job(star(9, 3500), merged(PLANE, HILLS, {"optimizer": {"method": "ga"}})),
    "hills-whole-job": Job(
        star(10, 3200),
        merged(HELICOPTER, HILLS, WIND, base(7500, 3400), flight(cross_lines=1), aircraft(endurance="35 min")),
        MAST,
    ),
    "hills-large": Job(box(16000, 14000), merged(PLANE, HILLS)),
    "drone-field": Job(box(47, 63), DRONE),
    "drone-plot": Job(star(11, 500), DRONE),
    "drone-wind": Job(box(800, 500, turned=25), merged(DRONE, flight(wind={"from": 90, "speed": 4}))),
    "drone-sorties": Job(box(1800, 1300), merged(DRONE, base(0, -800), aircraft(endurance="20 min"))),
    "follow-plot": Job(star(14, 450), merged(DRONE, HILLS, FOLLOW)),
    "follow-sorties": Job(
        box(1000, 700, 1500), merged(DRONE, HILLS, FOLLOW, base(1500, 0), aircraft(endurance="18 min"))
    ),
    "follow-helicopter": Job(star(15, 1500), merged(HELICOPTER, HILLS, FOLLOW)),
    "corridor-drone": Job(ZIGZAG, merged(DRONE, {"aoi": {"buffer": 60}})),
    "corridor-helicopter": Job(RIVER, merged(HELICOPTER, {"aoi": {"buffer": 300}})),
    "corridor-follow": Job(RIVER, merged(HELICOPTER, HILLS, FOLLOW, {"aoi": {"buffer": 100}})),
    "all-swaths-hills": Job(star(16, 2500), merged(PLANE, HILLS, {"requirements": {"density_from": "all-swaths"}})),
}
