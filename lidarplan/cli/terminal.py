"""Where the commands print: results to standard output, messages and progress to standard error."""

import textwrap
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

from rich.console import Console
from rich.text import Text

from lidarplan.errors import SAFETY, LidarplanError, SpecError, bears_on_safety
from lidarplan.progress import Progress

FIRST_NEWS, NEWS_EVERY = 2.0, 10.0
"""Seconds until a pipe or a log is told what the command is doing, and between such lines."""


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """rich would exit with 1, which here means that a check failed."""
        self.quiet = True
        raise BrokenPipeError


out = _Console(markup=False, highlight=False, emoji=False)
err = _Console(markup=False, highlight=False, emoji=False, stderr=True)


def warn_all(warnings: Iterable[str], prefix: str = "") -> None:
    """Those that bear on safety come last, where the eye rests, and set apart by an empty line."""
    listed = list(dict.fromkeys(warnings))
    ordinary = [warning for warning in listed if not bears_on_safety(warning)]
    on_safety = [warning for warning in listed if bears_on_safety(warning)]
    for warning in ordinary:
        warn(warning, prefix)
    if ordinary and on_safety and err.is_terminal:
        err.print()
    for warning in on_safety:
        warn(warning, prefix)


def warn(text: str, prefix: str = "") -> None:
    if bears_on_safety(text):
        _show(f"warning: {prefix}{SAFETY}", "bold red", text.removeprefix(SAFETY))
    else:
        _show("warning: ", "yellow", prefix + text)


def inform(text: str) -> None:
    _show("", "", text)


def show_error(error: LidarplanError) -> None:
    """Prints each mistake with its place first, which editors and CI logs make into a link."""
    for mistake in error.mistakes if isinstance(error, SpecError) else [error]:
        _show(f"{mistake.place or 'error'}: ", "bold red", mistake.message)


def _show(label: str, style: str, message: str) -> None:
    """On a terminal, wraps between words, so that no path or key is cut. A pipe gets whole lines, for grep."""
    lines = (label + message).split("\n")
    if err.is_terminal:
        lines = [_wrapped(line, err.width) for line in lines]
    text = Text("\n".join(lines))
    text.highlight_regex(r"\A" + r"\s+".join(r"\S+" for _ in label.split()), style)
    err.print(text, soft_wrap=True)


def _wrapped(line: str, width: int) -> str:
    indent = " " * (len(line) - len(line.lstrip()) + 2)
    return textwrap.fill(line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def progress_bar() -> AbstractContextManager[Progress]:
    """Shows the task that reported last: as a bar on a terminal, and else in a line now and then."""
    return _bar() if err.is_terminal else _news()


@contextmanager
def _bar() -> Iterator[Progress]:
    """Leaves nothing behind."""
    from rich import progress

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=err, transient=True, redirect_stdout=False) as bar:
        row = bar.add_task("", visible=False)

        def report(task: str, done: int, total: int) -> None:
            if bar.tasks[0].finished:
                bar.reset(row)
            # A task of one step has no share to show, so its bar pulses.
            bar.tasks[0].total = total if total > 1 else None
            bar.update(row, description=task, completed=done, visible=True)

        yield report


@contextmanager
def _news() -> Iterator[Progress]:
    """A thread does the telling, since one step of a task may take long."""
    doing, start, finished = "Working", time.monotonic(), threading.Event()

    def report(task: str, done: int, total: int) -> None:
        nonlocal doing
        doing = f"{task}, {done / total:.0%}" if total > 1 else task

    def tell() -> None:
        wait = FIRST_NEWS
        with suppress(BrokenPipeError):
            while not finished.wait(wait):
                err.print(f"{doing} ({time.monotonic() - start:.0f} s)", soft_wrap=True)
                wait = NEWS_EVERY

    teller = threading.Thread(target=tell, daemon=True)
    teller.start()
    try:
        yield report
    finally:
        finished.set()
        teller.join()
