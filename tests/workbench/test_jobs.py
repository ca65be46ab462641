import threading

import pytest

from chainsim.workbench import limits
from chainsim.workbench.jobs import Lane, stages


@pytest.fixture
def lane():
    lane = Lane()
    yield lane
    lane.close()


def ended(job):
    while (status := job.status(0))["state"] == "running":
        pass
    return status


def once(job):
    yield {"answer": 2}


def test_a_newer_request_stops_the_older_and_the_same_one_joins_it(lane):
    started, stopped = threading.Event(), threading.Event()

    def endless(job):
        progress = job.doing("Counting")
        try:
            while True:
                progress(1, 4)
                started.set()
        finally:
            stopped.set()
        yield

    old = lane.start("old", endless)
    started.wait()
    assert lane.start("old", once) is old
    assert (old.status(0)["doing"], old.status(0)["share"]) == ("Counting", 0.25)
    assert ended(lane.start("new", once))["found"] == {"answer": 2}
    assert stopped.is_set()
    assert ended(old)["state"] == "cancelled"


def test_work_past_the_limit_stops_and_says_so(lane, monkeypatch):
    monkeypatch.setattr(limits, "SECONDS", -1)
    assert "limit" in ended(lane.start(1, once))["error"]


def test_a_fault_ends_the_job_and_not_the_lane(lane, caplog):
    def faulty(job):
        yield {"answer": 1 / 0}

    assert ended(lane.start(1, faulty))["state"] == "failed"
    assert "ZeroDivisionError" in caplog.text
    assert ended(lane.start(1, once))["state"] == "done"


def test_a_first_look_comes_before_the_count_that_was_asked_for():
    assert [stages(x) for x in (1, 30, 200, 1000, 10_000)] == [
        *([1], [30], [20, 200], [20, 1000], [20, 1000, 10_000])
    ]
