import csv
import logging
import os
import signal

import pytest

from lidarplan import load_mission, load_site, plan_mission
from lidarplan.planning.batch.executor import Workers
from lidarplan.planning.batch.study import Run, Series, Study, run_study
from lidarplan.report.study import study_files
from lidarplan.search.ga import GaConfig
from lidarplan.spec.sections.optimizer import Optimizer
from tests.cli.calls import quick_spec

SEEDS = 4
OPTIMIZERS = [
    Optimizer(method="ga", algorithm="A7", population=30, generations=5),
    Optimizer(method="ga", algorithm="A1", population=4, generations=1),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("study")


@pytest.fixture(scope="module")
def job(folder):
    """A mission and its site, whose files are gone: a worker that needed the disk would fail."""
    mission = load_mission(quick_spec(folder / "job.yaml"))
    site = load_site(mission)
    for file in folder.iterdir():
        file.unlink()
    return mission, site


@pytest.fixture(scope="module")
def local(job):
    return run_study(*job, OPTIMIZERS, SEEDS, Workers(1))


def test_a_run_is_the_plan_of_its_seed_and_one_that_finds_nothing_is_counted(local, tmp_path):
    assert [run.seed for run in local.series[0].runs] == [1, 2, 3, 4]
    third = {"method": "ga", "population": 30, "generations": 5, "seed": 3}
    plan = plan_mission(load_mission(quick_spec(tmp_path / "job.yaml", optimizer=third)))
    assert local.series[0].runs[2] == Run(3, plan.duration_s, plan.settings)
    assert local.summary(local.series[1]).feasible < SEEDS


def test_the_figures_agree_with_hand_calculation():
    runs = tuple(Run(seed, duration, None) for seed, duration in enumerate([100, 104, None, 120]))
    study = Study("job", 101, (Series(GaConfig(), runs), Series(GaConfig(niching=True), runs[2:3])))
    some, none = csv.DictReader(study_files(study)["study.csv"].decode("utf-8-sig").splitlines())
    expected = {"runs": 4, "feasible": 3, "outliers": 1, "minimum_s": 100, "maximum_s": 120, "mean_s": 108}
    expected |= {"deviation_s": 112**0.5, "best_gap": -1 / 101, "mean_gap": 7 / 101}
    assert {name: float(some[name]) for name in expected} == pytest.approx(expected, abs=1e-3)
    assert (none["algorithm"], none["feasible"], none["mean_s"]) == ("A9", "0", "")


def test_a_cluster_that_loses_a_worker_gives_the_results_of_one_local_process(job, local):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # Its health checks, which would take port 8787.
        silence_logs=logging.CRITICAL,
    ) as cluster:
        lost = []

        def kill_a_busy_worker(task, done, total):
            busy = [address for address, worker in cluster.scheduler.workers.items() if worker.processing]
            if done and busy and not lost:
                lost.append(busy[0])
                (nanny,) = (nanny for nanny in cluster.workers.values() if nanny.worker_address == busy[0])
                os.kill(nanny.pid, signal.SIGKILL)

        spread = run_study(*job, OPTIMIZERS, SEEDS, Workers(scheduler=cluster.scheduler_address), kill_a_busy_worker)
        assert lost[0] not in cluster.scheduler.workers
    assert spread == local
    assert study_files(spread) == study_files(local)
