import json

import moocore
import numpy as np
import pytest
from support import ROOT, spawn

import hillwalk_fronts as fronts

REFERENCE = np.array([[0, 4], [1, 2], [4, 0]], float)


def test_measures_by_hand():
    """In a box of side 5 the reference covers 15, and this front 11."""
    found = fronts.measures(np.array([[0, 4], [2, 2]], float), REFERENCE, np.array([5, 5]))
    assert found == pytest.approx(
        {"hypervolume": 11 / 15, "found": 1 / 3, "distance": 0.1, "points": 2}
    )


def test_better_needs_every_point_covered_and_a_difference():
    assert [
        fronts.is_better(REFERENCE, other)
        for other in (REFERENCE[:2], REFERENCE, np.add(REFERENCE, (1, -1)))
    ] == [True, False, False]


def runs(seed, shift):
    rng = np.random.default_rng(seed)
    return [fronts.undominated(rng.random((15, 2)) + shift) for _ in range(6)]


@pytest.mark.parametrize("seed", range(3))
def test_the_largest_differences_are_moocores(seed):
    first, second = runs(seed, 0), runs(seed + 9, 0.03)
    sets = [
        np.vstack(
            [
                np.column_stack([front, np.full(len(front), index + 1)])
                for index, front in enumerate(each)
            ]
        )
        for each in (first, second)
    ]
    differences = moocore.eafdiff(*sets)[:, -1] / 6
    assert fronts.attainment_test(first, second)[:2] == pytest.approx(
        (max(0, differences.max()), max(0, -differences.min()))
    )


def test_the_test_tells_a_shift_from_chance():
    assert fronts.attainment_test(runs(0, 0), runs(1, 1))[2] < 0.01
    assert fronts.attainment_test(runs(0, 0), runs(1, 0))[2] > 0.05


def test_holms_correction():
    assert fronts.holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])


@pytest.mark.slow
def test_a_study_of_fronts_measures_and_compares_them(write, tmp_path):
    spec = write(
        "spec.toml",
        f"""
        seeds = 4
        compare = [["long", "short"]]
        recipes = [{{ use = "ambulance", name = "long", iterations = 60 }}, {{ use = "ambulance", name = "short", iterations = 0 }}]
        instances = [{{ file = "{ROOT}/plugins/problems/ambulance/src/hillwalk_ambulance/examples/grid12.json", front = "grid12.front.csv" }}]
    """,
    )
    study = json.loads(spawn("study", spec, "--out", tmp_path / "runs", "--json").stdout)
    assert [
        study["summary"][0][key] for key in ("mean", "found", "distance", "points")
    ] == pytest.approx([1, 1, 0, 34])
    assert study["summary"][1]["mean"] < 0.9
    assert [study["comparisons"][0][key] for key in ("better", "worse", "most_ahead")] == [1, 0, 1]
