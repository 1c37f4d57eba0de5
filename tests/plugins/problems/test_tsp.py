import csv
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, cli_json, needs_data, points, refusal, shortest_tour

import hillwalk
from hillwalk import InputError

PLACES = "name,x,y\nA,0,0\nB,3,0\nC,3,4\nD,0,4\nE,-2,2\n"


def matrix_file(write, rows):
    names = "ABCDEFGH"[: len(rows)]
    lines = [
        ",".join(["", *names]),
        *(",".join([name, *map(str, row)]) for name, row in zip(names, rows, strict=True)),
    ]
    return write("matrix.csv", "\n".join(lines))


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("size", range(1, 9))
def test_the_default_recipe_matches_brute_force(symmetric, size):
    matrix = np.random.default_rng(size).integers(1, 100, (size, size)) * (
        1 - np.eye(size, dtype=int)
    )
    matrix = matrix + matrix.T if symmetric else matrix
    assert hillwalk.solve("tsp", {"matrix": matrix}, iterations=500).objective == shortest_tour(
        matrix
    )


@given(
    size=st.integers(5, 12),
    seed=st.integers(0, 10**6),
    symmetric=st.booleans(),
    holes=st.booleans(),
)
def test_every_move_is_priced_right(size, seed, symmetric, holes):
    rng = np.random.default_rng(seed)
    matrix = np.where(
        holes & (rng.random((size, size)) < 0.2), np.inf, rng.integers(-5, 100, (size, size))
    )
    moves = ["or-opt", "segment-swap", "swap", "insert", "reverse"] + ["two-opt"] * symmetric
    search = {"use": "iterated", "perturbation": moves, "improver": "none", "acceptance": "always"}
    data = {"matrix": np.minimum(matrix, matrix.T) if symmetric else matrix}
    with hillwalk.uncompiled():
        result = hillwalk.solve(
            {"problem": "tsp", "search": search}, data, iterations=30, seed=seed, check=True
        )
    assert result.evaluations > 60


def test_two_opt_with_all_neighbors_leaves_no_improving_reversal(plain):
    search = {
        "use": "descent",
        "construction": "random",
        "neighborhood": {"use": "two-opt", "neighbors": 30},
    }
    first = hillwalk.solve("tsp", points(25), settings={"search": search})
    again = hillwalk.solve(
        "tsp", points(25), settings={"search": search | {"neighborhood": "reverse"}}, start=first
    )
    assert first.iterations > 0 == again.iterations


def test_two_opt_is_refused_on_an_asymmetric_matrix(write):
    path = write("one-way.atsp", hillwalk.generate("tsp", 8, settings={"layout": "asymmetric"}))
    message = refusal("solve", "tsp/anneal", path)
    assert "tsp/anneal, line 7: search.neighborhood.0: two-opt" in message
    assert '"or-opt" fits' in message


def test_named_places_come_back_by_name(write):
    result = cli_json("solve", "tsp", write("places.csv", PLACES), "--iterations", 20)
    assert result["solution"] in (list("ABCDE"), list("AEDCB"))
    assert result["objective"] == pytest.approx(10 + 2 * math.sqrt(8))


def test_latitude_and_longitude_give_great_circle_kilometers(write):
    """The pole and two points on the equator span three quarter circles."""
    path = write("places.csv", "City,Lng,Lat\nP,0,90\nQ,170,0\nR,-100,0\n")
    assert hillwalk.verify("tsp", path, list("PQR")).objective == pytest.approx(
        1.5 * math.pi * 6371.0088
    )


@pytest.mark.parametrize("hole", ["", "inf", "-", 2**63 - 1, "1e30"])
def test_missing_roads_are_avoided(write, hole):
    rows = [
        [
            0 if to == at else 50 + at if to == (at + 1) % 6 else 1 if to == 0 else hole
            for to in range(6)
        ]
        for at in range(6)
    ]
    result = hillwalk.solve("tsp", matrix_file(write, rows), iterations=300)
    assert (result.feasible, result.objective, result.solution) == (True, 315, list("ABCDEF"))


def test_an_unreachable_city_is_named_with_status_3(write):
    rows = [["" if to == 2 else 7 for to in range(6)] for _ in range(6)]
    result = cli_json("solve", "tsp", matrix_file(write, rows), "--iterations", 5, status=3)
    assert (result["feasible"], result["objective"], len(result["solution"])) == (False, 35, 6)
    assert result["violations"][0] == 'no road reaches "C"'


def test_lengths_that_could_overflow_are_refused(write):
    assert "could overflow" in refusal("solve", "tsp", matrix_file(write, [[2**61] * 5] * 5))


def test_a_start_that_lacks_a_city_gets_it_where_it_adds_least(plain, write):
    assert hillwalk.solve(
        "tsp", write("places.csv", PLACES), start=list("ABDE"), iterations=0
    ).solution == list("ABCDE")


def test_names_stay_text_in_the_csv_and_read_back(write, tmp_path):
    names = ["=1+1", "@home", "-x", "'=y", 'a, "b"', "Łódź", "$\\frac$"]
    instance = write(
        "places.csv",
        "name,x,y\n"
        + "".join(
            '"{}",{},{}\n'.format(name.replace('"', '""'), x, x * x) for x, name in enumerate(names)
        ),
    )
    result = cli_json(
        "solve",
        "tsp",
        instance,
        "--iterations",
        1,
        "--out",
        tmp_path / "tour.csv",
        "--plot",
        tmp_path / "tour.svg",
    )
    with (tmp_path / "tour.csv").open(encoding="utf-8-sig") as file:
        assert not any(row["name"][0] in "=@-+" for row in csv.DictReader(file))
    assert (
        cli_json("verify", "tsp", instance, tmp_path / "tour.csv")["solution"] == result["solution"]
    )


@pytest.mark.parametrize("identical", [False, True])
def test_thirty_thousand_cities_need_no_matrix(identical):
    data = {"coordinates": np.ones((30_000, 2))} if identical else points(30_000)
    hillwalk.solve("tsp", points(300), iterations=1)  # compiling needs memory too
    tracemalloc.start()
    result = hillwalk.solve("tsp", data, iterations=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6
    assert result.objective <= (0 if identical else 1.12 * 0.7124 * 1000 * math.sqrt(30_000))


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ([[0, 1], [1, 0]], "ambiguous"),
        ({"matrix": [[0, 1, 2]]}, "square"),
        ({"coordinates": [[0, math.nan]]}, "got nan"),
        ({"coordinates": [[0, 0], [1, 1]], "names": ["a", "a"]}, "2 different names"),
        ({"latitude": [91], "longitude": [0]}, "within 90"),
        ({"coordinates": np.zeros((0, 2))}, "empty"),
    ],
)
def test_wrong_in_memory_data_is_refused(data, expected):
    with pytest.raises(InputError, match=expected):
        hillwalk.solve("tsp", data)


@needs_data
def test_the_tour_in_file_order_has_the_length_that_tsplib_states():
    assert hillwalk.verify("tsp", DATA / "tsp/pcb442.tsp", list(range(1, 443))).objective == 221440


def best_known():
    with (DATA / "tsp" / "best-known.csv").open() as file:
        return {row["instance"]: int(row["best"]) for row in csv.DictReader(file)}


@needs_data
def test_each_supplied_optimal_tour_has_its_published_length():
    tours = {
        path.name.removesuffix(".opt.tour"): path for path in (DATA / "tsp").glob("*.opt.tour")
    }
    lengths = {
        name: cli_json("verify", "tsp", DATA / "tsp" / f"{name}.tsp", tour)["objective"]
        for name, tour in tours.items()
    }
    assert len(lengths) >= 6
    assert lengths.items() <= best_known().items()


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize(
    "name",
    [
        "burma14.tsp",
        "gr17.tsp",
        "bays29.tsp",
        "brazil58.tsp",
        "att48.tsp",
        "br17.atsp",
        "kroA100.tsp",
    ],
)
def test_small_published_instances_are_solved_to_optimality(name):
    assert (
        hillwalk.solve("tsp", DATA / "tsp" / name, iterations=5000).objective
        == best_known()[name.partition(".")[0]]
    )


@pytest.mark.slow
@needs_data
def test_every_supplied_instance_is_read_and_gets_a_tour_near_its_optimum():
    for path in sorted((DATA / "tsp").glob("*tsp")):
        assert (
            1
            <= hillwalk.solve("tsp", path, iterations=300).objective / best_known()[path.stem]
            < 1.25
        ), path


@pytest.mark.parametrize("size", [60, 400], ids=["from the table", "by a sweep"])
def test_nearest_neighbor_always_goes_to_the_nearest_unvisited_city(plain, size):
    data, built = points(size), []
    hillwalk.solve(
        "tsp/anneal", data, iterations=0, observers=[lambda event, run: built.append(run.best())]
    )
    path = data["coordinates"][built[0]]
    assert all(
        np.argmin(np.linalg.norm(path[step + 1 :] - path[step], axis=1)) == 0
        for step in range(size - 1)
    )
