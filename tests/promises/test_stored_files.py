"""What users stored with a release opens in every later one. Never rewrite these fixtures."""

import json
import shutil
import warnings
from pathlib import Path

import pytest
from support import cli, cli_json

import hillwalk


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).with_name("format-1"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_a_recipe_keeps_all_its_values():
    def within(old, new):
        if isinstance(old, dict):
            return all(within(value, new[key]) for key, value in old.items())
        return all(map(within, old, new)) if isinstance(old, list) else old == new

    result = cli_json("solve", "recipe.toml", "instance.dat")
    assert within(hillwalk.Recipe.load("recipe.toml").table, result["recipe"])


def test_a_result_verifies_starts_a_run_and_is_reported():
    result = json.loads(Path("result.json").read_text())
    assert (
        cli_json("verify", "qap", "instance.dat", "result.json")["objective"] == result["objective"]
    )
    again = cli_json("solve", "qap", "instance.dat", "--start=result.json", "--iterations=0")
    assert again["solution"] == result["solution"]
    assert again.keys() >= result.keys()
    assert cli("report", "result.json", "--out=page.html").exit_code == 0
    assert f"{result['objective']:,}" in Path("page.html").read_text()


def test_a_checkpoint_goes_on_from_no_worse_a_solution(plain):
    with warnings.catch_warnings():  # a later release may begin again from the best solution
        warnings.simplefilter("ignore", hillwalk.HillwalkWarning)
        resumed = hillwalk.resume("run.ckpt", iterations=2010)
    assert resumed.iterations == 2010
    assert resumed.objective <= json.loads(Path("result.json").read_text())["objective"]


def test_a_study_finds_its_runs_and_is_reported():
    before = json.loads(Path("study.runs/study.json").read_text())
    runs = {path: path.read_bytes() for path in Path("study.runs").glob("?" * 12 + "*.json")}
    assert len(runs) == 4
    assert cli("report", "study.runs", "--out=page.html").exit_code == 0
    assert cli_json("study", "study.toml")["runs"] == before["runs"]  # with the same times
    assert {path: path.read_bytes() for path in runs} == runs


def test_a_tuning_is_read():
    assert cli("tune", "tuning.toml", "--dry-run").exit_code == 0


@pytest.mark.parametrize("name", ["vrptw", "vrptw-tabu", "log-truck"])
def test_a_routing_checkpoint_goes_on_with_all_its_state(name, plain):
    """Routes keep their times in another form now, which is rebuilt without a warning."""
    before = json.loads(Path(f"routes/{name}.json").read_text())
    iterations = before["iterations"] + 5
    resumed = hillwalk.resume(f"routes/{name}.ckpt", iterations=iterations)
    assert resumed.iterations == iterations
    assert resumed.feasible
    assert resumed.objective <= before["objective"]
