"""The command `compile`, tried from new processes."""

import pytest
from support import ROOT, example_of, refusal, spawn


@pytest.mark.slow
def test_a_run_after_compile_compiles_nothing_even_with_a_cache_that_is_read_only(tmp_path, write):
    cache = tmp_path / "cache"
    first = spawn("compile", "knapsack", HILLWALK_CACHE=cache)
    assert (first.returncode, first.stderr) == (0, "")
    assert first.stdout.startswith("knapsack: compiled in")
    kept = sorted(cache.iterdir())
    cache.chmod(0o500)
    unseen = write("items", spawn("generate", "knapsack", "--size=77", "--seed=5").stdout)
    for instance in (example_of("knapsack"), unseen):
        solved = spawn("solve", "knapsack", instance, "--iterations=9", HILLWALK_CACHE=cache)
        assert solved.returncode == 0
        assert "Compiling" not in solved.stderr
    assert sorted(cache.iterdir()) == kept


@pytest.mark.slow
def test_a_recipe_with_its_own_limits_is_compiled_for_a_given_instance(tmp_path, write):
    limits = "[[termination]]\niterations = 50\n[[termination]]\nseconds = 900"
    recipe = write("mine.toml", f'problem = "tsp"\nsearch = "descent"\n{limits}')
    instance, cache = ROOT / "specs/examples/capitals.csv", tmp_path / "cache"
    options = ("--instance", instance)
    assert "compiled in" in spawn("compile", recipe, *options, HILLWALK_CACHE=cache).stdout
    assert "Compiling" not in spawn("solve", recipe, instance, HILLWALK_CACHE=cache).stderr
    assert "already there" in spawn("compile", recipe, *options, HILLWALK_CACHE=cache).stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["tspp"], 'did you mean "tsp"'),
        (["--instance", "x"], "need a RECIPE"),
        (["tsp"], "cannot be written"),
    ],
)
def test_what_cannot_be_compiled_is_refused(arguments, words, write):
    done = spawn("compile", *arguments, HILLWALK_CACHE=write("a-file", "") / "cache")
    assert done.returncode == 2
    assert words in done.stderr


def test_compile_says_so_if_compiling_is_off():
    assert "HILLWALK_COMPILE=0" in refusal("compile", "tsp")
