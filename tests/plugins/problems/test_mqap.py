import itertools

import numpy as np
import pytest
from support import DATA, needs_data, refusal

import hillwalk


def symmetric(*upper):
    matrix = np.zeros((4, 4), int)
    matrix[np.triu_indices(4, 1)] = upper
    return matrix + matrix.T


def objectives(result):
    return [tuple(entry["objective"]) for entry in result.front]


def brute_force(data):
    size = len(data["distances"])
    points = {
        tuple((data["flows"] * data["distances"][np.ix_(p, p)]).sum(axis=(1, 2)).tolist())
        for p in itertools.permutations(range(size))
    }
    return sorted(p for p in points if not any(q != p and all(np.less_equal(q, p)) for q in points))


def test_a_front_with_points_that_no_weights_reach(plain):
    data = {
        "distances": symmetric(1, 2, 3, 4, 5, 7),
        "flows": [symmetric(5, 0, 2, 3, 1, 6), symmetric(1, 6, 3, 0, 7, 2)],
    }
    assert objectives(hillwalk.solve("mqap", data)) == [
        (112, 134),
        (116, 130),
        (122, 124),
        (126, 114),
    ]


@pytest.mark.parametrize("count", [2, pytest.param(3, marks=pytest.mark.slow)])
@pytest.mark.parametrize("recipe", ["mqap", "mqap/nsga2"])
def test_the_front_matches_brute_force(recipe, count):
    distances, *flows = np.random.default_rng(count).integers(0, 30, (1 + count, 6, 6))
    data = {"distances": distances, "flows": np.array(flows)}
    assert objectives(hillwalk.solve(recipe, data, iterations=60)) == brute_force(data)


@pytest.mark.slow
@pytest.mark.parametrize("recipe", ["mqap/restart", "mqap/two-phase"])
def test_a_sweep_finds_the_optimum_of_each_of_its_weights(recipe):
    distances, *flows = np.random.default_rng(0).integers(0, 30, (3, 6, 6))
    data = {"distances": distances, "flows": np.array(flows)}
    result = hillwalk.solve(recipe, data, settings={"search.steps": 1, "search.explorer": "none"})
    assert (result.iterations, result.stopped_by) == (7, "converged")
    for weights in ((6 - step, step) for step in range(7)):
        assert (np.array(objectives(result)) @ weights).min() == (
            np.array(brute_force(data)) @ weights
        ).min()


@pytest.mark.parametrize("correlation", [-0.75, 0, 0.75])
def test_generated_flows_correlate_as_asked(correlation):
    text = hillwalk.generate("mqap", 60, settings={"correlation": correlation})
    _, first, second = np.array(text.partition("\n")[2].split(), int).reshape(3, 60, 60)
    upper = np.triu_indices(60, 1)
    assert np.corrcoef(first[upper], second[upper])[0, 1] == pytest.approx(
        correlation * 1.2, abs=0.08
    )


def test_the_clustered_layout_has_the_shape_of_tai60b():
    """That file has 56% zero flows, none of 10,000, and 25% of its distances below 200."""
    text = hillwalk.generate("mqap", 60, settings={"layout": "clustered"})
    distances, flows, _ = np.array(text.partition("\n")[2].split(), int).reshape(3, 60, 60)
    assert (flows == 0).mean() == pytest.approx(0.56, abs=0.04)
    assert 1000 < flows.max() < 10_000
    assert 0.1 < (distances < 200).mean() < 0.5
    assert distances.max() > 500


def test_a_file_needs_its_header(write):
    assert 'line 1: expected a header with "facilities: N"' in refusal(
        "solve", "mqap", write("a.dat", "2\n0 1 1 0")
    )


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("name", ["KC10-2fl-1rl", "KC10-2fl-1uni", "KC10-2fl-3uni"])
def test_the_published_fronts_verify_and_are_found(name):
    instance, front = DATA / "mqap" / f"{name}.dat", DATA / "mqap" / f"{name}.PO"
    published = sorted(
        tuple(map(int, line.split()[-2:]))
        for line in front.read_text().splitlines()
        if line.strip()
    )
    assert objectives(hillwalk.verify("mqap", instance, front)) == published
    assert objectives(hillwalk.solve("mqap", instance, iterations=5000)) == sorted(set(published))
