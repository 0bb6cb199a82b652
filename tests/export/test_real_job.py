"""Every format of a job that was really planned, exported from its saved plan."""

import pytest
import shapely

from lidarplan.export.formats import export_plan
from lidarplan.plan.saved import read_plan
from tests.export.test_formats import READERS, assert_flies_every_line_in_order


@pytest.mark.parametrize(("name", "read"), READERS)
def test_a_reader_finds_every_line_end_of_every_sortie_and_no_point_in_the_zone(job, tmp_path, name, read):
    assert len(job.plan.sorties) > 1
    export_plan(read_plan(job.folder / "out"), None, tmp_path, [name])
    points = list(read(tmp_path))
    assert_flies_every_line_in_order(job.plan, points)
    assert not shapely.Polygon(job.plan.keep_out[0].polygons[0][0]).intersects(shapely.multipoints(points))
