import tomllib

import pytest
from support import cli, cli_json, example_of, points, refusal

import hillwalk
from hillwalk import InputError

TSP = example_of("tsp")
RECIPE = """\
problem = "tsp"

[search]
use = "anneal"
construction = "nearest-neighbor"
neighborhood = [{ use = "two-opt", weight = 3 }, { use = "or-opt" }]
acceptance = "metropolis"

[termination]
iterations = 300
"""


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            '"anneal"',
            '"aneal"',
            'line 4: search.use: unknown search "aneal"; did you mean "anneal"?',
        ),
        ('"tsp"', '"tps"', 'line 1: problem: unknown problem "tps"'),
        (
            "weight",
            "wieght",
            'line 6: search.neighborhood.0.wieght: two-opt has no such parameter; did you mean "weight"?',
        ),
        (
            "weight = 3",
            "weight = -1",
            "line 6: search.neighborhood.0.weight must be a number, above 0, got -1",
        ),
        (
            '"metropolis"',
            '{ use = "metropolis", cooling = 1.5 }',
            "cooling must be a number, above 0 and at most 1, got 1.5",
        ),
        (
            '"metropolis"',
            "{ start_temperature = 1, end_temperature = 2 }",
            "line 7: search.acceptance: end_temperature must not",
        ),
        ('"metropolis"', "{ cooling = nan }", "got nan"),
        (
            '"metropolis"',
            '"two-opt"',
            'no acceptance "two-opt": that is the name of a neighborhood',
        ),
        ('"metropolis"', "7", "line 7: search.acceptance: expected a name, or a table with use"),
        (
            '"or-opt"',
            '"flip"',
            '"flip" works on Bits or Routing problems only; those that fit are adjacent-swap, best-of, double-bridge',
        ),
        ('"or-opt"', '"elsewhere:or-opt"', 'no plugin "elsewhere", so ask its author'),
        (
            "300",
            '"many"',
            'line 10: termination.iterations must be a whole number, at least 0, got "many"',
        ),
        ("300", "2.5", "got 2.5"),
        ("300", "true", "got true"),
        (
            "[termination]",
            "[terminaton]",
            'line 9: terminaton: unknown key; did you mean "termination"?',
        ),
        ("[search]", "[search", "line 3: expected TOML"),
        (
            'problem = "tsp"',
            'format = 2\nproblem = "tsp"',
            "line 1: format: this Hillwalk reads format 1, got 2",
        ),
        ('problem = "tsp"', "", "names no problem"),
    ],
)
def test_a_mistake_is_refused_with_its_place_and_a_remedy(write, old, new, expected):
    message = refusal("solve", write("mine.toml", RECIPE.replace(old, new)), TSP)
    assert "mine.toml" in message
    assert expected in message


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        (
            "search.strenght=2",
            'as changed by the options: search.strenght: iterated has no such parameter; did you mean "strength"?',
        ),
        ("search.improver=anneal", "anneal never ends by itself, so nested it needs a termination"),
        (
            "search.improver.neighborhood=swap",
            'needs the ability "locality", which the neighborhood "swap" lacks; those that can have it are double-bridge, lin-kernighan, mix, or-opt',
        ),
        (
            'search={use="tabu", neighborhood=["or-opt", "double-bridge"]}',
            '"scan", which the neighborhood "double-bridge" lacks',
        ),
        ('search={use="genetic", scheme="celular"}', 'did you mean "cellular"?'),
        ("search.termination.seconds=1", "the run's own goes in [termination]"),
        ("search.perturbation=[]", "expected a list of neighborhood parts"),
        ("search.perturbation.3.span=1", "is no item of a list"),
        ("search={use=", "expected a TOML table or list"),
        ("search", "--set expects KEY=VALUE"),
    ],
)
def test_a_wrong_setting_is_refused(setting, expected):
    assert expected in refusal("solve", "tsp/chained-lk", TSP, "--set", setting)


def test_settings_reach_list_items_named_parts_and_defaults(write):
    settings = [
        "search.neighborhood.1.neighbors=5",
        "search.acceptance.cooling=0.9",
        "search.construction=random",
    ]
    result = cli_json(
        "solve", write("mine.toml", RECIPE), TSP, *(f"--set={each}" for each in settings)
    )
    search = result["recipe"]["search"]
    assert [each["neighbors"] for each in search["neighborhood"]] == [8, 5]
    assert (search["acceptance"]["cooling"], search["construction"]["use"]) == (0.9, "random")


def test_the_resolved_recipe_runs_to_the_same_result(tmp_path):
    saved = tmp_path / "resolved.toml"
    first = cli_json("solve", "tsp", TSP, "--iterations", 5, "--save-recipe", saved)
    second = cli_json("solve", saved, TSP)
    assert tomllib.loads(saved.read_text()) == first["recipe"] == second["recipe"]
    assert (first["solution"], first["evaluations"]) == (second["solution"], second["evaluations"])


def test_a_budget_replaces_every_limit_but_the_target():
    recipe = hillwalk.Recipe.load({"termination": {"seconds": 1, "stagnation": 5, "target": 3}})
    assert recipe.with_options(iterations=9).table["termination"] == {"target": 3, "iterations": 9}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_recipe_may_come_from_windows(write, encoding):
    path = write("mine.toml", RECIPE.replace("\n", "\r\n").encode(encoding))
    assert cli("solve", path, TSP).exit_code == 0


def test_a_recipe_object_can_be_run_many_times(plain):
    recipe = hillwalk.Recipe.load("tsp/anneal").with_options(iterations=5)
    first, other, again = (hillwalk.solve(recipe, points(40), seed=seed) for seed in (1, 2, 1))
    assert first.solution == again.solution != other.solution


@pytest.mark.parametrize("depth", [40, 5000])
def test_deep_nesting_is_refused(write, depth):
    text = 'problem = "tsp"\nsearch = ' + "{ improver = " * depth + '"descent"' + " }" * depth
    assert "nests deeper than the limit of 32" in refusal("solve", write("deep.toml", text), TSP)


def test_a_table_that_holds_itself_is_refused():
    search = {"use": "iterated"}
    search["improver"] = search
    with pytest.raises(InputError, match="nests deeper"):
        hillwalk.solve({"problem": "tsp", "search": search}, TSP)


def test_a_missing_recipe_is_named():
    assert 'did you mean "tsp/anneal"?' in refusal("solve", "tsp/aneal", TSP)
    assert "none.toml: cannot be read" in refusal("solve", "none.toml", TSP)


def test_a_setting_deep_in_a_problems_own_search_keeps_the_rest_of_it():
    recipe = hillwalk.Recipe.load("tsp").with_options(
        settings={"search.improver.neighborhood.breadth": 7}
    )
    moves = hillwalk.resolve(recipe, TSP)["search"]["improver"]["neighborhood"]
    assert (moves["use"], moves["depth"], moves["breadth"]) == ("lin-kernighan", 12, 7)
