import json
import math
import signal
import time
from pathlib import Path

import numpy as np
import pytest
from support import cli, cli_json, example_of, install, launch, refusal, spawn

import hillwalk
from hillwalk import Parameter
from hillwalk_tune._race import race
from hillwalk_tune._ranges import declared_range
from hillwalk_tune._state import FAILED
from hillwalk_tune._tuning import compared

# So hot that it is a random walk.
HOT = """
recipe = "tsp/anneal"
iterations = 150
seeds = 4
proposals = 6
instances = [{ generate = "tsp", size = 15, count = 6 }]
set.search.construction = "random"
set.search.acceptance = { use = "metropolis", start_temperature = 1e9, cooling = 1 }
"""
COOLED = (
    HOT
    + """
keep = ["search"]
ranges = { search.acceptance.start_temperature = [1, 1e9] }
budget.runs = 200
"""
)
FRAGILE = """
from hillwalk import Acceptance, hookimpl

class Fragile(Acceptance):
    def accept(self, current, change, search):
        raise ValueError("broken")

@hookimpl
def hillwalk_acceptance():
    return {"fragile": Fragile}
"""


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stored(folder="spec.tuning"):
    state = json.loads(Path(folder, "state.json").read_text())
    return state | {"seconds": 0, "runs": sorted(state["runs"], key=lambda run: run[:3])}


def test_a_tuning_that_was_stored_under_a_short_name_goes_on(write, plain):
    """The first release left a third party's part as the spec named it, without its plugin."""
    short = COOLED.replace("200", "30")
    cli_json("tune", write("spec.toml", short))
    before = stored()
    cli_json("tune", write("spec.toml", short.replace('"metropolis"', '"anneal:metropolis"')))
    assert stored()["runs"] == before["runs"]


@pytest.mark.slow
def test_it_cools_a_random_walk_and_writes_a_recipe_that_runs(write, plain):
    spec = write("spec.toml", COOLED)
    outcome = cli_json("tune", spec)
    assert outcome["changes"]["search.acceptance.start_temperature"] < 1e6
    test = outcome["held_out"]
    assert (test["instances"], test["wins"], test["gain"] > 10, test["p"] < 0.01) == (
        2,
        8,
        True,
        True,
    )
    assert 190 < outcome["runs"] <= 200
    assert hillwalk.solve("spec.tuned.toml", example_of("tsp")).recipe == outcome["recipe"] | {
        "problem": hillwalk.resolve("tsp", example_of("tsp"))["problem"]
    }
    raced = {instance for _, instance, seed, _ in stored()["runs"] if seed > 4}
    assert raced == {0, 1, 2, 3}
    assert "The tuned recipe is significantly better." in cli("tune", spec).stdout


@pytest.mark.slow
def test_a_killed_tuning_goes_on_to_the_same_end(write):
    spec = write("spec.toml", HOT + "budget.runs = 120")
    with launch("tune", spec, "--workers", 2, HILLWALK_COMPILE=0) as process:
        while not Path("spec.tuning/state.json").exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGKILL)
    assert 0 < len(stored()["runs"]) < 120
    assert "Going on from" in cli("tune", spec).stderr
    cli_json("tune", spec, "--state", "unbroken", "--out", "unbroken.toml")
    assert stored() == stored("unbroken")
    assert Path("spec.tuned.toml").read_text() == Path("unbroken.toml").read_text()
    assert len({json.dumps(parts) for _, _, parts in stored()["candidates"]}) > 3
    spec.write_text(HOT.replace("150", "151"))
    assert "is of another recipe, space, seed or instances" in refusal("tune", spec)


@pytest.mark.slow
def test_a_recipe_that_fails_ranks_last(write, tmp_path):
    install(tmp_path / "site", "fragile", FRAGILE)
    choices = 'keep = ["search"]\nchoices.search.acceptance = ["fragile", "improving"]'
    spec = write("spec.toml", HOT + choices)
    done = spawn("tune", spec, "--json", PYTHONPATH=tmp_path / "site", HILLWALK_COMPILE=0)
    assert "failed, and ranks last: ValueError: broken" in done.stderr
    assert json.loads(done.stdout)["recipe"]["search"]["acceptance"]["use"] == "improving"


@pytest.mark.parametrize("search", ["anneal", "genetic"])
def test_a_changed_number_never_recompiles(search):
    events, recipe = [], hillwalk.resolve({"problem": "qap", "search": search}, example_of("qap"))
    hillwalk.solve(recipe, example_of("qap"), iterations=2)
    numbers = {
        "anneal": {
            "acceptance.cooling": 0.9,
            "acceptance.start_temperature": 7,
            "acceptance.sweeps": 2,
        },
        "genetic": {
            "adaptive": 0.1,
            "gene_rate": 1,
            "population": 7,
            "selection.size": 3,
            "restart": 1,
        },
    }
    settings = {f"search.{key}": value for key, value in numbers[search].items()}
    observers = [lambda event, run: events.append(event)]
    hillwalk.solve(recipe, example_of("qap"), iterations=2, settings=settings, observers=observers)
    assert (events[0], "compile" in events) == ("start", False)


def test_the_space_comes_from_the_declarations(write):
    text = 'recipe = "qap"\nset.search = "anneal"\ninstances = [{ generate = "qap", size = 5, count = 3 }]\n'
    timed = cli("tune", write("spec.toml", text + "time = 1"), "--dry-run").stdout
    assert "search.acceptance.start_acceptance: 0.001 to 0.8, on a log scale" in timed
    assert all(name in timed for name in (" tabu", " threshold", "swap + insert"))
    assert not any(name in timed for name in ("two-opt", "enumeration", "sampled", "stage_length"))
    assert (
        "tabu" not in cli("tune", write("spec.toml", text + "iterations = 9"), "--dry-run").stdout
    )
    assert "swap" not in cli("tune", write("spec.toml", text + "parts = false"), "--dry-run").stdout


@pytest.mark.parametrize(
    ("kind", "usual", "bounds", "ends"),
    [
        (float, 3.0, {"at_least": 0}, (0.1, 90)),
        (int, 50, {"at_least": 8, "at_most": 100}, (8, 100)),
        (float, 0.3, {"at_least": 0, "at_most": 1}, (0, 1)),
        (float, 0.999, {"above": 0, "below": 1}, (0.97, 0.99997)),
        (float, 0.0, {"at_least": 0}, None),
    ],
)
def test_ranges(kind, usual, bounds, ends):
    found = declared_range(Parameter("x", kind, usual, bounds=bounds), usual, lambda value: True)
    assert (found and found[:2]) == (ends and pytest.approx(ends, rel=1e-4))


def test_a_race_drops_losers_early_and_keeps_the_best():
    rng, runs = np.random.default_rng(1), []

    def measure(alive, case):
        runs.extend(alive)
        costs = {each: (0, 100 * case + abs(each - 4) + rng.normal(0, 0.5)) for each in alive}
        return costs | {9: FAILED, 8: (1, 0)}

    ranking, is_whole = race([0], list(range(1, 10)), range(16), measure)
    assert (ranking[0], is_whole) == (4, True)
    assert [runs.count(each) for each in (9, 8, 4)] == [1, 3, 16]
    assert len(runs) < 80


def test_a_tie_goes_to_the_elite():
    assert race([5], [1, 2], range(4), lambda alive, case: dict.fromkeys(alive, (0, 1)))[0][0] == 5


def test_feasibility_outweighs_the_objective_in_the_final_test():
    test = compared([((0, -100), (0, -110)), ((0, 50), (2, 1)), ((1, 5), (0, 9))], 3)
    assert (test["gain"], test["wins"], test["losses"], test["feasible_after"]) == (10, 2, 1, 2)
    assert math.isfinite(test["p"])


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("budjet = 1", 'line 9: budjet: unknown key; did you mean "budget"'),
        ("budget = 60", "line 9: budget must be a table"),
        ("ranges.search.acceptance.coling = [0.5, 1]", "has no such parameter"),
        ("ranges.search.acceptance.cooling = [0.5, 2]", "at most 1, got 2"),
        ("ranges.search.acceptance.cooling = [0.9, 0.5]", "expected [low, high]"),
        ("ranges.termination.iterations = [1, 9]", "only the search and the observers"),
        ('choices.search.acceptance = ["metropolys"]', 'unknown acceptance "metropolys"'),
        ('keep = ["search.acceptence"]', 'did you mean "search.acceptance"'),
        ('keep = ["search"]', "leaves nothing to tune"),
        ('held_out = [{ generate = "tsp", size = 15, seed = 2 }]', "the same instance is tuned on"),
        ('held_out = ["lost.tsp"]', "there is no lost.tsp"),
    ],
)
def test_bad_specs(write, extra, message):
    assert message in refusal("tune", write("spec.toml", HOT + extra))
    assert not Path("spec.tuning").exists()


def test_it_overwrites_neither_its_spec_nor_a_damaged_state(write):
    spec = write("spec.toml", COOLED)
    assert "is read by this tuning" in refusal("tune", spec, "--out", spec)
    state = write("spec.tuning/state.json", '{"format": 1}')
    assert "is damaged" in refusal("tune", spec)
    assert state.read_text() == '{"format": 1}'
