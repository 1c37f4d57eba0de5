import multiprocessing
import os
import time

import hillwalk


def outcomes(function, jobs):
    return dict(hillwalk.executor({"use": "processes", "workers": 2}).map(function, jobs))


def test_a_failing_job_spoils_no_other():
    results = outcomes(int, ["1", "x", "3"])
    assert (results[0], results[2]) == (1, 3)
    assert "ValueError" in str(results[1])


def test_a_worker_that_dies_fails_only_its_own_job():
    results = outcomes(os._exit, [7, 8, 9])
    assert [str(results[index])[-1] for index in range(3)] == ["7", "8", "9"]


def test_closing_the_results_ends_the_workers():
    results = hillwalk.executor({"use": "processes", "workers": 2}).map(time.sleep, [0, 3600])
    assert next(results) == (0, None)
    results.close()
    assert multiprocessing.active_children() == []
