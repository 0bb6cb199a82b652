"""Changes several files of a folder together, or none of them."""

import os
import secrets
import shutil
import signal
import threading
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from lidarplan.errors import InputError


def swap_files(folder: Path, files: Mapping[str, bytes], remove: Collection[str] = ()) -> None:
    """Writes `files` and removes `remove`. Files only ever move by renaming, which follows no link."""
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    with _signals_held() as signals:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            _stage_and_swap(folder, files, remove, signals)
        except BaseException:
            for path in missing:
                with suppress(OSError):
                    path.rmdir()
            raise


def _stage_and_swap(folder: Path, files: Mapping[str, bytes], remove: Collection[str], signals: list[int]) -> None:
    # Not mkdtemp: on Windows a file keeps the permissions of the private folder that it was made in.
    stage = folder / f".lidarplan-{secrets.token_hex(8)}"
    stage.mkdir()
    moves = [(folder / name, stage / f"old-{name}") for name in (*remove, *files) if os.path.lexists(folder / name)]
    moves += [(stage / f"new-{name}", folder / name) for name in files]
    done = []
    try:
        for name, content in files.items():
            with (stage / f"new-{name}").open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())  # A full network disk may say so only now.
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
        if signals:
            raise KeyboardInterrupt
    except BaseException:
        _move_back(done, stage)
        shutil.rmtree(stage, ignore_errors=True)
        raise
    shutil.rmtree(stage, ignore_errors=True)


def _move_back(moves: list[tuple[Path, Path]], stage: Path) -> None:
    try:
        for source, target in reversed(moves):
            target.replace(source)
    except OSError as error:
        raise InputError(
            f"Writing to {stage.parent} failed, and so did putting the earlier files back: {error.strerror}.",
            f"Do not fly the files there. The earlier ones are kept in {stage}.",
        ) from error


@contextmanager
def _signals_held() -> Iterator[list[int]]:
    """Collects Ctrl-C and requests to terminate, and delivers them once the folder is whole."""
    received: list[int] = []
    in_main_thread = threading.current_thread() is threading.main_thread()  # No other may handle signals.
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM) if in_main_thread}
    handlers = {number: handler for number, handler in handlers.items() if handler not in (None, signal.SIG_IGN)}
    for number in handlers:
        signal.signal(number, lambda number, _: received.append(number))
    try:
        yield received
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])
