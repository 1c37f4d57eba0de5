"""Penalties on constraints, on features and on uncovered rows rise and fall as they should."""

import itertools

import numpy as np
import pytest
from support import KNAPSACK, Knapsack, points

from hillwalk import Score, difference

NO_CHANGE = Score(0.0, 0.0)


def price(part):
    return part.gauges()["penalty"]


def test_the_penalty_guide_rises_while_infeasible_and_falls_while_feasible(build):
    guide = {"use": "adaptive-penalty", "feasible_share": 0.2, "speed": 0.5}
    search = build({"use": "tabu", "guide": guide}, Knapsack, KNAPSACK)
    prices = []
    for packed in (1, 1, 0):
        search.solution.values[:] = packed
        search.solution.evaluate()
        search.guide.update(search.neighborhood)
        prices.append(price(search.guide))
    assert np.divide(prices[1:], prices[:-1]) == pytest.approx([1.1, 1 / 1.4])
    rating = search.guide.rate(search.neighborhood, search.neighborhood.sample(), Score(2.0, -7))
    assert rating == pytest.approx((0, 2 * prices[-1] - 7))


@pytest.fixture
def penalized(build):
    """Give a penalty rule around a descent, and a function that shows it a change."""

    def make_rule(name, **parameters):
        table = {"use": "anneal", "acceptance": {"use": name, "of": "improving", **parameters}}
        search = build(table, Knapsack, KNAPSACK)
        rule = search.acceptance
        return rule, lambda violation, change: rule.admits(Score(violation, 0.0), change, search)

    return make_rule


@pytest.mark.parametrize("name", ["adaptive-penalty", "balanced-penalty"])
def test_a_penalty_rule_takes_a_violation_only_for_a_gain_above_its_price(penalized, name):
    rule, offer = penalized(name)
    offer(0.0, Score(1.0, -10.0))
    assert price(rule) == pytest.approx(10, rel=0.05)
    assert offer(0.0, Score(1.0, -1.3 * price(rule)))
    assert not offer(0.0, Score(1.0, -0.9 * price(rule)))


@pytest.mark.parametrize("name", ["adaptive-penalty", "balanced-penalty"])
@pytest.mark.parametrize(("feasible", "trend"), [(1, 1), (5, 0), (9, -1)])
def test_a_price_holds_level_at_the_wanted_share_of_feasible_solutions(
    penalized, name, feasible, trend
):
    rule, offer = penalized(name, feasible_share=0.5, speed=0.01)
    for step in range(100):
        offer(float(step % 10 >= feasible), Score(1.0, -10.0))
    assert np.sign(round(np.log(price(rule) / 10), 1)) == trend


def test_a_balanced_price_stops_rising_once_it_outweighs_the_costs(penalized):
    rule, offer = penalized("balanced-penalty")
    for _ in range(500):
        offer(1.0, Score(1.0, 10.0))
    assert price(rule) == pytest.approx(30 * 10)


def test_a_balanced_price_falls_again_when_the_violation_is_frozen(penalized):
    rule, offer = penalized("balanced-penalty", of="always")
    offer(1.0, Score(1.0, 10.0))
    prices = []
    for _ in range(30):
        offer(1.0, Score(0.0, 1.0))
        prices.append(price(rule))
    assert prices[0] < prices[9] > prices[-1]


def test_a_balanced_penalty_is_steeper_far_from_what_is_feasible(penalized):
    for violation, accepted in ((1.0, True), (20.0, False)):
        rule, offer = penalized("balanced-penalty")
        offer(0.0, Score(1.0, -10.0))
        assert offer(violation, Score(1.0, -2 * price(rule))) == accepted


def scan(moves):
    listed = (moves.move_at(x, y) for x in range(moves.anchors()) for y in range(moves.width(x)))
    return [move for move in listed if move.first >= 0]


def by_utility(lengths, count):
    """Count the penalties of each leg, if each goes to the greatest length / (1 + penalties)."""
    penalties = np.zeros(len(lengths))
    for _ in range(count):
        penalties[np.argmax(lengths / (1 + penalties))] += 1
    return penalties


def test_guided_search_spreads_its_penalties_over_the_long_legs(build):
    """The solution stays as it is, so a move's rating falls by the penalties of what it drops."""
    places = points(8)
    search = build({"use": "guided", "neighborhood": "two-opt"}, "tsp", places)
    moves = search.neighborhood
    for _ in range(20):
        search.guide.update(moves)
    legs = sorted({leg for move in scan(moves) for leg in moves.dropped(move)})
    expected = by_utility(np.array([moves.cost_of(leg) for leg in legs]), 20)
    dropped = np.array([np.isin(legs, moves.dropped(move)) @ expected for move in scan(moves)])
    ratings = np.array([search.guide.rate(moves, move, NO_CHANGE).cost for move in scan(moves)])
    assert len(legs) == 8
    assert ratings.min() < 0
    assert ratings / ratings.min() == pytest.approx(dropped / dropped.max())


def test_the_legs_guide_charges_each_leg_by_its_length_and_its_penalties(build):
    places = points(8)
    table = {"use": "guided", "guide": {"use": "legs", "strength": 0.5}, "neighborhood": "reverse"}
    search = build(table, "cvrp", places, start=[list(range(1, 8))])
    moves = search.neighborhood
    solution = search.solution
    for _ in range(15):
        search.guide.update(moves)
    lengths = np.linalg.norm(places["coordinates"] - np.roll(places["coordinates"], -1, 0), axis=1)
    tolls = 0.5 * lengths * by_utility(lengths, 15)
    first = solution.values.copy()
    for move in scan(moves):
        change = moves.price(move)
        rating = search.guide.rate(moves, move, change)
        moves.apply(move)
        (route,) = search.problem.export(solution.values)
        legs = [{*leg} for leg in zip([0, *route], [*route, 0], strict=True)]
        is_cut = [{place, (place + 1) % 8} not in legs for place in range(8)]
        assert rating.cost - change.cost == pytest.approx(-tolls[is_cut].sum())
        solution.restore(first, solution.score)


def unified(build, start, **parameters):
    """Give a tabu search on six stops, of which a vehicle carries three."""
    data = points(7) | {"demands": 1, "capacity": 3}
    table = {"use": "tabu", "guide": {"use": "unified", **parameters}, "neighborhood": "transfer"}
    return build(table, "cvrp", data, start=start)


def surcharges(search):
    """Give for each move what the guide adds to its change of cost."""
    moves = search.neighborhood
    changes = ((move, moves.price(move)) for move in scan(moves))
    return np.array([search.guide.rate(moves, *each).cost - each[1].cost for each in changes])


@pytest.mark.parametrize(
    ("start", "factor"), [([[1, 2, 3, 4], [5, 6]], 1.5), ([[1, 2, 3], [4, 5, 6]], 1 / 1.5)]
)
def test_the_unified_weight_of_excess_load_rises_only_while_there_is_some(build, start, factor):
    search = unified(build, start, diversification=0)
    before = surcharges(search)
    search.guide.update(search.neighborhood)
    assert before.max() == pytest.approx(1)
    assert surcharges(search) == pytest.approx(factor * before)


def test_unified_diversification_charges_only_moves_that_gain_nothing(build):
    search = unified(build, [[1, 2], [3, 4], [5, 6]])
    search.guide.update(search.neighborhood)
    gains = np.array(
        [search.neighborhood.price(move).cost < 0 for move in scan(search.neighborhood)]
    )
    assert 0 < gains.sum() < len(gains)
    assert ((surcharges(search) > 0) == ~gains).all()


def test_absences_refuse_to_leave_out_a_stop_that_was_left_out_more_often(build):
    """Two vehicles can serve only two of the three stops."""
    data = points(4) | {"demands": 2, "capacity": 3, "vehicles": 2}
    table = {"use": "ruin-recreate", "acceptance": {"use": "absences", "share": 1}}
    search = build(table, "cvrp", data)
    search.spent = lambda: 0.0
    solution = search.solution

    def leave_out(stop):
        current = solution.score
        values = search.problem.parse([[each] for each in (1, 2, 3) if each != stop])
        solution.restore(values, search.problem.score(values))
        return search.acceptance.admits(current, difference(solution.score, current), search)

    assert [leave_out(stop) for stop in (2, 2, 2, 3, 2, 1)][3:] == [True, False, True]


@pytest.fixture
def weighting(watch):
    """Give a cover's rows by column, then its columns and row weights after each iteration."""
    rng = np.random.default_rng(0)
    holds = rng.random((60, 30)) < 0.12
    holds[range(30), range(30)] = True

    def look(search):
        chosen = search.cover.is_chosen.copy()
        rows = list(map(int, search.problem.row_labels))
        return chosen, search.cover.weights[np.argsort(rows)]

    data = {"sets": [np.flatnonzero(each).tolist() for each in holds]}
    return holds, watch(look, "row-weighting", 200, "scp", data)[1:]


def test_a_row_gains_weight_in_each_iteration_that_leaves_it_uncovered(weighting):
    """An iteration that completes a cover raises nothing, and drops a column to go on."""
    holds, seen = weighting
    raising = 0
    for (_, before), (chosen, after) in itertools.pairwise(seen):
        if (after != before).any():
            assert (after - before == ~holds[chosen].any(axis=0)).all()
            raising += 1
    assert raising > 0.9 * len(seen)


def test_row_weighting_drops_the_column_that_alone_covers_the_least_weight(weighting):
    holds, seen = weighting
    exchanges = 0
    for (before, weights), (after, _) in itertools.pairwise(seen):
        if (before != after).sum() == 2 and before.sum() == after.sum():
            losses = holds @ (weights * (holds[before | after].sum(axis=0) == 1))
            assert losses[before & ~after] == losses[before].min()
            exchanges += 1
    assert exchanges > 0.9 * len(seen)


def test_row_weighting_does_not_take_back_the_column_that_it_has_just_dropped(weighting):
    chosen = np.array([columns for columns, _ in weighting[1]])
    assert not (chosen[:-2] & ~chosen[1:-1] & chosen[2:]).any()
