"""Each default search comes near a reference value within a count of iterations or evaluations.

cases.toml has the instances and budgets. bars.toml has the references and the bars, which
scripts/calibrate sets from runs with other seeds than these.
"""

import pytest
from calibration.bars import read_bars
from calibration.cases import digest, read_cases

import hillwalk

CASES = read_cases()
BARS = read_bars()
SEEDS = (1, 2, 3)
# These have no recipe, and ../algorithms/test_quality.py shows that they step as `arrangement` does.
SAME_STEPS = {"arrangement-plain", "arrangement-compiled"}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_the_default_search_meets_a_bar_that_its_start_misses(name, tmp_path):
    case = CASES[name]
    bar = BARS[name]
    instance = case.write_instance(tmp_path)
    assert digest(instance) == bar.instance, f"the instance changed: run scripts/calibrate {name}"
    assert bar.median_gap(case.starts(instance, SEEDS[:1])) > bar.bar
    assert bar.median_gap(case.solve(instance, SEEDS, case.budget)) <= bar.bar


def test_every_problem_has_a_case():
    problems = {entry.name for entry in hillwalk.installed("encoding")}
    assert problems - SAME_STEPS - CASES.keys() == set()


def test_every_encoding_with_a_default_search_has_a_case():
    """An encoding is a base class of some problem, and is not itself installed as a problem."""
    problems = {entry.target for entry in hillwalk.installed("encoding")}
    bases = {base for problem in problems for base in problem.__mro__} - problems
    encodings = {base for base in bases if "default_search" in vars(base)}
    authored = [case.problem for case in CASES.values() if isinstance(case.problem, type)]
    assert encodings - {base for problem in authored for base in problem.__mro__} == set()
