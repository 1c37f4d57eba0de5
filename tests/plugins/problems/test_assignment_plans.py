"""The plans of reviewers, tasks, bidding and ranking: what they say, and edits by hand."""

import itertools

import numpy as np
import pytest
from support import cli, edited, example_of

import hillwalk
from hillwalk import HillwalkWarning, InputError

pytestmark = pytest.mark.usefixtures("plain")


@pytest.fixture(params=[".csv", ".xlsx"])
def edit(request, tmp_path):
    """Write the plan of a solution, edit it, and give the path."""

    def edit_plan(problem, instance, solution, change):
        path = tmp_path / f"plan{request.param}"
        hillwalk.verify(problem, instance, solution).write(path)
        return edited(path, change)

    return edit_plan


def setting(row, **cells):
    return lambda rows: rows[row].update(cells)


def costs(verdict):
    return {rule.name: rule.cost for rule in verdict.rules if rule.cost is not None}


def broken(verdict):
    return {x.name: x.breaches for x in verdict.rules if x.cost is None and x.breaches}


def figures(verdict):
    return {each.name: each.value for each in verdict.description.key_figures}


def column(verdict, table, heading):
    return [row[heading] for row in verdict.tables[table]]


# Reviewers.

ASSIGNED = [{"paper": "p", "reviewers": ["D", "A"]}, {"paper": "q", "reviewers": ["B"]}]


@pytest.fixture
def conference(write):
    write("c/papers.csv", "paper,reviews,track\nr,0,late\nq,1,theory\np,2,=1+1\n")
    write("c/quotas.csv", "reviewer,max,office\nB,1,north\n")
    write("c/fixed.csv", "paper,reviewer\np,D\n")
    scores = "paper,title,A,B,C,D\np,Ants,yes,maybe,conflict,\nq,Bees,no,yes,maybe,yes\nr,,,,,\n"
    return write("c/scores.csv", scores).parent


def test_a_chair_gets_titles_bids_and_their_own_columns(conference):
    verdict = hillwalk.verify("reviewers", conference, ASSIGNED)
    assert [list(row.values()) for row in verdict.tables["reviews"]] == [
        ["p", "D", 1, 0, "Ants", None, "fixed", None, "=1+1"],
        ["p", "A", 2, 3, "Ants", "yes", None, None, "=1+1"],
        ["q", "B", 1, 3, "Bees", "yes", None, "north", "theory"],
    ]
    assert column(verdict, "reviewers", "papers") == ["p", "q", None, "p"]
    assert column(verdict, "reviewers", "max") == [None, 1, None, None]
    assert column(verdict, "papers", "reviewers") == ["D; A", "B", None]
    assert costs(verdict) == {"scores": 6, "even loads": -(3 * 0.25 + 0.75)}
    assert verdict.left_out == ['the paper "r" has no reviewers, since it needs 0 reviews']


def test_each_review_has_the_remark_of_its_own_pair(write):
    path = write("a.csv", "paper,reviewer,score,remark\np,A,1,w\nq,B,2,x\np,B,3,y\nq,A,4,z\n")
    solution = [{"paper": "p", "reviewers": ["B"]}, {"paper": "q", "reviewers": ["A"]}]
    verdict = hillwalk.verify("reviewers", path, solution, settings={"problem.reviews": 1})
    assert column(verdict, "reviews", "remark") == ["y", "z"]


@pytest.mark.parametrize(
    ("change", "scores", "rule", "words"),
    [
        (setting(2, reviewer="c"), 5, None, ""),
        (list.reverse, 6, None, ""),
        (setting(1, reviewer="B"), 5, "quotas", '"B" has 2 papers, and should have at most 1'),
        (setting(1, reviewer="C"), 6, "conflicts", '"C" has a conflict with the paper "p"'),
        (setting(0, reviewer="B"), 6, "fixed pairs", 'lacks "D", who is fixed to it'),
        (lambda rows: rows.pop(1), 6, "reviews for each paper", 'it is scored with "A"'),
        (setting(1, reviewer=None), 6, "reviews for each paper", "has 1 reviewer, and should"),
        (
            lambda rows: rows.append({"paper": "q", "reviewer": "C"}),
            6,
            "reviews for each paper",
            'has 2 reviewers, and should have 1; it is scored without "C"',
        ),
        (
            lambda rows: rows.append({"paper": "r", "reviewer": "C"}),
            6,
            "reviews for each paper",
            "has 1 reviewer, and should have 0",
        ),
        (list.clear, 6, "reviews for each paper", "has 0 reviewers"),
    ],
    ids=itertools.count(),
)
def test_an_edited_assignment_is_judged_by_rule(edit, conference, change, scores, rule, words):
    verdict = hillwalk.verify(
        "reviewers", conference, edit("reviewers", conference, ASSIGNED, change)
    )
    assert (costs(verdict)["scores"], verdict.feasible) == (scores, rule is None)
    assert rule is None or words in broken(verdict)[rule][0]
    assert len(broken(verdict)) == (2 if change is list.clear else rule is not None)


def test_a_search_goes_on_from_a_plan_that_a_new_conflict_has_spoiled(edit, conference, write):
    plan = edit("reviewers", conference, ASSIGNED, list.reverse)
    write("c/conflicts.csv", "paper,reviewer\nq,B\n")
    assert cli("verify", "reviewers", conference, plan).exit_code == 3
    with pytest.warns(HillwalkWarning, match="starts from the nearest valid plan"):
        result = hillwalk.solve("reviewers", conference, start=plan, iterations=0)
    assert [each["reviewers"] for each in result.solution] == [["D", "A"], ["D"], []]


def test_a_plan_can_be_pinned_as_it_is(edit, conference):
    plan = edit("reviewers", conference, ASSIGNED, setting(2, reviewer="A"))
    result = hillwalk.solve(
        "reviewers", conference, iterations=50, settings={"problem.fixed": str(plan)}
    )
    assert column(result, "reviews", "reviewer") == ["D", "A", "A"]


def test_where_slots_differ_their_numbers_decide(edit, write):
    profiles = (
        "kind,name,x,y\nslot,1,1,0\nslot,2,0,1\npaper,p,1,1\nreviewer,A,5,1\nreviewer,B,2,7\n"
    )
    path = write("c/scores.csv", profiles).parent
    solution = [{"paper": "p", "reviewers": ["A", "B"]}]
    plan = edit("reviewers", path, solution, setting(0, slot=3))
    assert hillwalk.verify("reviewers", path, plan).objective == 2 + 1
    write("c/fixed.csv", "paper,reviewer,slot\np,A,1\n")
    (sentence,) = broken(hillwalk.verify("reviewers", path, plan))["fixed pairs"]
    assert sentence.startswith('"A" is fixed to slot 1')


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (setting(1, reviewer="Z"), "line 3: expected the name of a reviewer"),
        (setting(1, paper="z"), "line 3: expected the name of a paper"),
        (setting(1, reviewer="D"), "line 3: expected one who has no earlier row"),
    ],
)
def test_a_wrong_name_in_an_assignment_has_its_line(edit, conference, change, message):
    with pytest.raises(InputError, match=message):
        hillwalk.verify("reviewers", conference, edit("reviewers", conference, ASSIGNED, change))


# Tasks.

ALLOCATED = [{"task": task, "role": role} for task, role in zip("xyz", "baa", strict=True)]


@pytest.fixture
def crew(write):
    return write(
        "crew.csv", "role,shape,note,x,y,z\na,square,new,1,2,3\nb,linear,,4,5,\nc,,,9,,8\n"
    )


def test_each_role_has_its_time_and_its_stress(crew):
    verdict = hillwalk.verify("tasks", crew, ALLOCATED)
    assert [list(row.values()) for row in verdict.tables["roles"]] == [
        ["a", 2, 5, 25, 86.2, "new"],
        ["b", 1, 4, 4, 13.8, None],
        ["c", 0, 0, 0, 0, None],
    ]
    assert column(verdict, "tasks", "note") == ["new", "new", None]
    assert (costs(verdict), figures(verdict)["most stressed role"]) == ({"stress": 29}, "a")


@pytest.mark.parametrize(
    ("change", "objective", "breaches"),
    [
        (setting(0, role="b"), 3**2 + 9, {}),
        (setting(1, role="b"), 2**2 + 4, {"qualifications": ['"b" is not qualified for "z"']}),
        (list.pop, 6**2, {"a role for each task": ['"x" has no role; it is scored with "a"']}),
    ],
)
def test_an_edited_allocation_is_judged_by_rule(edit, crew, change, objective, breaches):
    verdict = hillwalk.verify("tasks", crew, edit("tasks", crew, ALLOCATED, change))
    assert (verdict.objective, broken(verdict)) == (objective, breaches)


def test_a_task_with_two_rows_is_refused(edit, crew):
    with pytest.raises(InputError, match="line 3: expected a task that has no earlier row"):
        hillwalk.verify("tasks", crew, edit("tasks", crew, ALLOCATED, setting(1, task="y")))


# Bidding.

AWARDED = [{"task": "road", "worker": "A", "slot": 1}, {"task": "pier", "worker": "C", "slot": 2}]


@pytest.fixture
def tenders(write):
    rows = "road,A,t1,10,30\npier,C,t2,5,7\nroad,B,t3,14,20\n"
    return write("tenders.csv", f"task,worker,note,May (EUR),June (EUR)\n{rows}")


def swapping_slots(*workers):
    def change(rows):
        for row, slot, worker in zip(rows, (2, "May"), workers, strict=True):
            row.update(slot=slot, worker=worker)

    return change


@pytest.mark.parametrize("problem", ["bidding", "bidding-codes"])
def test_an_award_has_its_month_its_unit_and_its_rival(tenders, problem):
    verdict = hillwalk.verify(problem, tenders, AWARDED)
    assert verdict.text(".csv").splitlines()[1:] == [
        "1,road,A,10,May,14,10,t1",
        "2,pier,C,7,June,,5,t2",
    ]
    assert verdict.description.tables[0].units["cost"] == "EUR"
    assert figures(verdict)["cost above the lowest bids"] == 2


@pytest.mark.parametrize(
    ("problem", "change", "objective", "rule"),
    [
        ("bidding", swapping_slots("B", "C"), 25, None),
        ("bidding", swapping_slots(None, None), 25, None),
        ("bidding-codes", swapping_slots("A", "C"), 35, None),
        ("bidding", list.reverse, 17, None),
        ("bidding", setting(1, slot=1), 17, "one task in each slot"),
        ("bidding-codes", setting(0, worker="C"), 17, "only bidders"),
        ("bidding-codes", list.pop, 17, "a slot for each task"),
        ("bidding", list.clear, 17, "a slot for each task"),
    ],
    ids=itertools.count(),
)
def test_edited_awards_are_judged_by_rule(edit, tenders, problem, change, objective, rule):
    verdict = hillwalk.verify(problem, tenders, edit(problem, tenders, AWARDED, change))
    assert (verdict.objective, list(broken(verdict))) == (objective, [rule] if rule else [])


def test_a_dearer_worker_is_told_with_the_difference(edit, tenders):
    plan = edit("bidding", tenders, AWARDED, setting(0, worker="B"))
    with pytest.warns(hillwalk.HillwalkWarning, match='"B" asks 4 more'):
        assert hillwalk.verify("bidding", tenders, plan).objective == 17


@pytest.mark.parametrize("cells", [{"slot": 3}, {"worker": "Z"}, {"task": "road"}, {"task": "z"}])
def test_a_wrong_name_among_the_awards_has_its_line(edit, tenders, cells):
    with pytest.raises(InputError, match="line 3: expected"):
        hillwalk.verify("bidding", tenders, edit("bidding", tenders, AWARDED, setting(1, **cells)))


# Ranking.

LEAGUE = example_of("ranking")
TEAMS = ["Fenwick", "Harbor", "Ashford", "Brook", "Castle", "Dale", "Eastgate", "Glen"]


def test_a_ranking_says_what_it_overrules():
    verdict = hillwalk.verify("ranking", [[0, 5, 1], [2, 0, 4], [3, 0, 0]], [1, 2, 3])
    assert list(costs(verdict).values()) == [5 + 3 + 4, -2]
    assert verdict.text(".csv").splitlines()[1] == "1,1,6,5,1,3,33.33"
    assert figures(verdict)["pairs overruled"] == 1


def swapping_ranks(rows):
    rows[0]["rank"], rows[2]["rank"] = 3, 1


@pytest.mark.parametrize(
    ("change", "order"),
    [
        (swapping_ranks, [2, 1, 0, 3, 4, 5, 6, 7]),
        (setting(7, rank=1.5), [0, 7, 1, 2, 3, 4, 5, 6]),
        (lambda rows: rows.append(rows.pop(0)), [1, 2, 3, 4, 5, 6, 7, 0]),
        (lambda rows: rows.sort(key=lambda row: row["item"]), range(8)),
        (lambda rows: rows.sort(key=lambda row: -int(row["for"])), range(8)),
    ],
    ids=["ranks swapped", "rank between", "row moved", "sorted by name", "sorted by wins"],
)
def test_a_ranking_is_edited_by_its_rows_or_its_ranks(edit, change, order):
    verdict = hillwalk.verify("ranking", LEAGUE, edit("ranking", LEAGUE, TEAMS, change))
    assert (verdict.solution, verdict.feasible) == ([TEAMS[x] for x in order], True)


def test_in_a_table_of_ranks_and_items_alone_the_ranks_count(write):
    plan = write("ranks.csv", "rank;item\n2;1\n1;2\n")
    assert hillwalk.verify("ranking", [[0, 1], [0, 0]], plan).solution == [2, 1]


def test_a_deleted_item_is_a_breach_and_is_put_where_it_fits(edit):
    matrix = np.triu(np.ones((4, 4), int), 1)
    plan = edit("ranking", matrix, [1, 2, 3, 4], lambda rows: rows.pop(2))
    verdict = hillwalk.verify("ranking", matrix, plan)
    assert (verdict.solution, list(broken(verdict))) == ([1, 2, 3, 4], ["a rank for each item"])


def test_each_query_has_its_own_ranks(edit, write):
    options = {"kind": "letor", "pages": 3, "features": 3}
    path = write("q.txt", hillwalk.generate("ranking", 8, settings=options))
    solution = {"7": ["1", "2", "3"], "8": ["3", "2", "1"]}
    verdict = hillwalk.verify("ranking", path, edit("ranking", path, solution, swapping_ranks))
    assert verdict.solution == solution | {"7": ["3", "2", "1"]}
    labels = [int(line[0]) for line in path.read_text().splitlines()[-6:]]
    assert column(verdict, "ranking", "label") == labels[2::-1] + labels[:2:-1]
    assert sum(costs(verdict).values()) == pytest.approx(verdict.objective)
    verdict.plot(path.with_suffix(".png"))
    assert path.with_suffix(".png").stat().st_size > 5000
