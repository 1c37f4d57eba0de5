import json
import zipfile
from typing import ClassVar

import numpy as np
import pytest
from support import EXAMPLES, cli_json, example_of, points, refusal, slow_if

import hillwalk
from hillwalk import HillwalkWarning, InputError
from hillwalk._checkpoints.state import State, fingerprints

GRID = example_of("arrangement")


def ending(result):
    return result.solution, result.iterations, result.evaluations, result.stopped_by


def stop_after(evaluations):
    return [lambda event, run: event == "slice" and run.evaluations >= evaluations and run.stop()]


@pytest.mark.parametrize(
    "recipe", [slow_if(path.stem != "tabu", path) for path in EXAMPLES], ids=lambda path: path.stem
)
def test_a_compiled_run_interrupted_twice_ends_as_an_unbroken_one(recipe, tmp_path, write):
    instance = write("graph.txt", hillwalk.generate("arrangement", 300))
    settings = {"termination": {"evaluations": 10**6 if "descent" not in recipe.stem else 10**7}}
    if recipe.stem in ("generational", "steady-state", "cellular", "sampling", "variable-descent"):
        settings = {"termination": {"evaluations": 10**5}}
    unbroken = hillwalk.solve(recipe, instance, settings=settings)
    checkpoint = tmp_path / "run.checkpoint"
    first = hillwalk.solve(
        recipe, instance, settings=settings, checkpoint=checkpoint, observers=stop_after(0)
    )
    hillwalk.resume(checkpoint, observers=stop_after(first.evaluations + 1))
    assert ending(hillwalk.resume(checkpoint)) == ending(unbroken)


@pytest.fixture
def saved(tmp_path, write):
    instance = write("graph.txt", GRID.read_text())
    cli_json(
        "solve",
        "arrangement",
        instance,
        "--set",
        "search=tabu",
        "--iterations",
        5,
        "--checkpoint",
        tmp_path / "saved",
    )
    return tmp_path / "saved"


def test_a_finished_run_can_be_given_more_iterations(saved):
    longer = cli_json("solve", "arrangement", GRID, "--set", "search=tabu", "--iterations", 12)
    assert cli_json("resume", saved)["iterations"] == 5
    resumed = cli_json("resume", saved, "--iterations", 12)
    assert (resumed["solution"], resumed["evaluations"]) == (
        longer["solution"],
        longer["evaluations"],
    )


def test_time_on_resuming_is_extra_time(saved):
    resumed = cli_json("resume", saved, "--time", 0.3)
    assert resumed["stopped_by"] == "time"
    assert resumed["iterations"] > 5


def test_resuming_writes_the_files_that_the_run_was_asked_for(tmp_path):
    out = tmp_path / "best.json"
    cli_json(
        "solve",
        "arrangement",
        GRID,
        "--iterations",
        5,
        "--checkpoint",
        tmp_path / "saved",
        "--out",
        out,
    )
    cli_json("resume", tmp_path / "saved", "--iterations", 9)
    assert json.loads(out.read_text())["iterations"] == 9


def test_a_checkpoint_is_versioned_data(saved):
    with zipfile.ZipFile(saved) as archive:
        assert json.loads(archive.read("checkpoint.json"))["format"] == 1
        assert all(name.endswith((".json", ".npy")) for name in archive.namelist())


def rewrite(path, **changes):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["checkpoint.json"] = json.dumps(json.loads(members["checkpoint.json"]) | changes)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def test_a_damaged_checkpoint_is_refused_and_left_alone(saved):
    whole = saved.read_bytes()
    flipped = whole[:200] + bytes([whole[200] ^ 1]) + whole[201:]
    for content in (b"", whole[: len(whole) // 2], whole[:-1], flipped):
        saved.write_bytes(content)
        assert "damaged or cut short" in refusal("resume", saved)
        assert saved.read_bytes() == content


def test_a_later_format_is_refused(saved):
    rewrite(saved, format=2)
    assert "checkpoint of format 2" in refusal("resume", saved)


def test_a_checkpoint_for_another_instance_is_refused(saved, write):
    write("graph.txt", GRID.read_text().replace("1 2\n", "1 3\n", 1))
    assert "was made for another instance" in refusal("resume", saved)
    assert cli_json("resume", saved, "--instance", GRID)["iterations"] == 5


def test_after_an_upgrade_the_search_goes_on_from_the_best_solution(saved, plain):
    best = hillwalk.resume(saved).objective
    rewrite(
        saved,
        versions={"hillwalk-core": "0.0.1"},
        data_digest="other fields",
        state={"search.gone.field": 1},
    )
    with pytest.warns(HillwalkWarning, match="begins again from the best solution"):
        resumed = hillwalk.resume(saved, iterations=6)
    assert resumed.iterations == 6
    assert resumed.objective <= best


def test_in_memory_data_must_be_given_again(tmp_path, plain):
    hillwalk.solve("tsp", points(12), iterations=2, checkpoint=tmp_path / "saved")
    with pytest.raises(InputError, match="pass the same data again"):
        hillwalk.resume(tmp_path / "saved")
    with pytest.raises(InputError, match="another instance"):
        hillwalk.resume(tmp_path / "saved", points(12, seed=1))
    assert hillwalk.resume(tmp_path / "saved", points(12), iterations=4).iterations == 4


def test_a_renamed_field_is_restored_from_its_former_name():
    class Before(hillwalk.Record):
        def __init__(self):
            self.dice = hillwalk.Random(1)
            self.heat = 0.0

    class After(hillwalk.Record):
        __stored_as__: ClassVar = {"rng": "dice", "temperature": "heat"}

        def __init__(self):
            self.rng = hillwalk.Random(1)
            self.temperature = 0.0

    before, after = Before(), After()
    assert next(fingerprints(after)) == next(fingerprints(before))
    state = State([before])
    before.heat = before.dice.uniform()
    assert State([after]).restore(*state.save())
    assert vars(after).keys() == {"rng", "temperature"}
    assert after.temperature == before.heat
    assert after.rng.uniform() == before.dice.uniform()


def test_a_field_that_is_gone_is_passed_over_and_a_cache_is_rebuilt():
    class Before(hillwalk.Record):
        def __init__(self):
            self.values = np.zeros(2)
            self.sums = np.zeros(2)

    class After(hillwalk.Record):
        __stored_as__: ClassVar = {"sums": None, "total": None}

        def __init__(self):
            self.values = np.zeros(2)
            self.total = 0.0

        def __restored__(self):
            self.total = self.values.sum()

    before, after = Before(), After()
    state = State([before])
    before.values[:] = 3, 4
    before.sums[:] = 3, 7
    assert State([after]).restore(*state.save())
    assert vars(after).keys() == {"values", "total"}
    assert after.total == 7
