"""The open path of `tsp`, against brute force and through its files."""

import itertools
import json

import numpy as np
import pytest
from support import cli, cli_json, points, refusal

import hillwalk
from hillwalk import InputError
from hillwalk_tsp import Tsp

ENDS = {
    "start": {"start_at": "3"},
    "end": {"end_at": "1"},
    "both": {"start_at": "3", "end_at": "1"},
    "neither": {"open_path": True},
}
LINE = "name,x,y\nC,20,0\nA,0,0\nD,30,0\nB,10,0\nE,45,0\n"
FROM_B = ("--set", "problem.start_at=B")


def settings_of(ends):
    return {f"problem.{key}": value for key, value in ENDS[ends].items()}


def matrix_of(kind, size=7):
    rng = np.random.default_rng(size)
    matrix = rng.integers(1, 100, (size, size)).astype(float)
    if "missing" in kind:
        matrix[rng.random((size, size)) < 0.15] = np.inf
    return matrix if "asymmetric" in kind else matrix + matrix.T


def length_of(matrix, path):
    return sum(matrix[one - 1][other - 1] for one, other in itertools.pairwise(path))


def has_ends(path, ends):
    wanted = {"start_at": str(path[0]), "end_at": str(path[-1]), "open_path": True}
    return ENDS[ends].items() <= wanted.items()


def shortest_path(matrix, ends):
    paths = itertools.permutations(range(1, len(matrix) + 1))
    return min(length_of(matrix, path) for path in paths if has_ends(path, ends))


@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize("kind", ["symmetric", "asymmetric", "missing", "asymmetric-missing"])
def test_the_path_is_the_shortest_with_its_ends(plain, kind, ends):
    matrix = matrix_of(kind)
    result = hillwalk.solve(
        "tsp", {"matrix": matrix}, iterations=40, settings=settings_of(ends), check=True
    )
    assert result.feasible
    assert has_ends(result.solution, ends)
    assert result.objective == length_of(matrix, result.solution) == shortest_path(matrix, ends)


@pytest.mark.slow
@pytest.mark.parametrize(("recipe", "iterations"), [("tsp/eax", 30), ("tsp/anneal", 3000)])
def test_other_recipes_find_it_too(plain, recipe, iterations):
    matrix = matrix_of("symmetric", 6)
    result = hillwalk.solve(
        recipe, {"matrix": matrix}, iterations=iterations, settings=settings_of("both")
    )
    assert result.feasible
    assert result.objective == shortest_path(matrix, "both")


@pytest.mark.slow
def test_distances_that_are_computed_on_demand(plain):
    """Above 200 cities there is no matrix to add a row to."""
    data = points(210)
    result = hillwalk.solve("tsp", data, iterations=2, settings=settings_of("both"))
    line = data["coordinates"][np.array(result.solution) - 1]
    assert has_ends(result.solution, "both")
    assert sorted(result.solution) == list(range(1, 211))
    assert result.objective == pytest.approx(np.linalg.norm(np.diff(line, axis=0), axis=1).sum())


@pytest.mark.parametrize("suffix", [".csv", ".tour", ".txt", ".json"])
def test_its_files_read_back(write, suffix):
    instance = write("line.csv", LINE)
    out = instance.with_name(f"path{suffix}")
    solved = cli_json("solve", "tsp", instance, "--iterations", 20, *FROM_B, "--out", out)
    assert solved["solution"] == ["B", "A", "C", "D", "E"]
    verdict = cli_json("verify", "tsp", instance, out, *FROM_B)
    assert (verdict["solution"], verdict["objective"]) == (solved["solution"], 55)


def test_the_plan_and_the_picture_have_no_way_back(plain, write):
    instance = write("line.csv", LINE)
    verdict = hillwalk.verify("tsp", instance, list("BACDE"), settings={"problem.start_at": "B"})
    (stops,) = verdict.description.tables
    assert [tuple(row[1:4]) for row in stops.rows][-2:] == [("D", 40, 15), ("E", 55, None)]
    assert [x for x, _ in verdict.description.layers[0].shapes[0]] == [10, 0, 20, 30, 45]
    assert verdict.figure().axes


@pytest.mark.parametrize("path", ["ABCDE", "EDCAB"])
def test_verify_names_a_wrong_end(write, path):
    """The second is the best path backward, which is as long but starts elsewhere."""
    solution = write("path.json", json.dumps(list(path)))
    outcome = cli("verify", "tsp", write("line.csv", LINE), solution, *FROM_B)
    assert outcome.exit_code == 3
    assert f'the path starts at "{path[0]}", and not at "B"' in outcome.output


def test_a_start_gets_its_deleted_stops_back(write):
    start = write("start.csv", "order,name\n1,A\n2,C\n3,D\n")
    arguments = ("--iterations", 0, *FROM_B, "--start", start)
    assert cli_json("solve", "tsp", write("line.csv", LINE), *arguments)["solution"] == list(
        "BACDE"
    )


def test_a_checkpoint_keeps_the_ends(plain, tmp_path):
    data = points(12)
    options = {"settings": settings_of("both"), "seed": 2}
    hillwalk.solve("tsp", data, iterations=3, checkpoint=tmp_path / "run", **options)
    resumed = hillwalk.resume(tmp_path / "run", data, iterations=8)
    assert resumed.solution == hillwalk.solve("tsp", data, iterations=8, **options).solution


def test_wrong_ends_are_refused(write):
    solve = ("solve", "tsp", write("line.csv", LINE))
    assert '"Z" is not in the instance' in refusal(*solve, "--set", "problem.end_at=Z")
    assert "the same place" in refusal(*solve, *FROM_B, "--set", "problem.end_at=B")
    assert "round trip" in refusal("solve", "changing-tsp", solve[2], *FROM_B)
    with pytest.raises(InputError, match=r'city "E" is missing$'):
        hillwalk.verify("tsp", solve[2], list("BACD"), settings={"problem.start_at": "B"})


def test_a_subclass_with_its_own_cost_has_only_round_trips(plain):
    """It would index its own arrays with the city that joins the ends."""

    class Doubled(Tsp):
        def evaluate(self, values):
            return 2 * sum(self.legs(values))

    with pytest.raises(InputError, match="round trip"):
        hillwalk.solve({"problem": {"use": Doubled, "start_at": 1}}, points(5), iterations=1)
