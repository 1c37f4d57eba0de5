"""A run knows each file that it reads, and loses neither those nor its result."""

import gzip
import json
import subprocess

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CASES, COMMAND, COSTS, Assignment, cli, cli_json, refusal, run

import hillwalk
from hillwalk import InputError, Numbers
from hillwalk._checkpoints.checkpoint import Checkpoint
from hillwalk._io import numbers, text
from hillwalk_permutation import Permutation

pytestmark = pytest.mark.usefixtures("plain")

MATRIX = ",Depot,A,B\nDepot,0,5,6\nA,5,0,7\nB,6,7,0\n"
SQUARE = CASES / "square.csv"


@pytest.fixture
def day(write):
    """The arguments that solve some stops with a matrix beside them, and that matrix."""
    stops, matrix = write("stops.csv", "name\nDepot\nA\nB\n"), write("legs.csv", MATRIX)
    return ("solve", "cvrp", stops, "--iterations", 3, "--set", "problem.matrix=legs.csv"), matrix


@pytest.mark.parametrize("option", ["--out", "--checkpoint", "--save-recipe", "--plot"])
@pytest.mark.parametrize("way", ["symlink_to", "hardlink_to"])
def test_no_output_replaces_a_further_table_under_any_name(day, option, way):
    command, matrix = day
    other = matrix.with_name("other.svg")
    getattr(other, way)(matrix)
    assert "already an input" in refusal(*command, option, other)
    assert matrix.read_text() == MATRIX


def test_no_output_replaces_the_start_or_the_recipe(write):
    start, recipe = write("tour.json", '["A","B","C","D"]'), write("r.toml", 'problem = "tsp"')
    assert "already an input" in refusal("solve", "tsp", SQUARE, "--start", start, "--out", start)
    assert "already an input" in refusal("solve", recipe, SQUARE, "--save-recipe", recipe)
    for options in ({"start": start, "checkpoint": start}, {"checkpoint": recipe}):
        with pytest.raises(InputError, match="already an input"):
            hillwalk.solve(recipe, SQUARE, iterations=1, **options)
    assert start.read_text() + recipe.read_text() == '["A","B","C","D"]problem = "tsp"'


def test_neither_a_result_nor_a_trace_nor_a_resumed_run_replaces_a_table(day, tmp_path):
    command, matrix = day
    result = hillwalk.solve(
        "cvrp", command[2], iterations=1, settings={"problem.matrix": "legs.csv"}
    )
    with pytest.raises(InputError, match="already an input"):
        result.write(matrix)
    trace = f'observers=[{{use="trace", file="{matrix}"}}]'
    assert "already an input" in cli(*command, "--set", trace).stderr
    cli_json(*command, "--checkpoint", tmp_path / "run.ckpt")
    assert "already an input" in refusal("resume", tmp_path / "run.ckpt", "--out", matrix)
    assert matrix.read_text() == MATRIX


def test_a_report_replaces_neither_its_result_nor_the_instance(write, tmp_path):
    instance, result = write("places.html", SQUARE.read_text()), tmp_path / "result.json"
    cli_json("solve", "tsp", instance, "--iterations", 1, "--out", result)
    copy = write("result.html", result.read_text())
    assert "already an input" in refusal("report", result, "--out", instance)
    assert "already an input" in refusal("report", copy, "--out", copy)
    assert (instance.read_text(), copy.read_text()) == (SQUARE.read_text(), result.read_text())


def test_a_study_replaces_neither_its_spec_nor_an_instance(write, tmp_path):
    instance = write("square.csv", SQUARE.read_text())
    content = 'instances = ["square.csv"]\nrecipes = ["tsp"]\nseeds = 1\niterations = 1\n'
    spec = write("study.toml", content)
    for file in (spec, instance):
        assert "already an input" in refusal(
            "study", spec, "--out", tmp_path / "runs", "--csv", file
        )
    assert (spec.read_text(), instance.read_text()) == (content, SQUARE.read_text())


class OpensItsOwn(Permutation):
    weights: str = hillwalk.parameter("", "A file.")

    def read(self, path):
        self.size = len(path.with_name(self.weights).read_text())

    def evaluate(self, values):
        return 0


def test_a_file_that_a_parameter_names_is_safe_however_a_plugin_opens_it(write):
    weights = write("weights.txt", "123")
    recipe = {"problem": {"use": OpensItsOwn, "weights": "weights.txt"}, "search": "none"}
    with pytest.raises(InputError, match="already an input"):
        hillwalk.solve(recipe, write("instance.txt", ""), checkpoint=weights)
    assert weights.read_text() == "123"


def test_a_checkpoint_notices_that_a_further_table_changed(day, tmp_path):
    command, matrix = day
    cli_json(*command, "--checkpoint", tmp_path / "run.ckpt")
    assert cli_json("resume", tmp_path / "run.ckpt", "--iterations", 5)["iterations"] == 5
    matrix.write_text(MATRIX.replace("7", "9"))
    assert "another instance" in refusal("resume", tmp_path / "run.ckpt")


def test_a_checkpoint_outlives_a_new_optional_parameter(write, tmp_path):
    class Later(OpensItsOwn):
        unit: str | None = hillwalk.parameter(None, "A parameter that came later.")

    def recipe(problem):
        return {"problem": {"use": problem, "weights": "weights.txt"}, "search": "anneal"}

    instance, saved = write("weights.txt", "123456"), tmp_path / "run.ckpt"
    hillwalk.solve(recipe(OpensItsOwn), instance, iterations=5, checkpoint=saved)
    assert hillwalk.resume(saved, recipe=recipe(Later), iterations=9).iterations == 9


def test_a_checkpoint_of_data_from_memory_outlives_new_fields(tmp_path):
    class Later(Assignment):
        def load(self, data):
            super().load(data)
            self.totals = self.costs.sum(axis=0)

    saved, later = tmp_path / "run.ckpt", {"problem": Later, "search": "anneal"}
    best = run("anneal", checkpoint=saved).objective
    with pytest.raises(InputError, match="another instance"):
        hillwalk.resume(saved, COSTS + 1, recipe=later)
    for digest in (Checkpoint.read(saved).file_digest, None):  # the first release wrote none
        old = tmp_path / "old.ckpt"
        attrs.evolve(Checkpoint.read(saved), file_digest=digest).write(old)
        with pytest.warns(hillwalk.HillwalkWarning, match="begins again from the best"):
            assert hillwalk.resume(old, COSTS, recipe=later, iterations=210).objective <= best


def test_the_best_that_a_decoder_builds_is_not_called_optimal():
    assert hillwalk.solve("scheduler", CASES / "start-worse.toml").stopped_by == "converged"


def shell(line, **options):
    command = ["bash", "-o", "pipefail", "-c", line, "bash", *COMMAND]
    return subprocess.run(
        command, capture_output=True, text=True, check=False, timeout=120, **options
    )


@pytest.mark.parametrize("ending", ["2>&1 | true", "2>&- >&-", "2> /dev/full > /dev/null"])
def test_the_result_is_written_when_nobody_listens(tmp_path, ending):
    out = tmp_path / "result.json"
    line = f'HILLWALK_COMPILE=0 "$@" solve tsp {CASES}/long-cell.csv --iterations 9 --out {out}'
    assert shell(f"{line} {ending}").returncode == 0
    assert json.loads(out.read_text())["feasible"]


@pytest.mark.slow
def test_a_pipe_is_read_once(tmp_path):
    options = f"--iterations 9 --json --checkpoint {tmp_path}/run.ckpt"
    line = f'HILLWALK_COMPILE=0 "$@" solve tsp /dev/stdin {options}'
    assert json.loads(shell(line, input=SQUARE.read_text()).stdout)["objective"] == 14


def test_a_file_that_packs_a_hundredfold_is_refused_once_it_is_large(write, monkeypatch):
    monkeypatch.setattr(text, "_ALWAYS_UNPACKED_BYTES", 10_000)
    assert len(hillwalk.read_bytes(write("small.gz", gzip.compress(b"1 " * 5000)))) == 10_000
    trap = write("trap.gz", gzip.compress(b"1 " * 500_000))
    assert "unpacks to over 100 times its size" in refusal("solve", "qap", trap)


def test_a_key_with_thousands_of_dots_is_refused_before_it_is_parsed(monkeypatch):
    monkeypatch.setattr("tomllib.loads", None)
    with pytest.raises(InputError, match="line 1: nests deeper"):
        hillwalk.TomlFile.read(CASES / "dotted-key.toml.gz")


def test_a_key_that_json_has_twice_is_named():
    with pytest.warns(hillwalk.HillwalkWarning, match='first value of "b" is not read'):
        assert hillwalk.parse_json('{"a": 1, "b": 2, "b": 3}', "file") == {"a": 1, "b": 3}


@pytest.mark.slow
@given(
    st.lists(st.lists(st.integers(0, 999), max_size=4), min_size=1), st.integers(1, 9), st.data()
)
def test_numbers_and_their_lines_do_not_depend_on_where_the_text_is_cut(lines, piece, data):
    words = [(line, number) for line, own in enumerate(lines, 1) for number in own]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numbers, "_PIECE", piece)
        read = Numbers("\n".join("  ".join(map(str, own)) for own in lines), "file")
        count = data.draw(st.integers(0, len(words)))
        assert np.array_equal(read.array(count, ""), [number for _, number in words[:count]])
        assert read.remaining == len(words) - count
        assert [read.error("", x).line for x in range(len(words))] == [line for line, _ in words]
