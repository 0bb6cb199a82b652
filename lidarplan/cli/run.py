"""`lidarplan run`."""

from pathlib import Path
from typing import Annotated

import typer

from lidarplan.cli.options import Overrides, Scheduler, WorkerCount


def run(
    specs: Annotated[list[Path], typer.Argument(metavar="SPEC", help="One mission, or several to compare.")],
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="DIR", help="Where to write. By default, plans/NAME beside NAME.yaml."),
    ] = None,
    overrides: Overrides = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print plan.json in place of the tables.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="On a warning, write nothing and exit 1.")] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing, and exit 1 if the plan differs from the saved one.")
    ] = False,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
) -> None:
    """Plan missions, and write the files to fly them."""
    from lidarplan.cli.running.order import Order
    from lidarplan.folder.homes import plan_folders

    folders = plan_folders(specs, out)
    changes = tuple(overrides or ())
    orders = [Order(spec, folder, out or spec.parent, changes, strict, check) for spec, folder in folders.items()]
    if len(specs) == 1:
        from lidarplan.cli.running.one import run_one

        run_one(orders[0], as_json, scheduler)
    else:
        from lidarplan.cli.running.many import run_many
        from lidarplan.planning.batch.executor import Workers

        run_many(orders, as_json, Workers(workers, scheduler))
