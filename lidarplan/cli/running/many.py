"""`run` with several specs: planned side by side, and compared in one table."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import closing

import typer

from lidarplan.api import Job
from lidarplan.cli.running.order import Order, tell_doubts, tell_site
from lidarplan.cli.terminal import err, out, progress_bar, show_error, warn_all
from lidarplan.errors import CheckError, InfeasibleError, InputError, LidarplanError
from lidarplan.plan import Plan
from lidarplan.planning.batch.executor import Workers, outcomes
from lidarplan.report.tables import comparison_table
from lidarplan.text import json_bytes

MOST_TELLING = (InputError.exit_status, InfeasibleError.exit_status, CheckError.exit_status)
"""Each stops a spec sooner than the next, and so may hide it."""


def run_many(orders: Sequence[Order], as_json: bool, workers: Workers) -> None:
    batch = _Batch()
    with progress_bar() as progress, closing(outcomes(_plan, batch.jobs(orders), workers)) as finished:
        progress("Planning", 0, len(orders))
        for (order, job), outcome in finished:
            batch.finish(order, job, outcome)
            progress("Planning", len(batch.results), len(orders))

    rows = [(str(order.spec), batch.results[order]) for order in orders]
    if as_json:
        plans = [result.model_dump(mode="json") if isinstance(result, Plan) else None for _, result in rows]
        sys.stdout.buffer.write(json_bytes(plans))
    else:
        out.print(comparison_table(rows))
    if batch.faults:
        raise batch.faults[0]
    if statuses := {result.exit_status for _, result in rows if isinstance(result, LidarplanError)}:
        raise typer.Exit(min(statuses, key=MOST_TELLING.index))


def _plan(task: tuple[Order, Job]) -> Plan:
    return task[1].plan()


class _Batch:
    """Takes whatever goes wrong with one spec as that spec's result."""

    def __init__(self) -> None:
        self.results: dict[Order, Plan | LidarplanError] = {}
        self.faults: list[Exception] = []
        """Errors that lidarplan did not foresee. The first is raised at the end, where --debug shows its traceback."""

    def jobs(self, orders: Sequence[Order]) -> Iterator[tuple[Order, Job]]:
        for order in orders:
            try:
                job = order.load()
            except Exception as error:
                self._fail(order, error)
            else:
                yield order, job

    def finish(self, order: Order, job: Job, outcome: Plan | Exception) -> None:
        prefix = f"{order.spec}: "
        tell_site(job, prefix)
        if isinstance(outcome, Exception):
            tell_doubts(job, prefix)
            return self._fail(order, outcome)
        try:
            delivery = order.deliver(job, outcome)
        except Exception as error:
            return self._fail(order, error)
        warn_all(delivery.warnings, prefix)
        if delivery.failure:
            return self._fail(order, delivery.failure)
        self.results[order] = outcome
        return order.tell(delivery, prefix)

    def _fail(self, order: Order, error: Exception) -> None:
        if not isinstance(error, LidarplanError):
            self.faults.append(error)
            error = LidarplanError(f"{type(error).__name__}: {error}")
        # The error's own place may be a file that several specs share.
        err.print(f"{order.spec} failed:", soft_wrap=True)
        show_error(error)
        self.results[order] = error
