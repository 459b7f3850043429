"""A Dask cluster on this machine, whose workers pause as they do when short of memory."""

import logging
import time
from functools import partial

import dask
import distributed
import pytest
from distributed.core import Status

from auricle.analysis.cohort import cluster
from auricle.analysis.cohort.journal import Done
from auricle.spec.errors import ToolError

JOBS = {name: partial(Done, {"name": name}, {}) for name in "abc"}


@pytest.fixture
def start(monkeypatch):
    """Returns a cluster of one worker, and the notices so far."""
    monkeypatch.setattr(cluster, "_LOOK_EVERY_S", 0.05)
    monkeypatch.setattr(cluster, "_PATIENCE_S", 1.5)
    monkeypatch.setattr(cluster, "in_worker", lambda name, job, _: job())
    notices, started = [], []
    monkeypatch.setattr(logging.getLogger("auricle"), "info", notices.append)

    def start(**options):
        where = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
        threads = {"n_workers": 1, "threads_per_worker": 1, "processes": False}
        started.append(distributed.LocalCluster(scheduler_port=0, **where, **threads, **options))
        return started[-1], notices

    with dask.config.set({"distributed.scheduler.work-stealing": False}):
        yield start
        for each in started:
            each.close()


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def have_paused(local):
    return [each for each in list(local.scheduler.workers.values()) if each.status == Status.paused]


@pytest.fixture
def once_it_holds_a_job(monkeypatch):
    """Keep a worker from beginning any job, and do something once it has been given one."""

    def once(worker, then):
        worker.state.running, submit = False, cluster._Cluster._submit

        def submit_the_first(self, name):
            monkeypatch.setattr(cluster._Cluster, "_submit", submit)
            submit(self, name)
            wait_for(lambda: worker.state.ready)
            then()

        monkeypatch.setattr(cluster._Cluster, "_submit", submit_the_first)

    return once


def test_workers_that_are_all_short_of_memory_end_the_run(start):
    local, notices = start(memory_limit="10MB")
    wait_for(lambda: have_paused(local))
    with pytest.raises(ToolError, match=r"can go on: all have paused.* limit of 10 MB; restart"):
        list(cluster.on_cluster(JOBS, local.scheduler_address))
    assert [notice[:28] for notice in notices] == [
        "The Dask worker 0 has paused",
        "Waiting up to 1.5 s for a wo",
    ]


def test_a_paused_workers_jobs_go_to_the_others(start, once_it_holds_a_job):
    local, notices = start(memory_limit=0)
    first = local.workers[0]

    def pause_it_and_add_another():
        local.loop.add_callback(setattr, first, "status", Status.paused)
        local.scale(2)
        wait_for(lambda: have_paused(local) and local.scheduler.running)

    once_it_holds_a_job(first, pause_it_and_add_another)
    found = dict(cluster.on_cluster(JOBS, local.scheduler_address))
    assert found == {name: job() for name, job in JOBS.items()}
    assert (len(notices), first.state.executed_count) == (1, 0)


def test_workers_that_have_all_left_end_the_run(start, once_it_holds_a_job):
    local, notices = start(memory_limit=0)
    once_it_holds_a_job(local.workers[0], partial(local.scale, 0))
    with pytest.raises(ToolError, match="can go on: all have left"):
        list(cluster.on_cluster(JOBS, local.scheduler_address))
    assert notices == [f"Waiting for a worker to join {local.scheduler_address}."]
