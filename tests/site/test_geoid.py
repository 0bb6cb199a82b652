import numpy as np
import pytest
from pyproj import Transformer

from lidarplan.errors import InputError
from lidarplan.site.geoid import GRID, datum_of, undulation

# Latitude, longitude east and metres, from NGA's OUTINTPT.DAT.
NGA = [
    (38.6281550, 269.7791550, -31.628),
    (-14.6212170, 305.0211140, -2.969),
    (46.8743190, 102.4487290, -43.575),
    (-23.6174460, 133.8747120, 15.871),
    (38.6254730, 359.9995000, 50.066),
    (-0.4667440, 0.0023000, 17.329),
]


def test_the_geoid_matches_ngas_points():
    lat, lon, metres = np.array(NGA).T
    assert undulation(lon, lat) == pytest.approx(metres, abs=0.06)
    assert undulation(lon - 360, lat) == pytest.approx(metres, abs=0.06)


def test_proj_reads_the_same_heights_across_180_degrees_and_at_the_poles():
    lon, lat = np.meshgrid([179.7, 179.9, 180, -180, -179.9, 12.3], [-90, -16.8, 51.9, 90])
    shift = Transformer.from_pipeline(f'+proj=vgridshift +grids="{GRID}" +multiplier=1')
    assert undulation(lon, lat) == pytest.approx(shift.transform(lon, lat, np.zeros(lon.shape))[2], abs=1e-3)


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("sea level", "EGM96;EGM2008;NAVD 88;mean sea level;AMSL;NGF-IGN69;EPSG:5703;EGM96 or NAVD88;WGS84 (EGM96)"),
        ("ellipsoid", "the WGS 84 ellipsoid;the GRS 1980 ellipsoid;WGS84;ellipsoidal height;HAE;EPSG:4979"),
        ("unknown", "the DEM's datum;the datum of terrain.elevation;chart datum;MLLW;Caspian;Vienna;EPSG:4326;EPSG:1"),
        ("unknown", "the Bessel 1841 ellipsoid;EGM96 or the WGS 84 ellipsoid;take-off;local MSL;EPSG:5715"),
    ],
)
def test_a_datums_kind_is_told_from_its_name(kind, names):
    assert {name: datum_of(name).kind for name in names.split(";")} == dict.fromkeys(names.split(";"), kind)


def test_heights_convert_both_ways():
    lat, lon, geoid = NGA[0]
    sea, ellipsoid = datum_of("NAVD88"), datum_of("the WGS 84 ellipsoid")
    assert sea.to_sea_level(lon, lat, 100) == sea.from_sea_level(lon, lat, 100) == 100
    assert ellipsoid.to_ellipsoid(lon, lat, 100) == pytest.approx(100)
    assert ellipsoid.from_ellipsoid(lon, lat, 100) == pytest.approx(100)
    for converted in (sea.to_ellipsoid(lon, lat, 100), ellipsoid.from_sea_level(lon, lat, 100)):
        assert converted == pytest.approx(100 + geoid, abs=0.06)
    for converted in (sea.from_ellipsoid(lon, lat, 100), ellipsoid.to_sea_level(lon, lat, 100)):
        assert converted == pytest.approx(100 - geoid, abs=0.06)


def test_an_unknown_datum_is_never_passed_through():
    with pytest.raises(InputError, match=r"terrain\.datum: .*cannot be converted"):
        datum_of("the DEM's datum").to_ellipsoid(0, 0, 100)
