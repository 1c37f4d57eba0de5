import os
import time

import psutil

import hillwalk


def outcomes(function, jobs):
    return dict(hillwalk.executor(2).map(function, jobs))


def test_a_failing_job_spoils_no_other():
    results = outcomes(int, ["1", "x", "3"])
    assert (results[0], results[2]) == (1, 3)
    assert "ValueError" in str(results[1])


def test_a_worker_that_dies_fails_only_its_own_job():
    results = outcomes(os._exit, [7, 8, 9])
    assert [str(results[index])[-1] for index in range(3)] == ["7", "8", "9"]


def test_what_a_job_prints_does_not_garble_its_outcome():
    assert outcomes(print, ["noise"]) == {0: None}


def test_closing_the_results_ends_the_workers():
    others = set(psutil.Process().children())
    results = hillwalk.executor(2).map(time.sleep, [0, 3600])
    assert next(results) == (0, None)
    assert len(set(psutil.Process().children()) - others) == 2
    results.close()
    assert set(psutil.Process().children()) <= others
