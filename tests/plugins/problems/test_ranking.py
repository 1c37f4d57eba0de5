"""Ranking: the card's three pages, brute force, and the learning step."""

import collections
import itertools

import numpy as np
import pytest
from scipy import optimize
from support import cli_json, example_of, finished, refusal

import hillwalk
from hillwalk_ranking import _learning, _letor

THREE = [[0, 0.9, 0.4], [0.1, 0, 0.8], [0.6, 0.2, 0]]
TRAINING = "2 qid:1 1:3 2:1\n1 qid:1 1:2 2:1\n0 qid:1 1:1 2:1\n"
QUERIES = """# a comment
0 qid:a 1:0.1 2:9 #docid = low
2 qid:b 1:0.2
1 qid:a 1:0.9 #docid = high
0 qid:b 1:0.7
0 qid:b 1:0.8
"""


def total(matrix, order):
    return sum(matrix[above][below] for above, below in itertools.combinations(order, 2))


def test_greedy_follows_the_potentials(plain):
    result = hillwalk.solve("gwmsa/greedy", THREE, settings={"problem": "ranking"})
    assert (result.solution, result.objective, result.bound) == (
        [1, 2, 3],
        pytest.approx(2.1),
        pytest.approx(2.3),
    )


def test_potentials_are_updated_and_can_be_negative(plain):
    matrix = np.random.default_rng(0).integers(-50, 50, (9, 9))
    left, order = list(range(9)), []
    while left:
        order.append(max(left, key=lambda page: (matrix - matrix.T)[page, left].sum()))
        left.remove(order[-1])
    result = hillwalk.solve("gwmsa/greedy", matrix, settings={"problem": "ranking"})
    assert result.solution == [page + 1 for page in order]


def test_swaps_are_drawn_by_the_objective_that_they_give(plain):
    search = {"use": "anneal", "neighborhood": "weighted-swap"}
    moves = finished(search, "ranking", THREE, {"iterations": 0}, start=[1, 2, 3]).neighborhood
    counts = collections.Counter(moves.sample().first for _ in range(20_000))
    assert counts[0] / 20_000 == pytest.approx(13 / 28, abs=0.012)


def test_voting_breaks_ties_by_the_order_of_the_file():
    assert hillwalk.solve("ranking/voting", THREE).solution == [1, 2, 3]
    assert hillwalk.solve("ranking/voting", [[0, 1, 0], [1, 0, 0], [2, 2, 0]]).solution == [3, 2, 1]


@pytest.mark.parametrize("seed", range(5))
def test_the_default_matches_brute_force(seed):
    matrix = np.random.default_rng(seed).integers(0, 100, (7, 7)).tolist()
    result = hillwalk.solve("ranking", matrix, iterations=20_000)
    assert result.objective == max(
        total(matrix, order) for order in itertools.permutations(range(7))
    )


def test_the_memetic_default_finds_a_planted_order_and_stops_at_the_bound(plain):
    levels = np.random.default_rng(0).permutation(30)
    result = hillwalk.solve("ranking", levels[:, None] > levels, start=list(range(1, 31)), time=60)
    assert (result.recipe["search"]["use"], result.stopped_by) == ("genetic:genetic", "optimal")
    assert result.solution == (np.argsort(-levels) + 1).tolist()


def test_the_svm_reaches_the_minimum_of_its_objective(plain, tmp_path):
    text = hillwalk.generate("ranking", 3, settings={"kind": "letor", "pages": 10, "features": 3})
    queries = _letor.read(text, tmp_path)
    differences = np.array(
        [
            query.features[i] - query.features[j]
            for query in queries
            for i, j in np.argwhere(query.labels[:, None] > query.labels)
        ]
    )

    def loss(weights):
        return weights @ weights / 2 + 0.5 * np.maximum(0, 1 - differences @ weights).sum()

    def dual(duals):
        weights = duals @ differences
        return weights @ weights / 2 - duals.sum(), differences @ weights - 1

    count = len(differences)
    least = -optimize.minimize(dual, np.zeros(count), jac=True, bounds=[(0, 0.5)] * count).fun
    assert loss(_learning.learn(queries, 0.5)) == pytest.approx(least, rel=1e-3)


@pytest.mark.parametrize("recipe", ["ranking", "ranking/gwmsa", "ranking/voting"])
def test_each_query_is_ranked_by_what_was_learned(write, tmp_path, recipe):
    write("train.txt", TRAINING)
    path, out, training = (
        write("test.txt", QUERIES),
        tmp_path / "ranks.csv",
        "problem.training=train.txt",
    )
    result = cli_json("solve", recipe, path, "--set", training, "--out", out)
    assert result["solution"] == {"a": ["high", "low"], "b": ["3", "2", "1"]}
    assert result["measures"] == {"discordant": 1, "with_ties": 1.5}
    assert cli_json("verify", "ranking", path, out, "--set", training)["objective"] == 4


def test_the_labels_of_ranked_queries_are_never_used(plain, write):
    text = hillwalk.generate("ranking", 4, settings={"kind": "letor", "pages": 8, "features": 4})
    blind = "".join(f"0{line[1:]}" if "qid:4" in line else line for line in text.splitlines(True))
    seen, unseen = (
        hillwalk.solve("ranking", write("q.txt", x), iterations=200) for x in (text, blind)
    )
    assert (list(seen.solution), seen.solution) == (["4"], unseen.solution)


@pytest.mark.parametrize("moves", ["refill", "cull", "best-place", "swap", "insert"])
def test_moves_are_priced_right_when_queries_are_mixed(plain, write, moves):
    path = write(
        "q.txt",
        hillwalk.generate("ranking", 9, settings={"kind": "letor", "pages": 6, "features": 5}),
    )
    search = {
        "use": "anneal",
        "construction": "random",
        "neighborhood": moves,
        "acceptance": "always",
    }
    assert hillwalk.solve(
        {"problem": "ranking", "search": search}, path, iterations=60, check=True
    ).feasible


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("A title\n3\n0 1 1\n5 0 9\n4 2 0\n", [2, 3, 1]),
        (",a,b,c\na,,1,1\nb,,,1\nc,,,\n", ["a", "b", "c"]),
    ],
)
def test_matrices(write, text, order):
    result = cli_json("solve", "ranking", write("matrix.txt", text))
    assert (result["solution"], result["objective"]) == (order, result["bound"])


def test_the_example_is_drawn(tmp_path):
    cli_json(
        "solve", "ranking", example_of("ranking"), "--iterations", 9, "--plot", tmp_path / "a.png"
    )
    assert (tmp_path / "a.png").stat().st_size > 5000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            QUERIES.replace("1:0.7", "1:NULL"),
            "line 5: expected a label, a query and numbered features",
        ),
        (TRAINING, "problem.training=FILE"),
        (
            "0 qid:1 1:1\n0 qid:1 1:2\n1 qid:2 1:1\n",
            "no training query has two pages with different labels",
        ),
        ("3\n1 2 3\n4 5 6\n", "line 3: expected 9 numbers"),
    ],
)
def test_faults_name_their_line(write, text, message):
    assert message in refusal("solve", "ranking", write("pages.txt", text))
