"""Large jobs take turns within the limit on memory. What is in use is set by the test."""

import threading

import pytest

from lotsize.runtime import memory


@pytest.fixture
def used(monkeypatch):
    used = [60]
    monkeypatch.setenv("LOTSIZE_MAX_MEMORY_MB", "100")
    monkeypatch.setattr(memory, "used_mb", lambda: used[0])
    return used


def test_a_job_that_cannot_fit_is_refused_unless_it_must_run(used):
    budget, ran = memory.Budget(), []
    with pytest.raises(memory.BusyError, match="No room"), budget.reserve(41, "No room"):
        ran.append("refusable")
    with budget.reserve(41, None):
        ran.append("download")
    assert ran == ["download"]


def test_results_are_shed_before_anyone_is_refused(used):
    with memory.Budget(shed=lambda: used.insert(0, 50)).reserve(45, "No room"):
        assert used == [50, 60]


@pytest.mark.parametrize(("size", "together"), [(20, True), (21, False)])
def test_jobs_run_together_only_if_both_fit(used, size, together):
    budget, began = memory.Budget(), threading.Event()

    def other():
        with budget.reserve(size, "No room"):
            began.set()

    with budget.reserve(20, "No room"):
        threading.Thread(target=other).start()
        assert began.wait(10 if together else 0.3) == together
    assert began.wait(10)


def test_a_job_within_a_job_does_not_wait_for_itself_and_a_failure_frees_its_room(used):
    budget = memory.Budget()
    with pytest.raises(ZeroDivisionError), budget.reserve(30, "No room"), budget.reserve(40, "No room"):
        raise ZeroDivisionError
    assert budget._reserved == {}
