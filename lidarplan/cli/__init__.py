"""The command line: registers the commands, and turns what they raise into a message and an exit status."""

import atexit
import gc
import os
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from importlib import import_module
from inspect import Parameter, signature
from typing import Annotated, Any

import typer

from lidarplan.cli.terminal import err, out, show_error
from lidarplan.errors import InputError, LidarplanError
from lidarplan.version import VERSION

# In the order of --help. Each is a function of that name in the module of that name.
COMMANDS = [
    "run",
    "verify",
    "export",
    "init",
    "dem",
    "validate",
    "study",
    "presets",
    "schema",
]

INTERRUPTED = 130
BROKEN_PIPE = 141
BUG = 70
_Debug = Annotated[bool, typer.Option("--debug", help="Show a traceback with an error.")]


def main(args: Sequence[str] | None = None) -> None:
    """Runs a command and exits with its status."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A terminal that lacks ° or ² must not stop a run.
            stream.reconfigure(errors="backslashreplace")
    # Imports make many objects that live to the end. Looking for garbage among them takes a fifth of a small run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # No matrix here is large enough to pay for starting numpy's threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    build_app()(args, prog_name="lidarplan")


def build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_lidarplan)
    for name in COMMANDS:
        app.command(name)(_guarded(getattr(import_module(f"lidarplan.cli.{name}"), name)))
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        out.print(f"lidarplan {VERSION}")
        raise typer.Exit


def _lidarplan(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Plan airborne LiDAR surveys from a YAML mission. Start with `lidarplan init job`.

    Exit status: 0 done; 1 a check failed; 2 a bad call, spec or input file; 3 no feasible plan.
    """


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """The command with a --debug option, and without tracebacks unless that is given."""

    @wraps(command)
    def guarded(*, debug: bool, **arguments: Any) -> None:
        try:
            command(**arguments)
            sys.stdout.flush()
        except (typer.Exit, typer.Abort, typer.BadParameter):
            raise
        except (Exception, KeyboardInterrupt) as error:
            if debug:
                import traceback

                traceback.print_exc()
            raise typer.Exit(_report(error)) from None

    own = signature(command, eval_str=True)
    option = Parameter("debug", Parameter.KEYWORD_ONLY, default=False, annotation=_Debug)
    guarded.__signature__ = own.replace(parameters=[*own.parameters.values(), option])  # type: ignore[attr-defined]
    guarded.__annotations__ = {**command.__annotations__, "debug": _Debug}
    return guarded


def _report(error: BaseException) -> int:
    """Tells what went wrong, and returns the exit status."""
    if isinstance(error, KeyboardInterrupt):
        err.print("Interrupted.")
        return INTERRUPTED
    if isinstance(error, BrokenPipeError):
        # The reader has left, as `head` does. Python would complain when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    if isinstance(error, OSError):
        error = InputError(f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror or error}.")
    if isinstance(error, MemoryError):
        error = InputError("Out of memory.", "Plan a smaller area, or use a coarser DEM.")
    if isinstance(error, LidarplanError):
        show_error(error)
        return error.exit_status
    remedy = "This is a fault in lidarplan. Please report it with the traceback that --debug shows."
    show_error(LidarplanError(f"Unexpected {type(error).__name__}: {error}.", remedy))
    return BUG
