"""Each algorithm against an exact solver."""

import pytest
from scipy.optimize import linear_sum_assignment
from support import COSTS, EXAMPLES, Assignment, example_of

import hillwalk

WEAK = {"descent", "best-descent", "variable-descent", "sampling", "enumeration", "great-deluge"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "recipe", [each for each in EXAMPLES if each.stem not in WEAK], ids=lambda path: path.stem
)
def test_a_metaheuristic_finds_the_optimal_assignment(recipe):
    result = hillwalk.solve(
        recipe, COSTS, settings={"problem": Assignment, "termination": {"evaluations": 500_000}}
    )
    assert result.objective == COSTS[linear_sum_assignment(COSTS)].sum()


@pytest.mark.parametrize("recipe", EXAMPLES, ids=lambda path: path.stem)
def test_one_recipe_takes_the_same_steps_on_all_three_versions_of_the_contrib_problem(recipe):
    """check-plugin compiles each search, so two are compiled here, to show that it carries over."""
    linked = recipe.stem in ("anneal", "tabu")
    with hillwalk.uncompiled(not linked):
        plain, compiled, delta = (
            hillwalk.solve(
                recipe,
                example_of(name),
                settings={"problem": name, "termination": {"evaluations": 1500}},
            )
            for name in ("arrangement-plain", "arrangement-compiled", "arrangement")
        )
    assert (plain.compiled, compiled.compiled, delta.compiled) == (False, linked, linked)
    assert plain.solution == compiled.solution == delta.solution
    assert plain.evaluations == compiled.evaluations == delta.evaluations
