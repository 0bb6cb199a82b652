import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from lidarplan.errors import InputError
from lidarplan.planning.batch import executor
from lidarplan.planning.batch.executor import Workers, outcomes


def test_a_task_that_fails_or_kills_its_process_costs_no_other():
    """The work is `eval`, so that the processes start without importing anything."""
    dying = "__import__('os')._exit(1)"
    found = dict(outcomes(eval, ["2 + 2", dying, "1 / 0", "3 * 3"], Workers(2)))
    assert (found["2 + 2"], found["3 * 3"]) == (4, 9)
    assert isinstance(found["1 / 0"], ZeroDivisionError)
    assert "process died" in str(found[dying])


def test_tasks_are_drawn_only_as_workers_come_free():
    tasks = iter(range(100))
    finished = outcomes(abs, tasks, Workers(1))
    assert next(finished) == (0, 0)
    finished.close()
    assert next(tasks) == 1


def test_an_address_where_no_scheduler_listens_is_an_error_that_names_it(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executor, "CONNECT_SECONDS", 0.1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"No Dask scheduler answers at {address}"):
            list(outcomes(abs, [1], Workers(scheduler=address)))


def test_without_dask_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="needs Dask") as raised:
        list(outcomes(abs, [1], Workers(scheduler="unused")))
    assert "lidarplan[cluster]" in raised.value.remedy


@pytest.mark.parametrize(("platform", "size"), [("win32", 61), ("linux", 128)])
def test_a_pool_on_windows_is_no_larger_than_python_allows(monkeypatch, platform, size):
    sizes = []
    monkeypatch.setattr(executor, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(executor, "ProcessPoolExecutor", lambda count, *_: sizes.append(count) or ThreadPoolExecutor(1))
    assert list(outcomes(abs, [-1], Workers(128))) == [(-1, 1)]
    assert sizes == [size]
