"""The command in a process of its own, stopped as people and schedulers stop it."""

import json
import signal
import time
import zipfile

import pytest
from support import launch, run, spawn, wait_for

import hillwalk


@pytest.fixture(autouse=True)
def hearing_hang_ups():
    """Under nohup the tests, and the commands that they start, would ignore the signal."""
    previous = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    yield
    signal.signal(signal.SIGHUP, previous)


@pytest.fixture
def cities(write):
    return write("cities.tsp", hillwalk.generate("tsp", 400))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_ends_with_status_130_and_the_best_so_far(cities, tmp_path, number):
    with launch(
        "solve", "tsp", cities, "--time", 3600, "--json", "--out", tmp_path / "best.tour"
    ) as process:
        wait_for(process, "best")
        process.send_signal(number)
        out, errors = process.communicate(timeout=60)
    result = json.loads(out)
    assert (process.returncode, result["stopped_by"]) == (130, "interrupt")
    assert "Traceback" not in errors
    assert hillwalk.verify("tsp", cities, tmp_path / "best.tour").objective == result["objective"]


def hang_up_twice(event, running):
    if event == "start":
        signal.raise_signal(signal.SIGHUP)
        signal.raise_signal(signal.SIGHUP)


def test_a_second_hang_up_does_not_cost_the_checkpoint(plain, tmp_path):
    """A terminal that closes sends one, and its shell sends another."""
    result = run("anneal", observers=[hang_up_twice], checkpoint=tmp_path / "saved")
    with zipfile.ZipFile(tmp_path / "saved") as archive:
        best = json.loads(archive.read("checkpoint.json"))["best"]
    assert (result.stopped_by, best["front"][0]["solution"]) == ("interrupt", result.solution)


def test_a_hang_up_stays_ignored_under_nohup(plain):
    previous = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        assert run("anneal", observers=[hang_up_twice]).stopped_by == "iterations"
    finally:
        signal.signal(signal.SIGHUP, previous)


def saved_iterations(path):
    if not path.exists():
        return 0
    with zipfile.ZipFile(path) as archive:  # a half-written file would fail here
        return json.loads(archive.read("checkpoint.json"))["iterations"]


@pytest.mark.slow
def test_a_killed_run_resumes_to_the_result_of_an_unbroken_one(cities, tmp_path):
    checkpoint = tmp_path / "saved"
    with launch(
        "solve",
        "qap/tabu",
        cities,
        "--set",
        "problem=tsp",
        "--set",
        "search.neighborhood=two-opt",
        "--iterations",
        10**12,
        "--checkpoint",
        checkpoint,
    ) as process:
        while process.poll() is None and not saved_iterations(checkpoint):
            time.sleep(0.05)
        process.kill()
    total = saved_iterations(checkpoint) + 500
    resumed = json.loads(spawn("resume", checkpoint, "--iterations", total, "--json").stdout)
    unbroken = hillwalk.solve(resumed["recipe"], cities)
    assert total > 500
    assert (resumed["solution"], resumed["evaluations"]) == (
        unbroken.solution,
        unbroken.evaluations,
    )


@pytest.mark.slow
def test_an_interrupted_study_keeps_its_finished_runs(write, tmp_path):
    spec = write(
        "spec.toml",
        'seeds = 500\ntime = 0.1\nrecipes = ["tsp"]\ninstances = [{ generate = "tsp" }]',
    )
    with launch("study", spec, "--out", tmp_path / "runs") as process:
        wait_for(process, "[2/500]")
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate(timeout=60)  # it returns once no worker holds the pipes
    assert process.returncode == 130
    assert "Traceback" not in errors
    assert len(list((tmp_path / "runs").glob("*.json"))) >= 2
