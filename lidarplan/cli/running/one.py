"""`run` with one spec: planned in this process, and shown in full."""

import sys

from lidarplan.api import Job
from lidarplan.cli.running.order import Order, tell_doubts, tell_site
from lidarplan.cli.terminal import out, progress_bar, warn_all
from lidarplan.errors import LidarplanError
from lidarplan.plan import Plan
from lidarplan.plan.saved import plan_json
from lidarplan.progress import Progress


def run_one(order: Order, as_json: bool, scheduler: str | None) -> None:
    with progress_bar() as progress:
        job = order.load(progress)
        try:
            plan = _on_cluster(job, scheduler, progress) if scheduler else job.plan(progress)
        except LidarplanError:
            tell_site(job)
            tell_doubts(job)
            raise
        progress("Writing the plan", 0, 1)
        # The files come first, so that a reader who leaves early, as `head` does, cannot cost them.
        delivery = order.deliver(job, plan)

    if as_json or order.check or delivery.failure:
        tell_site(job)
    else:
        from lidarplan.report.tables import plan_tables

        out.print(plan_tables(plan))
        out.print()
    warn_all(delivery.warnings)
    if delivery.failure:
        raise delivery.failure
    if as_json:
        sys.stdout.buffer.write(plan_json(plan))
    order.tell(delivery)


def _on_cluster(job: Job, scheduler: str, progress: Progress) -> Plan:
    from lidarplan.planning.batch.executor import Workers, outcomes

    progress("Planning on the cluster", 0, 1)
    [(_, outcome)] = outcomes(Job.plan, [job], Workers(scheduler=scheduler))
    if isinstance(outcome, Exception):
        raise outcome
    return outcome
