import json

import pytest
from support import cli, cli_json, example_of, install, refusal, spawn

import hillwalk

TSP, QAP = example_of("tsp"), example_of("qap")
SOLVE = ("solve", "tsp", TSP, "--iterations", 2)


def test_json_has_the_promised_fields():
    result = cli_json(*SOLVE, "--seed", 3)
    assert (result["format"], result["problem"], result["seed"], result["iterations"]) == (
        1,
        "tsp",
        3,
        2,
    )
    assert (result["feasible"], result["stopped_by"]) == (True, "iterations")
    assert {"objective", "solution", "seconds", "compile_seconds", "recipe"} <= result.keys()
    assert result["versions"].keys() >= {"hillwalk-core", "hillwalk-tsp", "hillwalk-iterated"}


def test_people_get_the_result_on_standard_output_and_progress_on_standard_error():
    outcome = cli(*SOLVE)
    assert "objective" in outcome.stdout
    assert "Amsterdam" in outcome.stdout
    assert "best" in outcome.stderr


@pytest.mark.parametrize("name", ["best.json", "best.csv", "best.tour", "best"])
def test_what_solve_writes_verifies_and_starts_another_run(tmp_path, name):
    result = cli_json(*SOLVE, "--out", tmp_path / name)
    assert cli_json("verify", "tsp", TSP, tmp_path / name)["objective"] == pytest.approx(
        result["objective"]
    )
    again = cli_json(
        "solve", "tsp", TSP, "--iterations", 0, "--seed", 9, "--start", tmp_path / name
    )
    assert again["solution"] == result["solution"]


@pytest.mark.parametrize(("name", "signature"), [("tour.png", b"\x89PNG"), ("tour.svg", b"<?xml")])
def test_a_plot_is_written(tmp_path, name, signature):
    cli_json(*SOLVE, "--plot", tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(signature)


@pytest.mark.parametrize(
    ("option", "name", "expected"),
    [
        ("--out", "no/such/folder.json", "cannot be written"),
        ("--out", ".", "it is a folder"),
        ("--out", "tour.xls", "not as .xls"),
        ("--checkpoint", "no/such/folder", "cannot be written"),
        ("--plot", "tour.txt", "ending in .png"),
    ],
)
def test_a_bad_output_is_found_before_the_search(tmp_path, option, name, expected):
    assert expected in refusal("solve", "tsp", TSP, "--time", 3600, option, tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_the_instance_is_never_overwritten(write):
    path = write("places.csv", TSP.read_bytes())
    assert "already an input" in refusal("solve", "tsp", path, "--out", path)
    assert path.read_bytes() == TSP.read_bytes()


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("solve", "tsp", "missing.tsp"), "missing.tsp: cannot be read: No such file"),
        (("solve", "tsp", TSP.parent), "cannot be read"),
        (("solve", "qap", TSP), "line 1: expected a number for the size"),
        (("solve", "tsp", TSP, "--time", "nan"), "time must be a number, at least 0, got nan"),
        (
            ("solve", "tsp", TSP, "--iterations", -1),
            "iterations must be a whole number, at least 0",
        ),
        (("solve", "tsp", TSP, "--seed", -1), "seed must be"),
        (
            ("solve", "arrangement", example_of("arrangement"), "--plot", "x.png"),
            "this problem has no plot",
        ),
        (("verify", "tps", TSP, TSP), 'unknown problem "tps"'),
        (("describe", "metropolys"), 'did you mean "metropolis"?'),
        (("generate", "tsp", "--size", 0), "size must be"),
        (("generate", "tsp", "--set", "layuot=x"), 'did you mean "layout"?'),
        (("slove",), 'did you mean "solve"?'),
    ],
)
def test_bad_usage_gets_one_line(arguments, expected):
    assert expected in refusal(*arguments)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('{"solution": ["Paris", "Paris"]}', 'city "Paris" appears twice'),
        ('["Paris", "Atlantis"]', 'city "Atlantis" is not in the instance'),
        ('["Amsterdam"]', 'city "Athens" is missing, and 32 more'),
        ('{"solution": 5}', "expected a list"),
        ('{"solution": [\n1,', "line 2: expected JSON"),
        ('{"format": 2, "solution": []}', "format 1 only"),
    ],
)
def test_verify_names_what_is_wrong(write, content, expected):
    message = refusal("verify", "tsp", TSP, write("tour.json", content))
    assert "tour.json" in message
    assert expected in message


def test_describe_shows_each_parameter_with_its_range_and_default():
    text = " ".join(cli("describe", "tabu").stdout.split())
    assert (
        "tenure The mean number of iterations for which a dropped attribute is tabu, as a multiple "
        "of the scale s (see unit). Takes a number, above 0 and at most 1,000; default 1.0." in text
    )
    assert "with scan and attributes" in text


def test_every_part_is_documented_and_every_recipe_summarized():
    for entry in hillwalk.installed():
        assert cli("describe", entry.full_name).exit_code == 0
        assert entry.hook == "recipe" or vars(entry.target).get("__doc__"), entry.full_name
    assert all(each["summary"] for each in cli_json("recipes")["recipes"])


def test_generate_repeats_by_seed():
    one, same, other = (
        cli("generate", "tsp", "--size", 6, "--seed", seed).stdout for seed in (1, 1, 2)
    )
    assert one == same != other


FAULTY = """
import hillwalk, hillwalk_permutation

class Noisy(hillwalk_permutation.Permutation):
    divisor: int = hillwalk.parameter(1, "A divisor.")

    def read(self, path):
        print("chatter")
        self.size = 6

    def evaluate(self, values):
        return int(values[0]) // self.divisor

@hillwalk.hookimpl
def hillwalk_encoding():
    return {"noisy": Noisy}
"""


def test_a_plugins_prints_and_faults_stay_out_of_the_result(tmp_path):
    install(tmp_path, "noisy", FAULTY)
    arguments = ("solve", "arrangement", TSP, "--iterations", 9, "--set", "problem=noisy", "--json")
    assert (
        json.loads(spawn(*arguments, PYTHONPATH=tmp_path, HILLWALK_COMPILE=0).stdout)["problem"]
        == "noisy"
    )
    failed = spawn(
        *arguments, "--set", "problem.divisor=0", PYTHONPATH=tmp_path, HILLWALK_COMPILE=0
    )
    assert failed.returncode == 1
    assert "ZeroDivisionError in evaluate" in failed.stderr
    assert "Traceback" not in failed.stderr
