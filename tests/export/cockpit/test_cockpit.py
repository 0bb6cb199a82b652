import io
import zipfile

import shapely
from lxml import etree

from lidarplan.export.cockpit.points import cockpit_routes, remark
from lidarplan.export.formats import plan_files
from tests.export.plans import lowered
from tests.hand_plans import hand_plan


def test_a_pilot_gets_run_ins_line_ends_and_the_top_of_each_transit():
    (route,) = cockpit_routes(hand_plan(lines=1, base=True))
    assert [(point.name, remark(point)) for point in route.points] == [
        ("S1OUT", "2953FT BASE"),  # 900 m
        ("L001R", "3937FT VIA 4594FT"),  # 1200 m, over 1400 m
        ("L001A", "3937FT START"),
        ("L001B", "3937FT END"),
        ("S1IN", "2953FT VIA 4266FT"),  # over 1300 m
    ]


def test_a_transit_keeps_the_corner_that_takes_it_round_a_zone():
    zone = shapely.box(8.41, 47.372, 8.44, 47.39)
    plan = hand_plan(lines=1, base=True, keep_out=[{"name": "town", "polygons": [[list(zone.exterior.coords)]]}])
    assert not any(shapely.LineString(leg.points).intersects(zone) for leg in plan.legs)
    (route,) = cockpit_routes(plan)
    assert remark(route.points[1]).endswith("DETOUR")
    assert not shapely.LineString([(point.lon, point.lat) for point in route.points]).intersects(zone)


def test_a_garmin_file_holds_99_points_at_most():
    files = plan_files(hand_plan(lines=34), None, ["fpl"]).files
    assert files.pop("user.wpt").count(b"\r\n") == 3 * 34
    counts = {name: len(list(etree.fromstring(text).iter("{*}route-point"))) for name, text in files.items()}
    assert counts == {"sortie-1-part-1.fpl": 99, "sortie-1-part-2.fpl": 4}


def test_a_negative_altitude_is_spelt_out_and_fits_a_garmins_comment():
    (route,) = cockpit_routes(lowered(hand_plan(lines=1, base=True), 1800))
    assert [remark(point) for point in route.points[1:3]] == ["NEG 1968FT VIA NEG 1312FT", "NEG 1968FT START"]


def test_two_jobs_share_no_name_in_foreflight():
    def names(plan):
        pack = zipfile.ZipFile(io.BytesIO(plan_files(plan, None, ["foreflight"]).files["foreflight.zip"]))
        waypoints = pack.read(pack.namelist()[1]).decode().splitlines()
        return {*pack.namelist(), *(row.split(",")[0] for row in waypoints)}

    assert not names(hand_plan()) & (names(hand_plan(name="valley")) | names(hand_plan((8.6, 47.4))))
