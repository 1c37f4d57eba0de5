"""One search by several local processes."""

import json
import os
import signal
import subprocess
import sys

import psutil
import pytest
from support import (
    COSTS,
    Assignment,
    Faulty,
    cli_json,
    example_of,
    launch,
    points,
    refusal,
    run,
    wait_for,
)

import hillwalk
from hillwalk import HillwalkWarning, InputError, PluginError

FOREVER = {"iterations": 10**12}
SCRIPT = """\
import hillwalk
from hillwalk_permutation import Permutation

class Own(Permutation):
    def read(self, path): ...
    def load(self, data): self.size = data
    def evaluate(self, values): return int(values[0])

if {guard}:
    print(hillwalk.solve({{"problem": Own, "search": "anneal"}}, 9, iterations=99, workers=2).iterations)
"""


def workers():
    return [
        each for each in psutil.Process().children() if "import work" in " ".join(each.cmdline())
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "first_wins"), [(0, True), (2, False)])
def test_each_worker_has_the_whole_budget_and_the_first_does_what_one_would(
    plain, seed, first_wins
):
    alone, together = (
        run("anneal", termination={"iterations": 50}, workers=count, seed=seed) for count in (1, 3)
    )
    assert (alone.iterations, together.iterations) == (50, 150)
    assert (
        together.solution == alone.solution if first_wins else together.objective < alone.objective
    )
    assert together.recipe["parallel"] == {
        "use": "independent",
        "workers": 3,
        "common_start": False,
    }
    assert workers() == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "scheme", [{"use": "islands"}, {"use": "elite-pool", "chance": 0.5}, {"common_start": True}]
)
def test_sharing_changes_the_run_and_repeats_under_an_iteration_budget(plain, scheme):
    search = {"use": "iterated", "improver": "descent"}
    first, second, apart = (
        hillwalk.solve(
            {"problem": Assignment, "search": search, "parallel": parallel},
            COSTS,
            iterations=10,
            workers=2,
        )
        for parallel in (scheme, scheme, {})
    )
    assert (first.solution, first.evaluations) == (second.solution, second.evaluations)
    assert first.evaluations != apart.evaluations


def test_one_worker_at_the_target_stops_all(plain):
    result = run(
        "iterated",
        termination=FOREVER | {"target": 300},
        workers=2,
        settings={"parallel": "islands"},
    )
    assert result.stopped_by == "target"
    assert result.objective <= 300


@pytest.mark.slow
def test_fronts_are_united(plain):
    alone, together = (
        hillwalk.solve("mqap/nsga2", example_of("mqap"), iterations=1, workers=count)
        for count in (1, 2)
    )
    united = [entry["objective"] for entry in together.front]
    assert alone.front != together.front
    assert all(
        any(a <= x and b <= y for a, b in united)
        for x, y in (entry["objective"] for entry in alone.front)
    )


@pytest.mark.slow
def test_a_changing_instance_ends_at_the_last_stage(plain):
    problem = {"use": "changing-tsp", "period": 3, "mode": "cities", "severity": 2}
    recipe = {"problem": problem, "search": "anneal"}
    result = hillwalk.solve(recipe, points(12), iterations=8, workers=2)
    verdict = hillwalk.verify({"problem": problem | {"stage": 2}}, points(12), result)
    assert verdict.objective == pytest.approx(result.objective)


@pytest.mark.slow
def test_noisy_workers_search_apart_and_are_refused_sharing():
    arguments = ("solve", "ptsp/aco-1", example_of("ptsp"), "--workers", 2, "--iterations", 1)
    assert cli_json(*arguments)["iterations"] == 2
    assert cli_json(*arguments, "--set", "parallel=merging")["iterations"] == 2
    assert "cannot compare their scores" in refusal(*arguments, "--set", "parallel=islands")


@pytest.mark.parametrize("count", [0, -1, 5000])
def test_an_impossible_count_is_refused(count):
    assert "workers must be" in refusal("solve", "tsp", example_of("tsp"), "--workers", count)


@pytest.mark.slow
def test_a_start_is_completed_and_the_trace_is_of_the_whole_team(plain, tmp_path):
    observers = [{"use": "trace", "file": str(tmp_path / "trace.csv")}]
    result = run("anneal", workers=2, start=[3, 1], settings={"observers": observers})
    assert (tmp_path / "trace.csv").read_text().splitlines()[-1].split(",")[1:4:2] == [
        "400",
        str(result.objective),
    ]


@pytest.mark.slow
def test_a_checkpoint_goes_on_from_the_best_with_all_workers(tmp_path):
    saved = tmp_path / "saved"
    first = cli_json(
        "solve",
        "tsp/anneal",
        example_of("tsp"),
        "--workers",
        2,
        "--iterations",
        300,
        "--checkpoint",
        saved,
    )
    resumed = cli_json("resume", saved, "--iterations", 301)
    assert (resumed["iterations"], resumed["evaluations"] <= 4) == (602, True)
    assert resumed["objective"] <= first["objective"] + 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("survivors", [1, 0])
def test_killed_workers_lose_neither_the_run_nor_the_best(plain, survivors):
    """The survivor must not wait at an exchange for the one that has gone."""
    seen = {}

    def kill_then_stop(event, running):
        if event == "slice" and not seen and running.iterations > 5000:
            seen.update(objective=running.objective, iterations=running.iterations)
            for process in workers()[survivors:]:
                process.kill()
        elif (
            event == "slice"
            and survivors
            and running.iterations > seen.get("iterations", 10**9) + 20_000
        ):
            running.stop()

    settings = {"parallel": {"use": "islands", "interval": 100}}
    with pytest.warns(HillwalkWarning, match=r"the worker process \d+ died"):
        result = run(
            "anneal", termination=FOREVER, workers=2, settings=settings, observers=[kill_then_stop]
        )
    assert result.stopped_by == ("interrupt" if survivors else "workers lost")
    assert result.objective <= seen["objective"]


@pytest.mark.slow
def test_a_fault_in_a_worker_is_the_runs_fault(plain):
    with pytest.raises(PluginError, match="NaN"):
        run("anneal", Faulty, workers=2)
    assert workers() == []


def test_a_class_that_cannot_travel_is_refused(plain):
    class Local(Assignment):
        pass

    with pytest.raises(InputError, match="top level of a module"):
        run("anneal", Local, COSTS, workers=2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("guard", "expected"),
    [("__name__ == '__main__'", "198\n"), ("True", "must solve under if __name__")],
)
def test_a_class_in_a_script_reaches_the_workers_if_the_script_can_be_imported(
    write, guard, expected
):
    script = write("script.py", SCRIPT.format(guard=guard))
    done = subprocess.run(
        [sys.executable, script],
        capture_output=True,
        text=True,
        check=False,
        timeout=120,
        env=os.environ | {"HILLWALK_COMPILE": "0"},
    )
    assert expected in done.stdout + done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_leaves_no_process_behind(number):
    with launch(
        "solve",
        "tsp/anneal",
        example_of("tsp"),
        "--time",
        3600,
        "--workers",
        2,
        "--json",
        HILLWALK_COMPILE=0,
    ) as process:
        wait_for(process, "best")
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(number)
        out, errors = process.communicate(timeout=60)  # the workers hold standard error open too
    assert (len(children), "Traceback" in errors) == (2, False)
    if number == signal.SIGINT:
        assert (process.returncode, json.loads(out)["stopped_by"]) == (130, "interrupt")
        assert not any(each.is_running() for each in children)
