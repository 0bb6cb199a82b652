import pytest

from tests.jobs import Chart
from tests.planned_job import job  # noqa: F401


@pytest.fixture
def chart(tmp_path):
    """An empty folder to draw a job in."""
    return Chart(tmp_path)
