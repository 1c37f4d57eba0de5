import math
from types import SimpleNamespace

import numpy as np
import pytest
from support import composed, example_of, points

import hillwalk
from hillwalk import InputError, Random, Score
from hillwalk_radar import Screen
from hillwalk_radar._conditions import Cycling, Far
from hillwalk_radar._rule import Rule

pytestmark = pytest.mark.usefixtures("plain")
RAISE = {
    "name": "raise",
    "cause": {"use": "passive", "looks": 2},
    "action": {"use": "scale", "key": "search.tenure", "factor": 1.5},
    "outcome": "aggressive",
}


def at_looks(*looks):
    return SimpleNamespace(holds=lambda screen, since: screen.look in looks)


def followed(causes, outcomes, looks, control=0):
    """Give a rule's scores on a scripted trace, and the looks at which it acted."""
    rule = Rule(cause=at_looks(*causes), outcome=at_looks(*outcomes), control=control)
    rule.setup()
    acted, dice = [], Random(1)
    for screen in (SimpleNamespace(look=look) for look in range(looks)):
        acted += [screen.look] * rule.follow(screen, dice)
        rule.settle(screen)
    return rule.scores(), acted


@pytest.mark.parametrize(("outcome", "score"), [(5, 1), (35, 0.367879), (999, 0)])
def test_a_score_falls_with_the_wait(outcome, score):
    scores, _ = followed([5], [outcome], 100)
    assert scores["applied"]["executions"] == 1
    assert scores["applied"]["score"] == pytest.approx(score, abs=1e-6)


def test_the_papers_worked_example():
    waits = [round(-30 * math.log(score)) for score in (0.1, 0.2)]
    scores, _ = followed([0, 100], [waits[0], 100 + waits[1]], 200)
    assert scores["applied"]["score"] == pytest.approx(0.15, abs=0.002)


def test_an_action_repeats_more_often_the_longer_it_waits():
    _, acted = followed([0], [], 300)
    assert sum(look < 10 for look in acted) < 5
    assert sum(look >= 200 for look in acted) > 95


def test_a_control_is_scored_and_never_acts():
    scores, acted = followed([5], [35], 100, control=1)
    assert (acted, scores["applied"]["executions"]) == ([], 0)
    assert scores["control"]["score"] == pytest.approx(math.exp(-1))


def test_the_anchors_are_the_best_and_the_latest_local_optima():
    problem = composed("transport-planning", example_of("transport-planning"))
    screen, steps = Screen(problem, 2, 3), np.tri(problem.size, dtype=problem.blank().dtype)
    for values, cost in zip(steps, [9, 3, 8, 5, 9, 7, 6, 9, 4, 9], strict=False):
        screen.see(values, Score(0.0, cost))
    assert [anchor[0].cost for anchor in screen.best] == [3, 4]
    assert [anchor[0].cost for anchor in screen.recent] == [4, 6, 5]
    assert screen.distances(screen.recent) == [1, 3, 6]
    assert (Cycling().holds(screen, 0), Far().holds(screen, 0)) == (False, False)
    screen.see(steps[3], Score(0.0, 5))
    assert Cycling().holds(screen, 0)


def solved(*rules, iterations=150, **options):
    recipe = {"problem": "qap", "search": {"use": "tabu", "tenure": 0.1}}
    recipe["observers"] = [{"use": "radar"} | ({"rules": list(rules)} if rules else {})]
    return hillwalk.solve(recipe, example_of("qap"), iterations=iterations, **options)


def test_watching_and_controls_leave_the_search_as_it_would_be():
    plain = solved(settings={"observers": []})
    for watched in (
        solved(),
        solved(RAISE | {"control": 1}),
        solved(RAISE | {"action": "nothing"}),
    ):
        assert watched.solution == plain.solution
        assert watched.trace["moves"] == plain.trace["moves"]
    assert solved(RAISE).trace["moves"] != plain.trace["moves"]


def test_scaling_stays_within_its_limit():
    tenures = []
    solved(RAISE, observers=[lambda event, run: tenures.append(run.get("search.tenure"))])
    assert 0.3 < max(tenures) <= 0.5


def test_a_resumed_run_scores_its_rules_as_an_unbroken_one(tmp_path):
    solved(RAISE, iterations=70, checkpoint=tmp_path / "run.ckpt")
    resumed, unbroken = hillwalk.resume(tmp_path / "run.ckpt", iterations=150), solved(RAISE)
    assert resumed.measures == unbroken.measures
    assert resumed.measures.keys() == {"raise score", "raise control"}


def test_the_frames_are_bounded_and_span_the_run():
    settings = {"observers": {"use": "radar", "every": 1}}
    result = hillwalk.solve("tsp/anneal", points(12), iterations=3000, settings=settings)
    frames = result.trace["radar"]["frames"]
    assert 128 <= len(frames) <= 256
    assert (frames[0]["iterations"], frames[-1]["iterations"] > 2950) == (0, True)


@pytest.mark.parametrize("problem", ["cvrp", "jobshop", "functions", "scp", "timetabling"])
def test_it_watches_any_encoding(problem):
    recipe = {"problem": problem, "search": "anneal", "observers": "radar"}
    result = hillwalk.solve(recipe, example_of(problem), iterations=100)
    assert result.trace["radar"]["frames"]


def test_a_wrong_key_or_a_doubled_name_is_refused():
    with pytest.raises(InputError, match="tenur"):
        solved(RAISE | {"action": {"use": "scale", "key": "search.tenur", "factor": 2}})
    with pytest.raises(InputError, match='two rules are called "raise"'):
        solved(RAISE, RAISE)
