"""The lines as a GeoPackage."""

from lidarplan.export.gis.layer import line_layer
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Plan


def render(plan: Plan) -> Bundle:
    # Readers older than GDAL 3.7 warn of any later version.
    return line_layer(plan, "lines.gpkg", {}, driver="GPKG", dataset_options={"VERSION": "1.2"})
