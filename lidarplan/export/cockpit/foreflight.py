"""A ForeFlight content pack: user waypoints, and the lines as a map layer."""

import io
import zipfile

from lidarplan.export.cockpit.points import cockpit_routes, remark
from lidarplan.export.gis import kml
from lidarplan.folder.bundle import Bundle
from lidarplan.folder.rows import bare_table
from lidarplan.plan import Plan
from lidarplan.text import ascii_words, json_bytes, one_line


def render(plan: Plan) -> Bundle:
    stem = "-".join(ascii_words(plan.name))[:40].strip("-") or "survey"
    about = {"name": one_line(plan.name), "abbreviation": stem[:12], "version": 1, "organizationName": "lidarplan"}
    points = [point for route in cockpit_routes(plan) for point in route.points]
    members = {
        "manifest.json": json_bytes(about),
        "navdata/user_waypoints.csv": bare_table((p.name.upper(), remark(p), p.lat, p.lon) for p in points),
        f"layers/{stem}-lines.kml": kml.document(plan, turns=False),
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as pack:
        for name, data in members.items():
            member = zipfile.ZipInfo(f"{stem}-pack/{name}")  # Dated 1980, so that the bytes repeat.
            member.create_system, member.external_attr = 3, 0o100644 << 16  # A plain Unix file, wherever it is made.
            pack.writestr(member, data, zipfile.ZIP_DEFLATED)
    return Bundle({"foreflight.zip": content.getvalue()})
