"""Where the camera fires: exposures.geojson and exposures.csv."""

from collections.abc import Iterator

import numpy as np

from lidarplan.export.gis.features import collection, feature
from lidarplan.export.route.shapes import line_legs, places_along
from lidarplan.export.route.waypoints import EARTH
from lidarplan.folder.bundle import Bundle
from lidarplan.folder.rows import Row, table
from lidarplan.plan import Plan
from lidarplan.text import altitude, degrees


def render(plan: Plan) -> Bundle:
    files = geojson_files(plan) | csv_files(plan)
    return Bundle(files, () if files else ("The plan has no camera, so there are no exposure points to write.",))


def csv_files(plan: Plan) -> dict[str, bytes]:
    rows = list(_rows(plan))
    return {"exposures.csv": table(rows)} if rows else {}


def geojson_files(plan: Plan) -> dict[str, bytes]:
    points = [feature("Point", (row["lon"], row["lat"]), {"kind": "exposure", **row}) for row in _rows(plan)]
    return {"exposures.geojson": collection(points)} if points else {}


def _rows(plan: Plan) -> Iterator[Row]:
    legs = line_legs(plan)
    for line in plan.lines:
        if not line.photo_spacing_m:
            continue
        leg = legs[line.name]
        length = EARTH.line_length(*np.array(leg.points).T)
        # As a distance trigger fires: at the start, at each spacing, and once more at the end.
        along = np.append(np.arange(0, length - 0.1, line.photo_spacing_m), length)
        for number, (lon, lat, height, track) in enumerate(places_along(leg, along).tolist(), 1):
            yield {
                "sortie": line.sortie,
                "line": line.name,
                "number": number,
                "lat": degrees(lat),
                "lon": degrees(lon),
                "altitude_m": altitude(height),
                "datum": plan.terrain.datum,
                "heading_deg": round(track if plan.format > 1 else line.heading_deg, 2) % 360,
            }
