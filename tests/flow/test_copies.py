import logging
import multiprocessing
import os
import sys
import time
from functools import partial

import pytest

from auricle.flow.copies import beside, ignore, in_order, on_cores
from auricle.spec.errors import InputError, ToolError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="copies are made only on Linux")


@pytest.fixture(autouse=True)
def two_cores():
    with on_cores(2):
        yield
    assert not multiprocessing.active_children()


def test_a_copy_hands_over_its_progress_its_notices_and_its_result(monkeypatch):
    def job(progress):
        progress(1, 2)
        logging.getLogger("auricle").warning("half of %d", 2)
        return os.getpid()

    told, handler = [], logging.Handler()
    handler.emit = lambda record: told.append(record.getMessage())
    monkeypatch.setattr(logging.getLogger("auricle"), "handlers", [handler])
    with beside(job, lambda *counts: told.append(counts)) as result:
        assert result() != os.getpid()
    assert told == [(1, 2), "half of 2"]


def test_one_core_makes_no_copy():
    with on_cores(1), beside(lambda progress: os.getpid()) as result:
        assert result() == os.getpid()


def test_results_come_in_the_order_of_their_jobs():
    def job(number, progress):
        time.sleep(0.1 * (number % 2 == 0))
        return number

    assert list(in_order((partial(job, n), ignore) for n in range(5))) == list(range(5))


def refuse(progress):
    raise InputError("no such thing")


@pytest.mark.parametrize(
    ("job", "error", "words"),
    [(refuse, InputError, "no such thing"), (lambda progress: os._exit(9), ToolError, "died")],
)
def test_a_failure_is_raised_and_ends_the_other_jobs(job, error, words):
    with pytest.raises(error, match=words):
        list(in_order([(job, ignore), (lambda progress: time.sleep(600), ignore)]))
