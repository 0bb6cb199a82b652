"""The lines as a shapefile."""

from lidarplan.export.gis.layer import FIXED_DATE, line_layer
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Plan

SHORT_NAMES = {  # A shapefile's field names end at ten letters.
    "heading_deg": "heading",
    "altitude_ft": "alt_ft",
    "ground_speed_mps": "ground_mps",
    "half_angle_deg": "half_angle",
    "scan_rate_hz": "scan_hz",
    "pulse_rate_hz": "pulse_hz",
    "photo_spacing_m": "photo_m",
    "pulse_efficiency": "efficiency",
    "lowest_altitude_m": "lowest_m",
}


def render(plan: Plan) -> Bundle:
    options = {"DBF_DATE_LAST_UPDATE": FIXED_DATE, "RESIZE": "YES"}
    return line_layer(plan, "lines.shp", SHORT_NAMES, driver="ESRI Shapefile", layer_options=options)
