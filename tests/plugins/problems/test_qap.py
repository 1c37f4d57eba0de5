import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, cli_json, needs_data, refusal

import hillwalk
from hillwalk import HillwalkWarning


def instance(size, seed, scale=1):
    """Asymmetric, with diagonals and negative entries."""
    return np.random.default_rng(seed).integers(-9, 30, (2, size, size)) * scale


@pytest.mark.parametrize("size", range(1, 8))
def test_the_default_recipe_matches_brute_force(size):
    flows, distances = instance(size, size)
    optimum = min(
        (flows * distances[np.ix_(order, order)]).sum()
        for order in itertools.permutations(range(size))
    )
    assert hillwalk.solve("qap", (flows, distances), iterations=1).objective == optimum


@given(
    size=st.integers(5, 10), seed=st.integers(0, 10**6), scale=st.sampled_from([1, 0.37, 1_000_003])
)
def test_swaps_are_priced_right_before_and_after_the_table_is_built(size, seed, scale):
    """The largest scale needs the table in integers, since floats would round."""
    search = {"use": "anneal", "acceptance": "always"}
    with hillwalk.uncompiled():
        result = hillwalk.solve(
            "qap",
            instance(size, seed, scale),
            iterations=60,
            settings={"search": search},
            check=True,
        )
    assert result.iterations == 60


def test_a_solution_file_has_the_size_the_cost_and_the_permutation(write, tmp_path):
    path = write("two.dat", "2\n\n0 3\n1 0\n\n0 5\n2 0\n")
    cli_json("solve", "qap", path, "--out", tmp_path / "two.sln")
    assert (tmp_path / "two.sln").read_text() == "2 11\n2 1\n"


def test_a_stated_cost_that_is_wrong_is_pointed_out(write):
    with pytest.warns(HillwalkWarning, match="states the cost 99"):
        verdict = hillwalk.verify(
            "qap", ([[0, 3], [1, 0]], [[0, 5], [2, 0]]), write("two.sln", "2 99\n1,2\n")
        )
    assert verdict.objective == 17


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("10000000000\n1 2", "line 1: expected the size, a whole number from 1 to 5,000"),
        ("0", "from 1 to 5,000"),
        ("2\n0 1\n1 0\n0 1\n1", "line 5: expected 4 numbers for the second matrix"),
        ("1\n0\n0\n7", "line 4: expected no more data"),
        ("1\n4000000000\n4000000000", "could overflow"),
    ],
)
def test_a_bad_file_is_refused(write, text, expected):
    assert expected in refusal("solve", "qap", write("bad.dat", text))


@needs_data
def test_each_supplied_solution_has_its_stated_cost():
    solutions = sorted((DATA / "qap").glob("*.sln"))
    assert len(solutions) >= 13
    for path in solutions:
        assert hillwalk.verify("qap", path.with_suffix(".dat"), path).objective == int(
            path.read_text().split()[1]
        ), path


@needs_data
@pytest.mark.parametrize(
    ("name", "optimum"), [("nug12", 578), ("els19", 17212548), ("bur26a", 5426670), ("nug30", 6124)]
)
def test_small_published_instances_are_solved_to_optimality(name, optimum):
    termination = {"iterations": 200, "target": optimum}
    assert (
        hillwalk.solve(
            "qap", DATA / "qap" / f"{name}.dat", settings={"termination": termination}
        ).objective
        == optimum
    )
