import shutil

import pytest
import rasterio

from lidarplan.errors import InputError
from lidarplan.folder.saved_site import lacks_dem, saved_site


@pytest.fixture
def folder(job, tmp_path):
    return shutil.copytree(job.folder, tmp_path / "moved")


def test_a_job_that_has_moved_finds_its_files(job, folder):
    site = saved_site(job.plan, folder / "out")
    assert (site.warnings, lacks_dem(job.plan, site)) == ((), False)


def test_a_changed_dem_is_read_as_it_is_now_with_a_warning(job, folder):
    with rasterio.open(folder / "jacksboro.tif", "r+") as dem:
        dem.write(dem.read() + 100)
    site = saved_site(job.plan, folder / "out")
    assert site.terrain.highest == job.plan.terrain.highest_m + 100
    assert site.warnings[0].startswith("jacksboro.tif has changed")


@pytest.mark.parametrize("spoil", [lambda path: path.unlink(), lambda path: path.write_text("no raster")])
def test_without_its_dem_the_site_is_the_plans_own_outlines(job, folder, spoil):
    spoil(folder / "jacksboro.tif")
    site = saved_site(job.plan, folder / "out")
    assert lacks_dem(job.plan, site)
    assert "jacksboro.tif" in site.warnings[0]
    assert site.area.hausdorff_distance(job.site.area) < 0.02
    assert [zone.name for zone in site.zones] == [zone.name for zone in job.site.zones]
    with pytest.raises(InputError, match=r"jacksboro\.tif"):
        saved_site(job.plan, folder / "out", inputs=folder)
