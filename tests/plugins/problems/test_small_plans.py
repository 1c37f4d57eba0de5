"""The plans of ttp, psat, qap, mqap, knapsack and functions, on instances checked by hand."""

import math

import pytest
from support import edited, example_of

import hillwalk

pytestmark = pytest.mark.usefixtures("plain")


def rows(verdict, table):
    return [list(record.values()) for record in verdict.tables[table]]


def broken(verdict):
    return {x.name: x.breaches for x in verdict.rules if x.cost is None and x.breaches}


def costs(verdict):
    return {x.name: x.cost for x in verdict.rules if x.cost is not None}


def cells(changes):
    """Give an edit that updates some rows by their index, and then turns the table upside down."""

    def change(records):
        for index, update in changes.items():
            records[index].update(update)
        records.reverse()

    return change


@pytest.fixture(params=[".csv", ".xlsx"])
def after(request, tmp_path):
    """Write the plan of a case, which is the arguments of `verify`, edit it, and verify that."""

    def verify(case, change):
        path = tmp_path / f"plan{request.param}"
        hillwalk.verify(*case).write(path)
        return hillwalk.verify(*case[:2], edited(path, change))

    return verify


# The teams live along a road, at 0, 1, 3 and 7.
ROAD = [[abs(one - other) for other in (0, 1, 3, 7)] for one in (0, 1, 3, 7)]
HALF = [[[1, 2], [3, 4]], [[1, 3], [2, 4]], [[1, 4], [2, 3]]]
SEASON = HALF + [sorted(game[::-1] for game in games) for games in HALF]
MIRRORED = ("ttp", ROAD, SEASON)
FREE = ({"problem": {"use": "ttp", "mirrored": False}}, ROAD, SEASON)


def test_a_team_has_its_games_and_journeys():
    verdict = hillwalk.verify(*MIRRORED)
    assert rows(verdict, "team games")[2:7] == [
        [1, 3, 4, "home", None, 0],
        [1, 4, 2, "away", 1, 1],
        [1, 5, 3, "away", 2, 2],
        [1, 6, 4, "away", 3, 4],
        [1, None, None, "back home", 4, 7],
    ]
    assert rows(verdict, "teams")[:2] == [[1, 14, 1, 3, 3], [2, 14, 2, 2, 3]]
    assert sum(row[-1] for row in rows(verdict, "team games")) == verdict.objective


def test_travel_has_the_unit_of_the_distances():
    result = hillwalk.solve("ttp", example_of("ttp"), iterations=0)
    assert result.description.tables[1].headings()[-1] == "travel (km)"


def test_rounds_that_trade_places_are_priced_and_may_bring_a_rematch(after):
    verdict = after(
        FREE, cells({6: {"round": 6}, 7: {"round": 6}, 10: {"round": 4}, 11: {"round": 4}})
    )
    assert verdict.solution == [*HALF, *SEASON[:2:-1]]
    rematches = [f"{pair} again at once, in round 4" for pair in ("1 meets 4", "2 meets 3")]
    assert broken(verdict) == {"no immediate rematch": rematches}


def test_a_game_in_another_round_is_a_breach_and_goes_back(after):
    verdict = after(FREE, cells({0: {"round": 2}}))
    assert broken(verdict) == {
        "one game in a round": [
            "1 has no game in round 1",
            "2 has no game in round 1",
            "1 has 2 games in round 2",
            "2 has 2 games in round 2",
        ]
    }
    assert verdict.solution == SEASON


def test_a_venue_changed_in_the_first_half_is_mirrored(after):
    verdict = after(MIRRORED, cells({0: {"home": 2, "away": 1}}))
    assert broken(verdict) == {
        "one game at each home": ["1 never hosts 2", "2 hosts 1 more than once"],
        "mirrored halves": ["round 4 does not mirror round 1"],
    }
    assert (verdict.solution[0][0], verdict.solution[3][0]) == ([2, 1], [1, 2])


def test_changed_opponents_leave_most_of_a_larger_season(after):
    league = [[abs(one - other) for other in range(8)] for one in range(8)]
    before = hillwalk.solve("ttp", league, iterations=0).solution

    def trade(records):
        records[0]["away"], records[1]["away"] = records[1]["away"], records[0]["away"]

    verdict = after(("ttp", league, before), trade)
    assert "one game at each home" in broken(verdict)
    assert verdict.solution == before


def test_a_fixture_list_without_rows_is_a_breach(after):
    assert len(broken(after(MIRRORED, list.clear))["one game at each home"]) == 12


def test_long_names_become_numbers_in_the_picture_of_a_season(write):
    names = [f"The Harbor Athletic {letter}" for letter in "ABCD"]
    lines = [["", *names], *([name, *row] for name, row in zip(names, ROAD, strict=True))]
    path = write("league.csv", "".join(",".join(map(str, line)) + "\n" for line in lines))
    axes = hillwalk.solve("ttp", path, iterations=0).figure().axes[0]
    assert axes.yaxis.get_major_formatter()(1) == "The Harbor Athletic B (2)"


ATOMS = [{"probability": "1/3", "true": ["a", "b"]}, {"probability": "2/3", "true": ["b"]}]
BELIEFS = ("psat", ["# beliefs", "3 P(a) = 1  # a third", "P(b) <= 0.1 or 2 P(b) >= 1.5"], ATOMS)


def test_each_condition_has_its_margin():
    verdict = hillwalk.verify(*BELIEFS)
    assert rows(verdict, "conditions") == [
        [2, "3 P(a) = 1", True, 0],
        [3, "P(b) <= 0.1 or 2 P(b) >= 1.5", True, 0.5],
    ]
    assert rows(verdict, "variables") == [["a", 0.333333], ["b", 1]]
    assert rows(verdict, "distribution")[0] == ["1/3", "a b", "satisfiable"]


def test_an_edited_atom_breaks_a_condition(after):
    verdict = after(BELIEFS, cells({1: {"true": "a b"}}))
    assert broken(verdict)["conditions"] == ["the condition on line 2 does not hold"]
    assert rows(verdict, "conditions")[0][2:] == [False, -2]
    assert costs(verdict) == {"squared shortfalls": pytest.approx(4 / 9)}


def test_probabilities_are_scaled_to_their_sum(after):
    verdict = after(BELIEFS, cells({0: {"probability": 0.25}, 1: {"probability": 0.5}}))
    assert broken(verdict) == {"probabilities sum to 1": ["the probabilities sum to 0.75"]}
    assert "probabilities sum to 1" in broken(after(BELIEFS, list.clear))


FLOWS = [[0, 5, 0], [1, 0, 2], [0, 0, 0]]
DISTANCES = [[0, 3, 4], [3, 0, 7], [4, 7, 0]]
PLANT = ("qap", (FLOWS, DISTANCES), [2, 3, 1])


def test_facilities_and_flows_have_their_costs():
    verdict = hillwalk.verify(*PLANT)
    assert rows(verdict, "assignment") == [[1, 2, 5, 35], [2, 3, 3, 15], [3, 1, 0, 0]]
    assert rows(verdict, "costliest flows") == [
        [1, 2, 2, 3, 5, 7, 35],
        [2, 3, 3, 1, 2, 4, 8],
        [2, 1, 3, 2, 1, 7, 7],
    ]


def test_facilities_that_trade_locations_are_priced(after):
    verdict = after(PLANT, cells({1: {"location": 1}, 2: {"location": 3}}))
    assert (verdict.objective, verdict.feasible) == (6 * 3 + 2 * 4, True)


def test_a_shared_or_a_missing_location_is_a_breach(after):
    verdict = after(PLANT, cells({0: {"location": 3}, 2: {"location": None}}))
    assert broken(verdict) == {
        "one facility at a location": ["facilities 1 and 2 share location 3"],
        "every facility placed": ["facility 3 has no location"],
    }
    assert verdict.solution == [3, 1, 2]
    assert len(broken(after(PLANT, list.clear))["every facility placed"]) == 3


def front_of(flows):
    members = [{"solution": [2, 1, 3]}, {"solution": [3, 1, 2]}]
    return "mqap", {"flows": flows, "distances": DISTANCES}, {"front": members}


FIRST = [[0, 1, 0], [0, 0, 0], [0, 0, 0]]
SECOND = [[0, 0, 0], [0, 0, 10], [0, 0, 0]]


def test_a_member_is_set_beside_its_front():
    verdict = hillwalk.verify(*front_of([FIRST, SECOND]))
    assert [row[1:3] for row in rows(verdict, "front")] == [[3, 40], [4, 30]]
    assert rows(verdict, "trade-offs") == [["cost 1", 3, 3, 4], ["cost 2", 40, 30, 40]]
    assert rows(verdict, "assignment") == [[1, 2, 3, 0], [2, 1, 0, 40], [3, 3, 0, 0]]


def test_a_member_of_a_front_can_be_deleted(after):
    assert after(front_of([FIRST, SECOND]), lambda records: records.pop(0)).objective == [4, 30]


def test_a_small_front_is_drawn_with_its_members_numbers():
    axes = hillwalk.verify(*front_of([FIRST, SECOND])).figure().axes[0]
    assert {x.get_text(): list(x.xy) for x in axes.texts} == {"1": [3, 40], "2": [4, 30]}
    assert all(tick % 1 == 0 for tick in axes.get_xticks())


def test_a_front_of_four_objectives_is_drawn_with_them_all():
    axes = hillwalk.verify(*front_of([FIRST, SECOND, FIRST, SECOND])).figure().axes[0]
    heights = [line[:, 1].tolist() for line in axes.collections[0].get_segments()]
    assert heights == [[1, 0, 1, 0], [0, 1, 0, 1]]


ITEMS = {"values": [5, 6, 7], "weights": [1, 2, 4], "capacities": [5]}
SACK = ("knapsack", ITEMS, [1, 0, 1])


def test_a_packing_says_what_it_leaves_out():
    verdict = hillwalk.verify(*SACK)
    assert rows(verdict, "items") == [
        [1, True, 5, 1, 5],
        [2, False, 6, 2, 3],
        [3, True, 7, 4, 1.75],
    ]
    assert verdict.left_out == [
        "1 item worth 6: the lightest weighs 2, and 0 of the capacity is free"
    ]


def test_one_more_item_breaks_a_hard_capacity_and_pays_for_a_soft_one(after):
    overload = cells({1: {"packed": "yes"}})
    assert broken(after(SACK, overload)) == {
        "capacity": ["the items weigh 7, and the capacity is 5"]
    }
    soft = {"problem": {"use": "knapsack", "overweight_cost": 3}}
    assert costs(after((soft, *SACK[1:]), overload)) == {"value packed": 18, "capacity": -12}


def test_an_item_without_a_row_is_not_packed(after):
    assert after(SACK, list.pop).solution == [1, 0, 0]
    assert after(SACK, list.clear).solution == [0, 0, 0]


POINT = ("functions", {"function": "sphere", "dimensions": 2, "bound": 10}, [1 / 3, 4.0])


def test_an_edited_variable_is_priced(after):
    assert after(POINT, cells({1: {"value": -2}})).objective == pytest.approx(1 / 9 + 4, rel=1e-14)


def test_a_variable_beyond_its_bounds_or_without_a_value_is_a_breach(after):
    verdict = after(POINT, cells({0: {"value": None}, 1: {"value": 12}}))
    assert broken(verdict) == {
        "bounds": ["variable 2 is 12, outside -10 to 10"],
        "every variable set": ["variable 1 has no value"],
    }
    assert verdict.solution == [0, 10]
    assert after(POINT, list.clear).solution == [0, 0]


def test_a_bound_that_a_spreadsheet_rounds_is_kept(after):
    case = ("functions", {"function": sum, "bounds": [(0.1 + 0.2, 1)]}, [0.1 + 0.2])
    assert after(case, cells({0: {"value": 0.3}})).feasible


def test_a_function_of_ones_own_is_not_called_for_its_description():
    calls = []
    own = {"function": lambda point: calls.append(point) or 7.0, "bounds": [(0, 1)]}
    verdict = hillwalk.verify("functions", own, [0.5])
    calls.clear()
    assert rows(verdict, "variables") == [[1, 0.5, 0, 1]]
    assert not calls


@pytest.mark.parametrize("function", ["sphere", "rastrigin", "f6"])
def test_the_picture_of_a_function_holds_the_other_variables(function):
    instance = {"function": function, "dimensions": 4}
    problem = hillwalk.verify("functions", instance, [0, 0, 3, -1.5])._model
    whole = hillwalk.verify("functions", instance, [0.7, 2, 3, -1.5]).objective
    assert math.isclose(problem._slice([3, -1.5])([0.7, 2]), whole)


@pytest.mark.parametrize(
    ("case", "update", "message"),
    [
        (MIRRORED, {"home": "9"}, 'expected the name of a team for "home"'),
        (MIRRORED, {"home": "4"}, "expected another team than the one at home"),
        (BELIEFS, {"true": "c"}, 'expected the name of a variable, got "c"'),
        (BELIEFS, {"probability": "2"}, "expected a probability from 0 to 1"),
        (PLANT, {"facility": 1}, 'the facility "1" appears again, after line 2'),
        (PLANT, {"location": 4}, 'expected 1 to 3 for "location"'),
        (SACK, {"item": 1}, 'the item "1" appears again, after line 2'),
        (SACK, {"packed": "half"}, "expected yes or no"),
        (POINT, {"variable": 3}, "expected the name of a variable"),
    ],
)
def test_a_wrong_cell_is_refused_with_its_line(after, case, update, message):
    with pytest.raises(hillwalk.InputError, match=f"line 3: {message}"):
        after(case, lambda records: records[1].update(update))


@pytest.mark.parametrize(
    ("case", "text"),
    [
        (PLANT, "3 50\n2 3 1\n"),
        (SACK, "1 0 1\n"),
        (POINT, "0.3333333333333333 4.0\n"),
        (("mqap", front_of([FIRST, SECOND])[1], [2, 1, 3]), "2 1 3 3 40\n"),
    ],
)
def test_bare_numbers_are_the_own_format_and_are_read_whatever_the_suffix(write, case, text):
    assert hillwalk.verify(*case).text(".txt") == text
    assert hillwalk.verify(*case[:2], write("released.csv", text)).solution == case[2]


@pytest.mark.parametrize(
    ("case", "text"),
    [
        (PLANT, "Location;Facility\n1;3\n2;1\n3;2\n"),
        (SACK, "item;packed;value\n3;TRUE;7,5\n1;1;5\n2;;6\n"),
        (POINT, "variable;value\n2;4\n1;0,3333333333333333\n"),
    ],
)
def test_a_table_with_semicolons_is_read(write, case, text):
    assert hillwalk.verify(*case[:2], write("plan.csv", text)).solution == case[2]
