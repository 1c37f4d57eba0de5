import itertools
import json
from types import SimpleNamespace

import pytest
from support import KNAPSACK, Knapsack, example_of, points, run

import hillwalk
from hillwalk._running.trace import Trace

pytestmark = pytest.mark.usefixtures("plain")
MIX = {"use": "anneal", "neighborhood": ["swap", "insert"]}
RUIN_AND_REPAIR = {"ruin": "scramble", "recreate": "settle"}


def test_the_best_rows_improve_and_end_at_the_result():
    result = run(MIX, termination={"iterations": 3000})
    best = result.trace["best"]
    assert best["objective"] == sorted(best["objective"], reverse=True)
    assert best["objective"][0] > best["objective"][-1] == result.objective
    assert best["iterations"][-1] == 3000


def test_a_maximized_objective_keeps_its_sign():
    result = run("anneal", Knapsack, KNAPSACK)
    assert result.trace["best"]["objective"][-1] == result.objective > 0


def test_the_gains_of_a_descent_add_up_to_its_fall():
    result = run({"use": "descent", "neighborhood": ["swap", "insert"]})
    moves, objectives = result.trace["moves"], result.trace["best"]["objective"]
    assert sum(row["gain"] for row in moves) == objectives[0] - objectives[-1]
    assert all(row["made"] == row["improving"] == row["records"] for row in moves)
    assert moves[0]["place"] == "search.neighborhood.0"


def test_an_annealer_shows_its_temperature_and_its_share_of_moves():
    rule = {"use": "metropolis", "start_temperature": 50, "end_temperature": 0.5}
    result = run(MIX | {"acceptance": rule}, termination={"iterations": 3000})
    samples = result.trace["samples"]
    assert samples["search.acceptance: temperature"][-1] == pytest.approx(0.5, rel=0.2)
    steps = [after - before for before, after in itertools.pairwise(samples["iterations"])]
    made = sum(x * (y or 0) for x, y in zip(steps, samples["search: accepted"][1:], strict=True))
    assert made == pytest.approx(sum(row["made"] for row in result.trace["moves"]), rel=0.001)


def test_tracing_does_not_change_the_search():
    traced, untraced = (
        hillwalk.solve("tsp/anneal", points(20), iterations=999, settings={"trace": each})
        for each in (True, False)
    )
    assert traced.solution == untraced.solution
    assert "trace" not in untraced.to_dict()
    assert hillwalk.solve(untraced.recipe, points(20)).trace is None


def test_a_year_of_steady_improvement_fits_in_a_few_hundred_rows():
    trace = Trace()
    running = SimpleNamespace(search=None, violation=0, front_size=0)
    for step in range(100_000):
        vars(running).update(
            seconds=(step / 17.8) ** 2, iterations=step, evaluations=step, objective=-step
        )
        trace.hear("best", running, {})
        trace.hear("slice", running, {})
    assert 64 <= len(trace.samples) <= 128
    assert len(trace.bests) < 330
    assert trace.samples[-1]["seconds"] > 0.98 * running.seconds > 350 * 86400
    assert len(json.dumps(trace.export({}))) < 20_000


def test_an_uncompiled_trace_is_json():
    """Kernels that keep their own score leave NumPy's integers in it."""
    result = hillwalk.solve("ttp", example_of("ttp"), iterations=50)
    assert json.loads(result.text(".json"))["trace"]["best"]["objective"][-1] == result.objective


def rows_by_slot(search, iterations=200):
    result = run(search, termination={"iterations": iterations})
    rows = {row["place"].split(".", 1)[1]: row for row in result.trace["moves"]}
    return rows, result.trace["best"]["objective"]


def test_a_ruin_and_its_repair_are_judged_together():
    """Alone, a ruin nearly always worsens, and its repair seems to gain what it only wins back."""
    rows, objectives = rows_by_slot(
        {"use": "ruin-recreate", "acceptance": "improving"}
        | {slot: {"use": use, "of": "swap"} for slot, use in RUIN_AND_REPAIR.items()}
    )
    for row in rows["ruin"], rows["recreate"]:
        assert row["gain"] == objectives[0] - objectives[-1] > 0
        assert 0 < row["improving"] == row["records"] < row["trials"] <= 200


def test_a_kick_of_several_moves_is_one_trial():
    search = {"use": "iterated", "perturbation": "swap", "strength": 3}
    search["improver"] = {"use": "descent", "neighborhood": "swap"}
    rows, objectives = rows_by_slot(search, 30)
    settled = rows_by_slot(search, 1)[1][-1]  # the first iteration has no kick
    kick = rows["perturbation"]
    assert (kick["made"], kick["trials"]) == (3 * 29, 29)
    assert kick["gain"] == settled - objectives[-1] > 0
    assert kick["records"] == kick["improving"]
    assert "trials" not in rows["improver.neighborhood"]


def test_a_mutation_is_judged_by_its_child_against_the_parent():
    search = {"use": "genetic", "mutation": ["swap", "insert"], "recombination": "order"}
    rows, _ = rows_by_slot(search | {"population": 10, "crossover_rate": 0, "distinct": False}, 20)
    assert sum(row["trials"] for row in rows.values()) == 10 * 20
    assert all(0 < row["records"] <= row["improving"] < row["trials"] for row in rows.values())
