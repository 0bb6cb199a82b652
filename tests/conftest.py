import pytest

from tests.jobs import Chart
from tests.planned_job import job  # noqa: F401


@pytest.fixture
def chart(tmp_path):
    """An empty folder to draw a job in."""
    return Chart(tmp_path)


@pytest.fixture(autouse=True)
def no_news_of_long_work(monkeypatch):
    """What a command prints must not depend on how busy the machine is."""
    monkeypatch.setattr("lidarplan.cli.terminal.FIRST_NEWS", 3600)
