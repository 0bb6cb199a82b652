import io
import re
import threading

import pytest
from rich.console import Console

from lidarplan.cli import terminal
from lidarplan.errors import InputError, Place, safety_warning

LONG = "The path comes 640 m above the ground on the transit to a-very-long-name/that/must/not/be/cut/in/two/parts."


class Screen(io.StringIO):
    def __init__(self):
        super().__init__()
        self.written = threading.Event()

    def write(self, text):
        super().write(text)
        if text:
            self.written.set()

    @property
    def lines(self):
        return re.sub(r"\x1b\[[\d;]*m", "", self.getvalue()).splitlines()


@pytest.fixture
def screen(monkeypatch):
    def attach(is_terminal):
        monkeypatch.setenv("TERM", "xterm")
        monkeypatch.setattr(terminal, "err", Console(file=(shown := Screen()), force_terminal=is_terminal, width=40))
        return shown

    return attach


def test_a_terminal_gets_warnings_and_errors_wrapped_between_words(screen):
    shown = screen(True)
    terminal.warn(LONG)
    terminal.show_error(InputError("It is not a known unit of length.", "Write m or ft.", "aoi", Place("m.yaml", 3)))
    assert shown.lines == [
        "warning: The path comes 640 m above the",
        "  ground on the transit to",
        "  a-very-long-name/that/must/not/be/cut/in/two/parts.",
        "m.yaml:3: aoi: It is not a known unit of",
        "  length. Write m or ft.",
    ]


def test_a_pipe_gets_each_warning_on_one_line(screen):
    shown = screen(False)
    terminal.warn_all([safety_warning(LONG), LONG])
    assert shown.lines == [f"warning: {LONG}", f"warning: Safety: {LONG}"]


def test_warnings_about_safety_stand_last_and_apart(screen):
    shown = screen(True)
    terminal.warn_all([safety_warning("No DEM."), "No range error."], "a.yaml: ")
    assert shown.lines == ["warning: a.yaml: No range error.", "", "warning: a.yaml: Safety: No DEM."]


@pytest.mark.parametrize("is_terminal", [True, False])
def test_quick_work_shows_progress_only_on_a_terminal(screen, is_terminal):
    shown = screen(is_terminal)
    with terminal.progress_bar() as progress:
        progress("Headings", 4, 4)
        progress("Routing [1]", 1, 4)
    assert ("Routing [1]" in shown.getvalue()) == is_terminal


def test_long_work_tells_a_pipe_what_it_is_doing(screen, monkeypatch):
    shown = screen(False)
    monkeypatch.setattr(terminal, "FIRST_NEWS", 0.01)
    monkeypatch.setattr(terminal, "NEWS_EVERY", 0.01)
    with terminal.progress_bar() as progress:
        progress("Routing", 1, 4)
        for _ in range(2):  # The first line may have been on its way already.
            shown.written.clear()
            shown.written.wait(30)
    assert re.fullmatch(r"Routing, 25% \(\d+ s\)", shown.lines[-1])
