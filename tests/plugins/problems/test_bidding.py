import itertools

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from support import cli_json, example_of, refusal

import hillwalk
from hillwalk import HillwalkWarning, InputError

WORKED = example_of("bidding")
RECIPES = [entry.name for entry in hillwalk.installed(plugin="bidding") if entry.hook == "recipe"]


def plan(*triples):
    return [{"task": task, "worker": worker, "slot": slot} for task, worker, slot in triples]


def bids(tasks, seed):
    rng = np.random.default_rng(seed)
    return [rng.integers(10, 100, (rng.integers(1, 4), tasks)) for _ in range(tasks)]


@pytest.mark.parametrize("recipe", [name for name in RECIPES if name != "bidding/descent"])
def test_the_worked_example_has_the_published_optimum(recipe):
    budget = ("--iterations", 5000) if recipe == "bidding-codes" else ()
    result = cli_json("solve", recipe, WORKED, *budget)
    assert result["objective"] == 105
    assert [(entry["worker"], entry["slot"]) for entry in result["solution"]] == [
        (2, 4),
        (5, 1),
        (7, 3),
        (10, 2),
    ]


def test_the_dissertations_other_order_costs_117():
    assert (
        hillwalk.verify(
            "bidding", WORKED, plan((2, 5, 1), (1, 3, 2), (3, 7, 3), (4, 10, 4))
        ).objective
        == 117
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_transformation_keeps_the_optimum_of_formulation_a(plain, seed):
    data = bids(4, seed)
    optimum = min(
        sum(row[slot] for row, slot in zip(rows, slots, strict=True))
        for rows in itertools.product(*data)
        for slots in itertools.permutations(range(4))
    )
    codes = {"problem": {"use": "bidding-codes", "rescore": False}}
    assert hillwalk.solve("bidding", data).objective == optimum
    assert hillwalk.solve("bidding/enumeration", data).objective == optimum
    assert (
        hillwalk.solve(
            "bidding/enumeration", data, settings=codes | {"search.construction": "lowest"}
        ).objective
        == optimum
    )


@pytest.mark.slow
def test_at_200_tasks_the_methods_rank_as_the_dissertation_found(write):
    path = write("bids.txt", hillwalk.generate("bidding", 200, seed=1))
    _, ranges, rows = path.read_text().split("\n\n")
    costs = np.loadtxt(rows.splitlines(), int)
    lowest = np.array(
        [
            costs[first - 1 : last].min(axis=0)
            for _, first, last in np.loadtxt(ranges.splitlines(), int)
        ]
    )
    exact = lowest[linear_sum_assignment(lowest)].sum()
    assert hillwalk.solve("bidding", path).objective == exact
    assert (
        exact
        <= hillwalk.solve("bidding/anneal-calibrated", path, iterations=5_000_000).objective
        <= 1.005 * exact
    )
    assert hillwalk.solve("bidding/anneal", path).objective <= 1.025 * exact
    assert hillwalk.solve("bidding/anneal-printed", path).objective > 1.5 * exact
    assert hillwalk.solve("bidding/genetic", path).objective > 1.5 * exact


def test_highway_bids_keep_their_names(tmp_path):
    highway = WORKED.with_name("highway.csv")
    cli_json(
        "solve", "bidding", highway, "--out", tmp_path / "plan.csv", "--plot", tmp_path / "plan.png"
    )
    assert (tmp_path / "plan.csv").read_text().splitlines() == [
        "slot,task,worker,cost,when,best other bid,lowest bid in any slot",
        "1,S2,C5,22,month 1,46,14",
        "2,S4,C10,49,month 2,,35",
        "3,S3,C7,11,month 3,21,11",
        "4,S1,C2,23,month 4,38,23",
    ]
    assert cli_json("verify", "bidding", highway, tmp_path / "plan.csv")["objective"] == 105


def test_numbered_slots_may_come_in_any_order_beside_a_column_of_remarks(write):
    path = write("bids.csv", "month 2,task,remarks,month 1,worker\n1,A,late,9,X\n9,B,,1,Y\n")
    assert [entry["slot"] for entry in cli_json("solve", "bidding", path)["solution"]] == [2, 1]


def test_only_components_that_no_link_enters_get_a_receiver():
    """N11 and N12 are the cheapest nodes, but the signal reaches them anyway."""
    result = cli_json("solve", "bidding", WORKED.with_name("receivers.csv"))
    assert (result["objective"], [entry["worker"] for entry in result["solution"]]) == (
        105,
        ["N2", "N5", "N7", "N10"],
    )


def test_a_dearer_worker_is_kept_by_formulation_a_and_replaced_aloud_by_b():
    dearer = plan((1, 1, 4), (2, 5, 1), (3, 7, 3), (4, 10, 2))
    assert hillwalk.verify("bidding-codes", WORKED, dearer).objective == 120
    with pytest.warns(HillwalkWarning, match="task 1 now goes to a cheaper worker"):
        assert hillwalk.verify("bidding", WORKED, dearer).objective == 105


@pytest.mark.parametrize(
    ("solution", "expected"),
    [
        (plan((1, 5, 1)), "worker 5 has no bid for task 1"),
        (plan((1, 1, 1), (2, 5, 1)), "slot 1 appears twice"),
        (plan((1, 1, 1)), "task 2 is missing"),
        (plan((1, 1, 9)), "slot 9 is not in the instance"),
    ],
)
def test_a_wrong_plan_is_refused(solution, expected):
    with pytest.raises(InputError, match=expected):
        hillwalk.verify("bidding", WORKED, solution)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "3 2\n\n2 1 2\n2 2 3\n\n1 1\n1 1\n1 1",
            "line 4: expected a count, then the first and last",
        ),
        ("3 2\n\n1 1 1\n1 3 3\n\n1 1\n1 1\n1 1", "worker 2 is in no task's range"),
        (
            "task,worker,a,b\nT,W,1,2\n",
            "line 1: expected 1 columns of costs, got 2",
        ),
        ("task,worker,a\nT,W,1\nT,W,2\n", 'line 3: "W" bids for "T" again'),
        ("node,links,m1\nA,Z,1\n", 'line 2: the link to "Z" leads to no node'),
        ("node,links,m1\nA,,1\nB,,1\n", "needs 2 receivers"),
    ],
)
def test_a_bad_file_is_refused(write, text, expected):
    assert expected in refusal("solve", "bidding", write("bad.csv", text))
