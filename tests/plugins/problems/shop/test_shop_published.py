"""Published shops: telling the layouts apart, and the fixed form of their solutions."""

import json

import pytest
from support import DATA, cli, cli_json, refusal

import hillwalk
from hillwalk_shop import Shop

pytestmark = pytest.mark.usefixtures("plain")

FLEXIBLE = "2 2 1.5\n2 2 1 3 2 5 1 2 2\n2 1 1 4 2 1 6 2 1\n"
PLAIN = "# two jobs\n2 2\n0 3 1 2\n1 4 0 1\n"
FEASIBLE = [[[1, 0], [2, 3]], [[1, 3], [2, 7]]]


@pytest.fixture
def read(write):
    def statement(text, **parameters):
        problem = Shop(**parameters)
        problem.read(write("shop", text))
        return problem.statement

    return statement


def options(statement):
    machines = statement.machines
    return [{machines[x.machine].name: x.duration for x in task.modes} for task in statement.tasks]


@pytest.mark.parametrize("header", ["2 2 1.5", "2 2", "2\t2\t2", "# a comment\n2 2 1,5"])
def test_a_flexible_shop_is_read_whatever_its_header(read, header):
    statement = read(FLEXIBLE.replace("2 2 1.5", header))
    assert options(statement) == [{1: 3, 2: 5}, {2: 2}, {1: 4}, {1: 6, 2: 1}]
    assert [(link.before, link.after) for link in statement.links] == [(0, 1), (2, 3)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (PLAIN, [{0: 3}, {1: 2}, {1: 4}, {0: 1}]),
        ("2 2\nTimes\n3 2\n4 1\nMachines\n1 2\n2 1\n", [{1: 3}, {2: 2}, {2: 4}, {1: 1}]),
        # These two have the size of a job shop, and can both be read as flexible.
        ("1 2\n1 1 0 5\n", [{1: 1}, {0: 5}]),
        ("1 2\n1 1 2 5\n", [{2: 5}]),
        ("1 2\n1 2 0 5 1 6\n", [{0: 5, 1: 6}]),
    ],
)
def test_the_layouts_are_told_apart_and_keep_their_machine_numbers(read, text, expected):
    assert options(read(text)) == expected


def test_setups_keep_only_the_changes_that_can_happen(read):
    first = "1000000 1000000 2 3\n" + "1000000 " * 4 + "\n4 1000000 9 5\n6 1000000 7 9\n"
    statement = read(FLEXIBLE + first + "1 1 1 1\n" * 4)
    assert statement.machines[0].setups.tolist() == [[0, 2, 3], [4, 0, 5], [6, 7, 0]]
    assert [x.family for task in statement.tasks for x in task.modes if x.machine == 0] == [0, 1, 2]


def test_due_dates_are_exact_and_weights_go_by_fifths(read):
    """In floating point, 1.15 * 100 is just below 115."""
    statement = read("10 1\n" + "0 100\n" * 10, due_factor=1.15)
    assert {job.due for job in statement.jobs} == {115}
    assert [job.weight for job in statement.jobs] == [4, 4, 2, 2, 2, 2, 2, 2, 1, 1]
    assert statement.objective == {"tardiness": 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            FLEXIBLE.replace("6 2 1\n", "6 3 1\n"),
            "line 3: expected a machine for operation 2 of job 2",
        ),
        (FLEXIBLE.replace("2 2 1.5", "2 2")[:-3], "line 3: expected a duration of operation 2"),
        (FLEXIBLE + "1 2 3\n", "line 4: expected no more data or 2 setup matrices of 4 by 4"),
        (FLEXIBLE.replace("1 3 2 5", "1 3 1 5"), "line 2: operation 1 of job 1 has two durations"),
        (PLAIN.replace("1 4 0 1", "1 4 2 1"), "line 4: expected a machine from 0 to 1"),
    ],
)
def test_a_fault_is_named_with_its_line(write, text, message):
    assert message in refusal("solve", "shop", write("shop", text), "--iterations", 1)


@pytest.mark.parametrize("suffix", ["txt", "json", "csv"])
def test_a_solution_is_read_back(write, tmp_path, suffix):
    instance = write("shop", FLEXIBLE)
    out = tmp_path / f"plan.{suffix}"
    result = cli_json("solve", "shop", instance, "--iterations", 0, "--out", out)
    assert [[machine in (1, 2) for machine, _ in job] for job in result["solution"]] == [[1, 1]] * 2
    assert hillwalk.verify("shop", instance, out).objective == result["objective"]
    again = cli_json("solve", "shop", instance, "--iterations", 0, "--start", out)
    assert again["objective"] == result["objective"]


@pytest.mark.parametrize(
    ("job", "words"),
    [
        ([[1, 2], [2, 7]], 'but operation "1-1" has it until 3'),
        ([[1, 3], [2, 6]], 'before operation "2-1" ends'),
        ([[2, 5], [2, 9]], 'operation "2-1" is on machine 2, but needs 1'),
    ],
)
def test_a_schedule_that_breaks_a_rule_is_named(write, job, words):
    instance = write("shop", FLEXIBLE)
    assert hillwalk.verify("shop", instance, FEASIBLE).objective == 8
    plan = write("plan.json", json.dumps({"solution": [FEASIBLE[0], job]}))
    result = cli("verify", "shop", instance, plan)
    assert result.exit_code == 3
    assert words in " ".join(result.output.split())


@pytest.mark.skipif(not DATA.is_dir(), reason="needs the published data")
@pytest.mark.parametrize(
    ("name", "operations", "machines"),
    [("fjsp/mk01.txt", 55, 6), ("fjsp-sdst/Fattahi_setup_20.fjs", 48, 8), ("jobshop/ft06", 36, 6)],
)
def test_published_files_are_read(read, name, operations, machines):
    statement = read((DATA / name).read_bytes())
    assert (len(statement.tasks), len(statement.machines)) == (operations, machines)
