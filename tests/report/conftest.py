import pytest

from lidarplan.export.formats import plan_files


@pytest.fixture(scope="session")
def report(job):
    """The bytes of the real job's report."""
    return plan_files(job.plan, job.site, ["html"]).files["report.html"]
