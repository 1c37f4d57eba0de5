"""Lin-Kernighan, edge assembly and what they stand on."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from support import DATA, held_karp, needs_data, points

import hillwalk
from hillwalk_tsp import Tsp
from hillwalk_tsp._tour import Tour

LK = {"use": "fast-descent", "construction": "random", "neighborhood": "lin-kernighan"}


def matrix_of(size, seed, symmetric, holes=False):
    rng = np.random.default_rng(seed)
    matrix = np.where(
        holes & (rng.random((size, size)) < 0.2), np.inf, rng.integers(1, 100, (size, size))
    )
    np.fill_diagonal(matrix, 0)
    return np.minimum(matrix, matrix.T) if symmetric else matrix


def loaded(data):
    problem = Tsp()
    problem.load(data)
    return problem


def legs(tour, symmetric=True):
    return {
        (frozenset if symmetric else tuple)(leg)
        for leg in zip(tour, np.roll(tour, -1), strict=True)
    }


@pytest.mark.slow
@given(
    size=st.integers(3, 30),
    seed=st.integers(0, 10**6),
    symmetric=st.booleans(),
    holes=st.booleans(),
)
def test_chains_and_kicks_are_priced_right(size, seed, symmetric, holes):
    settings = {"search.construction": "random", "search.improver.neighborhood.exchanges": seed % 4}
    data = {"matrix": matrix_of(size, seed, symmetric, holes)}
    with hillwalk.uncompiled():
        result = hillwalk.solve(
            "tsp/chained-lk", data, iterations=4, settings=settings, seed=seed, check=True
        )
    assert sorted(result.solution) == list(range(1, size + 1))


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize(("recipe", "iterations"), [("tsp/chained-lk", 2000), ("tsp/eax", 30)])
def test_the_search_matches_dynamic_programming(recipe, iterations, symmetric):
    for seed in range(3):
        matrix = matrix_of(13, seed, symmetric)
        assert hillwalk.solve(
            recipe, {"matrix": matrix}, iterations=iterations
        ).objective == held_karp(matrix)


def test_lin_kernighan_gains_where_two_opt_and_or_opt_cannot(plain):
    stuck = hillwalk.solve(
        "tsp", points(80), settings={"search": {"use": "descent", "construction": "random"}}
    )
    assert (
        hillwalk.solve("tsp", points(80), settings={"search": LK}, start=stuck).objective
        < 0.98 * stuck.objective
    )


@pytest.mark.parametrize("symmetric", [True, False])
def test_a_double_bridge_replaces_four_legs_and_turns_no_path(plain, symmetric):
    data, start = {"matrix": matrix_of(400, 1, symmetric)}, list(range(1, 401))
    kick = {"use": "double-bridge", "walk": 0}
    search = {"use": "anneal", "neighborhood": kick, "acceptance": "always"}
    runs = []
    hillwalk.solve(
        {"problem": "tsp", "search": search},
        data,
        iterations=1,
        start=start,
        observers=[lambda _, run: runs.append(run)],
    )
    assert len(legs(runs[-1].search.solution.values + 1, False) - legs(start, False)) == 4


@given(
    size=st.integers(2, 300),
    steps=st.lists(st.tuples(st.integers(0, 4), st.integers(0, 999), st.integers(0, 999))),
)
def test_copies_of_a_tour_stay_right_though_only_changes_are_copied(size, steps):
    """Two holders keep copies and go back to them in any order, as nested searches do."""
    tour, values = Tour(size, size), np.arange(size)
    kept, expected, marks = np.array([values, values]), np.array([values, values]), [-1, -1]
    with hillwalk.uncompiled():
        for action, one, other in steps:
            start, length, holder = one % size, other % (size - 1) + 1, one % 2
            if action == 0:
                tour.reverse(values, start, length)
            elif action == 1:
                runs = [[start, length, 1], [(start - 1) % size, size - length, -1]]
                tour.rearrange(values, np.array(runs), 2)
            else:
                undo = action == 2
                expected[holder] = expected[holder] if undo else values
                marks[holder] = tour.synchronize(values, kept[holder], marks[holder], undo)
                assert values.tolist() == kept[holder].tolist() == expected[holder].tolist()
            assert values[tour.positions].tolist() == list(range(size))


@pytest.mark.parametrize("form", ["coordinates", "matrix", "globe"])
def test_candidates_connect_clusters_that_the_nearest_cities_do_not(form):
    rng = np.random.default_rng(0)
    cities = np.repeat(rng.uniform(-60, 60, (12, 2)), 100, axis=0) + rng.normal(0, 0.1, (1200, 2))
    problem = loaded(
        {
            "coordinates": {"coordinates": cities},
            "matrix": {"matrix": np.linalg.norm(cities[:, None] - cities, axis=2)},
            "globe": {"latitude": cities[:, 0], "longitude": cities[:, 1]},
        }[form]
    )

    def pieces(lists):
        return connected_components(
            csr_array((np.ones(lists.size), lists.ravel(), 8 * np.arange(1201)))
        )[0]

    assert (pieces(problem.nearest(8)), pieces(problem.candidates(8)[0])) == (12, 1)


@pytest.mark.parametrize("shape", ["same", "line", "circle", "grid", "solid"])
def test_candidates_are_other_cities_each_once_on_degenerate_points(shape):
    steps = np.arange(400.0)
    coordinates = {
        "same": (0 * steps, 0 * steps),
        "line": (steps, 2 * steps),
        "circle": (np.cos(steps), np.sin(steps)),
        "grid": divmod(steps, 20),
        "solid": (steps % 7, steps % 11, steps % 13),
    }[shape]
    lists, lengths = loaded({"coordinates": np.column_stack(coordinates)}).candidates(8)
    assert all(len({city, *row} - {-1}) == 9 for city, row in enumerate(lists.tolist()))
    assert (np.diff(lengths) >= 0).all()


@given(size=st.integers(4, 40), seed=st.integers(0, 10**6), symmetric=st.booleans())
def test_a_child_of_edge_assembly_is_as_much_shorter_as_it_claims(size, seed, symmetric):
    matrix, runs = matrix_of(size, seed, symmetric), []
    parents = np.array([np.random.default_rng(seed + each).permutation(size) for each in (0, 1)])
    child = np.zeros(size, np.int64)
    with hillwalk.uncompiled():
        hillwalk.solve(
            "tsp/eax", {"matrix": matrix}, iterations=0, observers=[lambda _, run: runs.append(run)]
        )
        crossover = runs[-1].search.recombination
        crossover.recombine(parents, child)
    assert sorted(child) == list(range(size))
    gain = (
        matrix[parents[0], np.roll(parents[0], -1)].sum() - matrix[child, np.roll(child, -1)].sum()
    )
    assert child.tolist() == parents[0].tolist() or gain == crossover.assembly.gain > 0
    if crossover.cycles.count < 30:  # then the cycles hold every leg that the second parent lacks
        assert crossover.cycles.bounds[crossover.cycles.count] == 2 * len(
            legs(parents[0], symmetric) - legs(parents[1], symmetric)
        )


def test_greedy_takes_the_shortest_legs(plain):
    """Nearest neighbor from any of these cities takes a long leg back."""
    cities = {
        "coordinates": [[0, 0], [10, 0], [11, 0], [21, 0], [21, 30], [11, 30], [10, 30], [0, 30]]
    }
    assert hillwalk.solve("tsp/lk", cities, iterations=0).objective == 102


@pytest.mark.parametrize(
    ("size", "budget", "use"),
    [
        (300, {"seconds": 10}, "genetic"),
        (300, {"iterations": 10}, "iterated"),
        (9000, {"seconds": 1}, "iterated"),
    ],
)
def test_the_default_depends_on_the_size_and_the_budget(size, budget, use):
    assert (
        hillwalk.resolve({"problem": "tsp", "termination": budget}, points(size))["search"]["use"]
        == use
    )


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize(
    ("name", "optimum"),
    [("pcb442.tsp", 50778), ("dsj1000.tsp", 18660188), ("ftv70.atsp", 1950), ("rbg323.atsp", 1326)],
)
def test_edge_assembly_reaches_the_published_optimum(name, optimum):
    settings = {"search.start_population": 200, "termination.target": optimum}
    assert (
        hillwalk.solve("tsp/eax", DATA / "tsp" / name, iterations=300, settings=settings).objective
        == optimum
    )


@given(size=st.integers(2, 12), seed=st.integers(0, 10**6), count=st.integers(1, 11))
def test_ties_among_the_nearest_go_to_the_cities_that_follow(size, seed, count):
    matrix = np.random.default_rng(seed).integers(0, 3, (size, size))
    expected = [
        sorted(((city + step) % size for step in range(1, size)), key=matrix[city].__getitem__)[
            :count
        ]
        for city in range(size)
    ]
    assert loaded({"matrix": matrix}).nearest(count).tolist() == expected
