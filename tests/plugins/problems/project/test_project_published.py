"""PSPLIB's and Patterson's files, and the fixed form of their solutions."""

import json

import pytest
from support import DATA, cli, cli_json, refusal

import hillwalk
from hillwalk_project import Project

pytestmark = pytest.mark.usefixtures("plain")

PATTERSON = "4 1\n3\n0 0 2 2\n 3\n3 2 1 4\n2 2 1 4\n0 0 0\n"
MULTI_MODE = """\
********
jobs (incl. supersource/sink ):  4
RESOURCES
  - renewable                 :  1   R
  - nonrenewable              :  1   N
  - doubly constrained        :  0   D
********
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        2          1           4
   3        2          1           4
   4        1          0
********
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  N 1
--------
  1      1     0       0    0
  2      1     1       2    5
         2     6       2    1
  3      1     1       2    5
         2     4       2    1
  4      1     0       0    0
********
RESOURCEAVAILABILITIES:
  R 1  N 1
    3    6
********
"""


@pytest.mark.parametrize("suffix", ["txt", "json", "csv"])
@pytest.mark.parametrize("text", [PATTERSON, MULTI_MODE], ids=["rcp", "mm"])
def test_a_solution_is_optimal_and_is_read_back(write, tmp_path, text, suffix):
    """The stock allows one quick mode, and the pool one task at a time."""
    instance = write("project", text)
    out = tmp_path / f"plan.{suffix}"
    steps = 30 if text is MULTI_MODE else 0
    result = cli_json("solve", "project", instance, "--iterations", steps, "--out", out)
    assert result["objective"] == 5
    assert result["solution"] in (
        *([0, 0, 3, 5], [0, 2, 0, 5]),
        *([[1, 0], [1, 0], [2, 1], [1, 5]], [[1, 0], [1, 4], [2, 0], [1, 5]]),
    )
    assert hillwalk.verify("project", instance, out).objective == 5
    assert (
        cli_json("solve", "project", instance, "--iterations", 0, "--start", out)["objective"] == 5
    )


@pytest.mark.parametrize(
    ("text", "solution", "words"),
    [
        (PATTERSON, [0, 0, 2, 5], 'need 4 of "R1"'),
        (PATTERSON, [0, 0, 3, 4], "before task 3 ends"),
        (PATTERSON, [-1, 0, 3, 5], "nothing new can begin before 0"),
        (MULTI_MODE, [[1, 0], [1, 0], [1, 1], [1, 2]], 'takes 5 of "N1"'),
    ],
    ids=["pool", "link", "past", "stock"],
)
def test_a_schedule_that_breaks_a_rule_is_named(write, text, solution, words):
    plan = write("plan.json", json.dumps({"solution": solution}))
    result = cli("verify", "project", write("project", text), plan)
    assert result.exit_code == 3
    assert words in " ".join(result.output.split())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PATTERSON.replace("3 2 1 4", "3 2 1 5"), "line 5: expected a successor of task 2"),
        (PATTERSON + "7\n", "line 8: expected no more data"),
        (MULTI_MODE.replace("2     4 ", "3     4 "), "line 22: expected the number of mode 2"),
        (MULTI_MODE.replace("0   D", "1   D"), "line 6: expected no doubly constrained"),
        (MULTI_MODE.partition("RESOURCEA")[0], 'line 24: expected the section "RESOURCE AVAIL'),
    ],
    ids=["successor", "extra", "mode", "doubly", "cut"],
)
def test_a_fault_is_named_with_its_line(write, text, message):
    assert message in refusal("solve", "project", write("project", text), "--iterations", 1)


@pytest.mark.skipif(not DATA.is_dir(), reason="needs the published data")
def test_the_critical_path_of_a_psplib_file_is_the_one_that_it_states():
    problem = Project()
    problem.read(DATA / "rcpsp" / "j301_1.sm")
    tasks = problem.statement.tasks
    starts = [0] * len(tasks)
    for link in problem.statement.links:
        end = starts[link.before] + tasks[link.before].modes[0].duration
        starts[link.after] = max(starts[link.after], end)
    assert starts[-1] == 38
    assert [pool.crews[0][0] for pool in problem.statement.pools] == [12, 13, 4, 12]
