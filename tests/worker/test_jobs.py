import pytest

from app.store import jobs
from app.store.errors import ThrottledError
from app.worker import jobs as running
from app.worker.jobs import Jobs, Task
from tests.support.serving import eventually


@pytest.fixture
def runner(database):
    made = Jobs(database)
    yield made
    made.stop()


def start(runner, study, function):
    return runner.start(study.id, study.user.id, Task("A job", f"tests.support.job_functions:{function}", lambda _: ()))


def status(study, job_id):
    return study.read(jobs.get, study.user.id, job_id)


def test_a_job_shows_progress_is_limited_in_number_and_can_be_cancelled(runner, tunnel):
    first, _ = (start(runner, tunnel, "halfway_for_ever") for _ in range(2))
    with pytest.raises(ThrottledError):
        start(runner, tunnel, "finish")
    eventually(lambda: status(tunnel, first).message == "Halfway")
    jobs.report(tunnel.database, first, "cancelled", 0, "Cancelled")
    third = start(runner, tunnel, "finish")
    eventually(lambda: status(tunnel, third).status == "done")
    assert tunnel.read(lambda connection, _: jobs.output(connection, status(tunnel, third))) == b"finished"
    assert status(tunnel, first).status == "cancelled"


@pytest.mark.parametrize(
    ("function", "limit", "said"), [("die", 60, "It failed"), ("halfway_for_ever", 0, "stopped after")]
)
def test_a_job_that_dies_or_overruns_says_so(runner, tunnel, monkeypatch, function, limit, said):
    monkeypatch.setattr(running, "TIME_LIMIT_SECONDS", limit)
    job = start(runner, tunnel, function)
    eventually(lambda: status(tunnel, job).status == "failed")
    assert said in status(tunnel, job).message


def test_a_job_that_looks_at_standard_input_does_not_wait_for_it(runner, tunnel):
    job = start(runner, tunnel, "read_input")
    eventually(lambda: status(tunnel, job).status == "done")
    assert tunnel.read(lambda connection, _: jobs.output(connection, status(tunnel, job))) == b"read:"
