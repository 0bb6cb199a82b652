import struct

import numpy as np
import pytest

from lidarplan.errors import InputError
from lidarplan.verify.flown.tracks.read import read_track
from tests.shared import DATA, needs_shared
from tests.verify.flown.flights import write_sbet

POINT = '<trkpt lat="50.5" lon="{}"><ele>304.8</ele><time>2025-06-01T09:30:0{}Z</time></trkpt>'
GPX = f'<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>{POINT.format(8, 0)}{POINT.format(8.1, 2)}'


def read(folder, name, content):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_track(folder / name)


@pytest.mark.parametrize(
    "text",
    [
        "t_s,lat,lon,alt_m\n0,50.5,8,304.8\n1,0,0,0\n2,50.5,8.1,304.8\n",
        "# A logger\nLongitude;Latitude;Altitude (ft);Time\n8;50,5;1000;23:59:59\n8,1;50,5;1000;00:00:01\n",
        "time_ms lat lng ele\n2000 50.5 8.1 304.8\n0 50.5 8 304.8\n",
        GPX + "</trkseg></trk></gpx>",
    ],
    ids=["no fix", "feet at midnight", "newest first", "gpx"],
)
def test_one_track_in_several_dialects(tmp_path, text):
    track = read(tmp_path, "track.txt", text)
    figures = [*np.diff(track.times), *track.lon, *track.lat, *track.altitudes]
    assert figures == pytest.approx([2, 8, 8.1, 50.5, 50.5, 304.8, 304.8])


def test_an_sbet_is_thinned_and_its_heading_is_true(tmp_path):
    times = np.arange(0, 2, 0.005)
    track = read_track(write_sbet(tmp_path / "sbet_1.out", times, 8, 50, 300, roll=2, heading=100, wander=-23))
    assert (len(track.times), track.datum) == (20, "ellipsoid")
    assert (track.attitude["roll"][0], track.attitude["heading"][0]) == pytest.approx((2, 123))


@needs_shared
def test_a_real_sbet_heads_the_way_that_it_moves():
    track = read_track(DATA / "flown/leeward.sbet")
    east, north = np.diff(track.lon[[0, -1]])[0] * np.cos(np.radians(track.lat[0])), np.diff(track.lat[[0, -1]])[0]
    assert np.degrees(np.arctan2(east, north)) == pytest.approx(158.379, abs=0.2)
    assert track.attitude["heading"].mean() == pytest.approx(158.379, abs=10)


def test_ardupilots_logs_are_read(tmp_path):
    mavlink = pytest.importorskip("pymavlink.dialects.v10.ardupilotmega")
    link, tlog = mavlink.MAVLink(None, 1, 1), b""

    def described(kind, name, layout, columns, size):
        return b"\xa3\x95\x80" + struct.pack("<BB4s16s64s", kind, size + 3, name, layout, columns)

    log = described(128, b"FMT", b"BBnNZ", b"Type,Length,Name,Format,Columns", 86)
    log += described(1, b"POS", b"QLLf", b"TimeUS,Lat,Lng,Alt", 20)
    log += described(2, b"ATT", b"Qfff", b"TimeUS,Roll,Pitch,Yaw", 20)
    for second in range(1, 4):
        log += b"\xa3\x95\x02" + struct.pack("<Qfff", second * 10**6, 3, 0, 90)
        log += b"\xa3\x95\x01" + struct.pack("<Qiif", second * 10**6, 505_000_000, 80_000_000, 300)
        attitude = link.attitude_encode(second * 1000, np.radians(3), 0, np.pi / 2, 0, 0, 0)
        place = link.global_position_int_encode(second * 1000, 505_000_000, 80_000_000, 300_000, 0, 0, 0, 0, 0)
        tlog += b"".join(struct.pack(">Q", 1_700_000_000 * 10**6) + each.pack(link) for each in (attitude, place))
    for track in (read(tmp_path, "1.bin", log), read(tmp_path, "1.tlog", tlog)):
        figures = track.times[-1], track.lat[0], track.lon[0], track.altitudes[0], track.attitude["roll"][0]
        assert (figures, track.datum) == (pytest.approx((3, 50.5, 8, 300, 3)), "sea-level")


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.csv", "", "empty"),
        ("a.csv", "t_s,lat,lon\n0,50,8\n", "no altitude"),
        ("a.csv", "t_s,lat,lon,alt_m\n0,50,8,300\n1,50.1", "line 3 has 2"),
        ("a.csv", "t_s,lat,lon,alt_m\n0,5500000,400000,300\n1,5500050,400000,300\n", "not degrees"),
        ("a.gpx", GPX, "XML"),
        ("a.sbet", bytes(136 * 3 + 50), "cut short"),
        ("a.sbet", np.random.default_rng(0).bytes(136 * 9), "not an SBET"),
        ("a.bin", np.random.default_rng(0).bytes(999), "ArduPilot"),
        ("a.las", b"LASF" + bytes(300), "not CSV"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 13 else "",
)
def test_a_cut_or_foreign_file_is_named_with_its_fault(tmp_path, name, content, words):
    with pytest.raises(InputError, match=words) as raised:
        read(tmp_path, name, content)
    assert name in str(raised.value)
