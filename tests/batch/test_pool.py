from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext

import pytest

from prenex.batch.isolation import run_isolated
from prenex.batch.pool import open_pool
from prenex.errors import UsageError
from tests.batch import samples


def test_what_a_job_reported_outlives_its_crash():
    outcome = run_isolated(None, None, samples.crash_after, "x" * 200_000)
    assert outcome.last == "x" * 200_000
    assert "signal 9" in outcome.crash


def test_an_exception_in_a_job_becomes_one_line():
    assert run_isolated(None, None, samples.fail).crash.endswith(": RuntimeError: out of luck")


def test_a_job_past_its_limit_is_killed(tmp_path):
    outcome = run_isolated(None, 0.3, samples.hang, tmp_path)
    assert (outcome.last, outcome.crash) == (None, None)
    assert all(map(samples.is_gone, samples.started(tmp_path)))


@pytest.mark.parametrize("executor", [nullcontext, lambda: ProcessPoolExecutor(1)])
def test_a_running_job_can_be_stopped(tmp_path, executor):
    with executor() as workers, open_pool(workers) as pool:
        ticket = pool.submit(None, samples.hang, tmp_path)
        (pid,) = samples.until(lambda: samples.started(tmp_path))
        pool.stop(ticket)
        assert samples.until(lambda: samples.is_gone(pid))


def test_workers_of_an_unknown_kind_are_refused():
    with pytest.raises(UsageError, match="executor"), open_pool(3):
        pass
