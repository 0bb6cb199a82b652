"""A QGroundControl plan: its survey patterns, and its fences."""

from typing import Any

from lidarplan.site.crs import WGS84
from lidarplan.site.vector.layer import Feature, Layer, Role, circle, line, polygon, vertices


def read_plan(document: Any, name: str) -> list[Layer]:
    items = (document.get("mission") or {}).get("items", [])
    patterns = [Feature([polygon([vertices(item["polygon"])])]) for item in items if item.get("polygon")]
    patterns += [Feature([line(vertices(item["polyline"]))]) for item in items if item.get("polyline")]
    exclusions, inclusions = _fences(document.get("geoFence") or {})
    # A plan with no fence can only mean its patterns, whatever it is given for.
    kinds: list[tuple[str, list[Feature], Role]] = [
        (name, patterns, "area" if exclusions or inclusions else "any"),
        ("exclusion fences", exclusions, "zones"),
        ("inclusion fences", inclusions, "keep-in"),
    ]
    return [Layer(title, features, WGS84, "lat-lon", role=role) for title, features, role in kinds if features]


def _fences(fence: Any) -> tuple[list[Feature], list[Feature]]:
    """Those to stay out of, and those to stay in."""
    exclusions: list[Feature] = []
    inclusions: list[Feature] = []
    # The first version of the format had one polygon, to stay in.
    oldest = [{"inclusion": True, "polygon": fence["polygon"]}] if fence.get("polygon") else []
    for item in [*oldest, *fence.get("polygons", []), *fence.get("circles", [])]:
        kind, found = ("inclusion", inclusions) if item["inclusion"] else ("exclusion", exclusions)
        name = {"name": f"{kind} fence {len(found) + 1}"}
        if "circle" in item:
            found.append(Feature([], name, [circle(item["circle"]["center"], item["circle"]["radius"])]))
        else:
            found.append(Feature([polygon([vertices(item["polygon"])])], name))
    return exclusions, inclusions
