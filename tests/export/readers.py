"""Readers that share nothing with the writers. Each gives the (lon, lat, altitude) of a folder's points."""

import configparser
import csv
import json
import re
import zipfile

import gpxpy
import pyogrio.raw
import rasterio
import shapely
from lxml import etree
from pymavlink.mavwp import MAVWPLoader
from pyproj import Transformer


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def layer(path, **options):
    """The shapes, the fields by name, and the CRS."""
    meta, _, wkb, fields = pyogrio.raw.read(path, **options)
    return shapely.from_wkb(wkb), dict(zip(meta["fields"], fields, strict=True)), meta["crs"]


def mission_items(path):
    loader = MAVWPLoader()
    return [loader.wp(index) for index in range(loader.load(str(path)))]


def geojson(folder):
    shapes, fields, _ = layer(folder / "plan.geojson", where="kind LIKE '%line'")
    for shape, altitudes in zip(shapes, fields["altitudes_m"], strict=True):
        yield from ((*point, z) for point, z in zip(shapely.get_coordinates(shape), altitudes, strict=True))


def lines_csv(folder):
    for row in rows(folder / "lines.csv"):
        for end in ("start", "end"):
            yield float(row[f"{end}_lon"]), float(row[f"{end}_lat"]), float(row["altitude_m"])


def waypoints_csv(folder):
    return [(float(row["lon"]), float(row["lat"]), float(row["altitude_m"])) for row in rows(folder / "waypoints.csv")]


def kml(folder):
    for name, _ in pyogrio.list_layers(folder / "plan.kml"):
        if name.startswith("Lines"):
            yield from shapely.get_coordinates(layer(folder / "plan.kml", layer=name)[0], include_z=True)


def gpx(folder):
    for path in sorted(folder.glob("*.gpx")):
        for route in gpxpy.parse(path.read_text(encoding="utf-8")).routes:
            yield from ((point.longitude, point.latitude, point.elevation) for point in route.points)


def fpl(folder):
    for path in sorted(folder.glob("*.fpl")):
        tree = etree.parse(path)
        table = {point.findtext("{*}identifier"): point for point in tree.iter("{*}waypoint")}
        for name in tree.iter("{*}waypoint-identifier"):
            lon, lat, comment = (table[name.text].findtext(f"{{*}}{tag}") for tag in ("lon", "lat", "comment"))
            yield float(lon), float(lat), _metres(comment)


def foreflight(folder):
    with zipfile.ZipFile(folder / "foreflight.zip") as pack:
        (name,) = (name for name in pack.namelist() if name.endswith("/navdata/user_waypoints.csv"))
        for _, comment, lat, lon in csv.reader(pack.read(name).decode().splitlines()):
            yield float(lon), float(lat), _metres(comment)


def qgc(folder):
    for path in sorted(folder.glob("*.plan")):
        for item in json.loads(path.read_bytes())["mission"]["items"]:
            if item["command"] == 16:
                yield item["params"][5], item["params"][4], item["params"][6]


def mavlink(folder):
    for path in sorted(folder.glob("*.waypoints")):
        yield from ((item.y, item.x, item.z) for item in mission_items(path)[1:] if item.command == 16)


def gis(folder):
    (path,) = [*folder.glob("*.gpkg"), *folder.glob("*.shp")]
    shapes, fields, crs = layer(path)
    to_lonlat = Transformer.from_crs(crs, 4326, always_xy=True).transform
    for shape, z in zip(shapes, fields["altitude_m"], strict=True):
        yield from ((*to_lonlat(x, y), *(own or [z])) for x, y, *own in shape.coords)


def user_wpt(folder):
    for row in (folder / "user.wpt").read_bytes().decode("ascii").removesuffix("\r\n").split("\r\n"):
        comment, lat, lon = re.fullmatch(r"[A-Z0-9]{1,6},([A-Z0-9 /]{1,25}),([-.\d]+),([-.\d]+)", row).groups()
        yield float(lon), float(lat), _metres(comment)


def ugcs(folder):
    for path in sorted(folder.glob("*-ugcs.csv")):
        yield from ((float(row["Longitude"]), float(row["Latitude"]), float(row["AltitudeAMSL"])) for row in rows(path))


def wpml(path, member="waylines.wpml"):
    with zipfile.ZipFile(path) as archive:
        return etree.fromstring(archive.read(f"wpmz/{member}"))


def dji(folder):
    """With the template's heights, which are above sea level or the take-off point."""
    for path in sorted(folder.glob("*.kmz")):
        for mark in wpml(path, "template.kml").iter("{*}Placemark"):
            yield *map(float, mark.findtext("{*}Point/{*}coordinates").split(",")), float(mark.findtext("{*}height"))


def helios(folder):
    """The legs are in the system of the scene's raster."""
    scene, _ = etree.parse(folder / "helios-survey.xml").find("survey").get("scene").split("#")
    with rasterio.open(folder / etree.parse(folder / scene).find(".//param[@key='filepath']").get("value")) as ground:
        to_lonlat = Transformer.from_crs(ground.crs, 4326, always_xy=True).transform
    for at in etree.parse(folder / "helios-survey.xml").iter("platformSettings"):
        yield *to_lonlat(float(at.get("x")), float(at.get("y"))), float(at.get("z"))


def with_speeds(folder, name):
    """Each point, and the speed over the ground that is set from it on."""
    if name == "qgc":
        found, speed = [], None
        for item in json.loads((folder / "sortie-1.plan").read_bytes())["mission"]["items"]:
            if item["command"] == 16:
                found.append([(item["params"][5], item["params"][4], item["params"][6]), speed])
            elif item["command"] == 178 and found:
                found[-1][1] = speed = item["params"][1]
        return found
    if name == "dji":
        speeds = [float(each.text) for each in wpml(folder / "sortie-1.kmz").iter("{*}waypointSpeed")]
        return zip(dji(folder), speeds, strict=True)
    if name == "ugcs":
        return zip(ugcs(folder), [float(row["Speed"]) for row in rows(folder / "sortie-1-ugcs.csv")], strict=True)
    return zip(waypoints_csv(folder), [float(row["speed_mps"]) for row in rows(folder / "waypoints.csv")], strict=True)


def trackair(folder):
    parser = configparser.ConfigParser()
    parser.read(folder / "trackair.txt")
    return parser


def _metres(comment):
    sign, feet = re.match(r"(NEG )?(\d+)FT", comment).groups()
    return int(feet) * (-0.3048 if sign else 0.3048)
