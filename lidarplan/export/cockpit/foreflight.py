"""A ForeFlight content pack: user waypoints, and the lines as a map layer."""

import base64
import hashlib

from lidarplan.export.cockpit.points import cockpit_routes, remark
from lidarplan.export.gis import kml
from lidarplan.export.markup import zip_bytes
from lidarplan.folder.bundle import Bundle
from lidarplan.folder.rows import bare_table
from lidarplan.plan import Plan
from lidarplan.text import ascii_words, json_bytes, one_line

TAG_LENGTH = 5
"""One pair of jobs in 33 million shares a tag."""


def render(plan: Plan) -> Bundle:
    points = [
        (point.name.upper(), remark(point), point.lat, point.lon)
        for route in cockpit_routes(plan)
        for point in route.points
    ]
    # All of a pilot's waypoints share one list of names, and every job has an L001A.
    tag = base64.b32encode(hashlib.sha256(json_bytes([plan.name, points])).digest())[:TAG_LENGTH].decode()
    words = "-".join(ascii_words(plan.name))[:40].strip("-") or "survey"
    stem, short = f"{words}-{tag}", f"{words[:6]}-{tag}"
    about = {
        "name": f"{one_line(plan.name)} {tag}",
        "abbreviation": short,
        "version": 1,
        "organizationName": "lidarplan",
    }
    members = {
        "manifest.json": json_bytes(about),
        "navdata/user_waypoints.csv": bare_table((f"{tag}_{name}", text, lat, lon) for name, text, lat, lon in points),
        f"layers/{stem}-lines.kml": kml.document(plan, turns=False),
    }
    return Bundle({"foreflight.zip": zip_bytes({f"{stem}-pack/{name}": data for name, data in members.items()})})
