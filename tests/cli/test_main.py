import errno
import os
import subprocess
import sys
from importlib.metadata import version

import pytest

from lidarplan.cli import COMMANDS
from lidarplan.errors import CheckError, InfeasibleError, InputError, Place
from tests.cli.calls import lidarplan


@pytest.fixture
def failing_with(monkeypatch):
    def call(error, *options):
        def fail():
            raise error

        monkeypatch.setattr("lidarplan.spec.presets.all_presets", fail)
        return lidarplan("presets", *options)

    return call


@pytest.mark.parametrize(
    ("error", "status", "told"),
    [
        (InputError("Bad [x].", "Mend it.", "aoi", Place("m.yaml", 3, 6)), 2, "m.yaml:3:6: aoi: Bad [x]. Mend it.\n"),
        (CheckError("A gap."), 1, "error: A gap."),
        (InfeasibleError("Too low."), 3, "Too low."),
        (OSError(errno.ENOSPC, "No space left on device", "plan.json"), 2, "plan.json: No space left on device."),
        (KeyboardInterrupt(), 130, "Interrupted."),
        (ZeroDivisionError("by zero"), 70, "--debug"),
    ],
)
def test_a_failure_is_a_message_and_a_status_and_a_traceback_only_on_request(failing_with, error, status, told):
    result = failing_with(error)
    assert (result.exit_code, result.stdout) == (status, "")
    assert told in result.stderr
    assert "Traceback" not in result.stderr
    assert "Traceback" in failing_with(error, "--debug").stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_and_debug(command):
    assert "--debug" in lidarplan(command, "--help").stdout


def test_the_version_is_the_packages():
    assert lidarplan("--version").stdout == f"lidarplan {version('lidarplan')}\n"


@pytest.mark.parametrize("option", ["--help", "--version"])
def test_help_and_version_import_nothing_heavy(option):
    call = [sys.executable, "-X", "importtime", "-m", "lidarplan", option]
    log = subprocess.run(call, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "shapely", "rasterio", "pyproj", "pyogrio", "matplotlib", "pyvrp"}


@pytest.mark.parametrize("command", ["schema", "presets"])
def test_a_reader_that_has_left_causes_no_noise(command):
    reading, writing = os.pipe()
    os.close(reading)
    result = subprocess.run([sys.executable, "-m", "lidarplan", command], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, b"")


def test_the_help_cuts_off_no_summary():
    assert "..." not in lidarplan("--help").stdout.partition("Commands:")[2]
