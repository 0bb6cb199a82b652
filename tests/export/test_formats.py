import csv
import io
import json
import re
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from typing import get_args

import jsonschema
import pytest
from lxml import etree

from lidarplan.errors import InputError
from lidarplan.export.formats import FORMATS, export_plan, plan_files, write_plan
from lidarplan.plan.saved import read_plan
from lidarplan.spec.sections.output import Format
from tests.export import readers
from tests.export.plans import HEMISPHERES, as_dji, bent, lowered, on_flat_ground
from tests.hand_plans import PLACES, changed, distance, ends, hand_plan
from tests.shared import SHARED, needs_shared

WITHOUT_SITE = [name for name in FORMATS if name not in ("html", "png", "dji", "ugcs", "trackair", "helios")]
READERS = [
    ("geojson", readers.geojson),
    ("csv", readers.lines_csv),
    ("csv", readers.waypoints_csv),
    ("kml", readers.kml),
    ("gpx", readers.gpx),
    ("fpl", readers.fpl),
    ("fpl", readers.user_wpt),
    ("foreflight", readers.foreflight),
    ("qgc", readers.qgc),
    ("mavlink", readers.mavlink),
    ("ugcs", readers.ugcs),
    ("gpkg", readers.gis),
    ("shp", readers.gis),
]
ODD_TEXT = '=1+1;@x,"../<b>Côte</b> & [red]]]>\x1b[2J\x00\n北'


def odd_plan(**keys):
    plan = hand_plan(name=ODD_TEXT, **keys)
    return changed(plan, terrain=changed(plan.terrain, datum=ODD_TEXT))


def assert_flies_every_line_in_order(plan, points):
    points = iter(points)  # Each search goes on from where the last one stopped.
    for end in ends(plan):
        assert any(distance(end, point) < 0.05 and abs(end[2] - point[2]) < 0.31 for point in points), end


@pytest.mark.parametrize("place", HEMISPHERES)
@pytest.mark.parametrize(("name", "read"), READERS)
def test_an_independent_reader_finds_every_line_end_at_its_altitude(tmp_path, place, name, read):
    plan = hand_plan(HEMISPHERES[place], sorties=2, base=True, photo_spacing=400)
    write_plan(plan, None, tmp_path, [name])
    assert_flies_every_line_in_order(plan, read(tmp_path))


@pytest.mark.parametrize("place", HEMISPHERES)
@pytest.mark.parametrize(
    ("name", "read"),
    [*(pair for pair in READERS if pair[1] is not readers.lines_csv), ("dji", readers.dji), ("helios", readers.helios)],
)
def test_an_independent_reader_finds_each_bend_of_sloped_and_curved_lines(tmp_path, place, name, read):
    plan = bent(on_flat_ground(hand_plan(HEMISPHERES[place], lines=2, base=True)))
    write_plan(as_dji(plan) if name == "dji" else plan, None, tmp_path, [name])
    points = iter(read(tmp_path))
    for leg in (leg for leg in plan.legs if leg.line):
        for place, altitude in zip(leg.points, leg.altitudes_m, strict=True):
            assert any(distance(place, point) < 0.05 and abs(altitude - point[2]) < 0.31 for point in points)


def test_the_table_of_lines_says_that_it_holds_no_slope(tmp_path):
    written = write_plan(bent(hand_plan(lines=1)), None, tmp_path, ["csv"])
    (row,) = readers.rows(tmp_path / "lines.csv")
    assert (row["shape"], row["lowest_altitude_m"], row["altitude_m"]) == ("curved and sloped", "1200", "1260")
    assert any("waypoints.csv has its path" in warning for warning in written.warnings)


@pytest.mark.parametrize(
    ("name", "limit", "files"), [("gpx", 7, 3), ("fpl", 7, 3), ("qgc", 32, 3), ("mavlink", 32, 3), ("fpl", 18, 1)]
)
def test_a_route_past_the_limit_is_split_between_lines_and_loses_none(tmp_path, name, limit, files):
    plan = hand_plan(lines=6)
    written = export_plan(plan, None, tmp_path, [name], max_waypoints=limit)
    assert sum(path.name.startswith("sortie-1") for path in written.paths) == files
    assert any("split into 3" in warning for warning in written.warnings) == (files > 1)
    assert_flies_every_line_in_order(plan, getattr(readers, name)(tmp_path))


def test_a_limit_too_small_for_one_line_names_the_least_that_works(tmp_path):
    with pytest.raises(InputError, match="to 4 or more"):
        export_plan(hand_plan(), None, tmp_path, ["fpl"], max_waypoints=3)
    export_plan(hand_plan(), None, tmp_path, ["fpl"], max_waypoints=4)
    assert len(list(tmp_path.glob("*.fpl"))) == 4


@needs_shared
@pytest.mark.parametrize("centre", [*PLACES.values(), (0.01348, 0.00001)])
@pytest.mark.parametrize(
    ("name", "schema"), [("kml", "kml/ogckml22.xsd"), ("gpx", "gpx/gpx.xsd"), ("fpl", "garmin/FlightPlanv1.xsd")]
)
def test_xml_meets_the_official_schema(centre, name, schema):
    schema = etree.XMLSchema(etree.parse(SHARED / "formats" / schema))
    plan = odd_plan(centre=centre, sorties=2, base=True)
    plan = changed(plan, keep_out=hand_plan(keep_out=[{"name": ODD_TEXT, "polygons": hand_plan().area}]).keep_out)
    for each in (plan, lowered(plan, 1300)):
        for file, content in plan_files(each, None, [name]).files.items():
            if file.endswith(name):
                schema.assertValid(etree.fromstring(content))


@needs_shared
def test_geojson_meets_the_official_schema():
    schema = json.loads((SHARED / "formats/geojson/FeatureCollection.schema.json").read_bytes())
    files = plan_files(hand_plan(PLACES["across-180"], lines=2, photo_spacing=900), None, ["geojson"]).files
    assert list(files) == ["plan.geojson", "exposures.geojson"]
    for content in files.values():
        jsonschema.validate(json.loads(content), schema)


def test_a_name_stays_text_everywhere(tmp_path):
    plan = odd_plan(photo_spacing=900)
    written = write_plan(plan, None, tmp_path, WITHOUT_SITE)
    assert read_plan(tmp_path).name == ODD_TEXT
    assert not any("\x1b" in warning for warning in written.warnings)
    for path in (tmp_path / "plan.kml", tmp_path / "plan.gpx", tmp_path / "sortie-1.fpl"):
        tree = etree.parse(path)
        assert not list(tree.iter("{*}b"))
        assert "<b>Côte</b> & [red]]]>" in "".join(tree.getroot().itertext())
    assert not any("<b>" in note.text for note in etree.parse(tmp_path / "plan.kml").iter("{*}description"))
    for path in tmp_path.glob("*.csv"):
        for delimiter in ",;":
            cells = [cell for row in csv.reader(path.read_text().splitlines(), delimiter=delimiter) for cell in row]
            assert not any(cell.startswith(("=", "@")) for cell in cells)
    members = zipfile.ZipFile(tmp_path / "foreflight.zip").namelist()
    stem = re.fullmatch("(1-1-x-b-Cote-b-red-2J-[A-Z2-7]{5})-pack/manifest.json", members[0])[1]
    assert members[1:] == [f"{stem}-pack/navdata/user_waypoints.csv", f"{stem}-pack/layers/{stem}-lines.kml"]


def test_a_saved_plan_exports_the_same_bytes_and_none_holds_the_date(tmp_path):
    plan = hand_plan(photo_spacing=900)
    write_plan(plan, None, tmp_path, WITHOUT_SITE)
    again = plan_files(read_plan(tmp_path), None, WITHOUT_SITE).files
    assert {name: (tmp_path / name).read_bytes() for name in again} == again
    assert again["lines.dbf"][1:4] == bytes([80, 1, 1])
    assert {member.date_time[0] for member in zipfile.ZipFile(io.BytesIO(again["foreflight.zip"])).infolist()} == {1980}
    with closing(sqlite3.connect(tmp_path / "lines.gpkg")) as database:
        assert database.execute("select last_change from gpkg_contents").fetchone()[0].startswith("1980")


def test_kml_is_at_absolute_altitudes_with_arrows_that_point_the_way():
    tree = etree.fromstring(plan_files(hand_plan(base=True), None, ["kml"]).files["plan.kml"])
    folders = {folder.findtext("{*}name"): folder for folder in tree.iter("{*}Folder")}
    assert list(folders) == ["Area", "Lines", "Directions", "Turns", "Transits"]
    assert {line.findtext("{*}altitudeMode") for line in tree.iter("{*}LineString")} == {"absolute"}
    arrows = [line.findtext("{*}coordinates").split() for line in folders["Directions"].iter("{*}LineString")]
    points_east = [float(tip.split(",")[0]) > float(barb.split(",")[0]) for barb, tip, _ in arrows]
    assert points_east == [True, False, True, False]


def test_the_table_holds_every_format_of_the_spec():
    assert set(FORMATS) | {"html", "png"} == set(get_args(Format))


def test_an_unknown_format_lists_the_known_ones():
    with pytest.raises(InputError, match=r"no format 'litchi'.*kml, gpx"):
        plan_files(hand_plan(), None, ["litchi"])


def test_the_table_imports_no_writer():
    code = "import sys, lidarplan.export.formats; print({'pyogrio', 'shapely', 'pyproj'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
