"""What is said of an instance before the search."""

import re

import numpy as np
import pytest

from hillwalk import HillwalkWarning, InputError
from hillwalk_schedules import (
    ALWAYS,
    NEVER,
    Calendar,
    Choice,
    Job,
    Link,
    Mode,
    Origin,
    Placement,
    Pool,
    Scheduling,
    Statement,
    Stock,
)

ROW = Origin("routing", 3, "routing.csv", 5)
CREW = [Pool("operators", [(2, ALWAYS)])]


def first(*modes, **fields):
    """Give the changes to the first task of the workshop."""
    return {"tasks": {0: {"source": ROW, **fields, **({"modes": modes} if modes else {})}}}


REFUSALS = [
    (first(Mode(1.5, 0)), 'routing.csv, line 5: task "A-10": expected its duration as a whole number'),
    (first(Mode(-1, 0)), "its duration as a whole number from 0"),
    (first(Mode(2**45, 0)), "its duration as a whole number from 0"),
    (first(Mode(1, 3)), "the index of a machine, of which there are 3, got 3"),
    (first(Mode(1, -1)), "the index of a machine"),
    (first(Mode(1, 0, family=2)), "a family in its machine's setups"),
    (first(Mode(1, pools=[(0, 1)])), "the index of a pool"),
    (first(Mode(1, pools=[(0, 1), (0, 1)])) | {"pools": CREW}, 'it lists "operators" twice'),
    (first(Mode(1, cost=float("nan"))), "a cost from 0"),
    ({"tasks": {0: {"modes": []}}}, "no machine or mode"),
    (first(name="B-10"), 'task "B-10": its name is given twice'),
    (first(fixed=Placement(1, 0, 60)), "the index of its fixed mode"),
    (first(calendar=Calendar([(30, 40)], 20)), "a shift that begins in the first period"),
    ({"machines": {0: {"setups": np.zeros((2, 3), int)}}}, "a square array"),
    ({"machines": {0: {"setups": np.full((2, 2), 0.5)}}}, "setups in whole numbers"),
    ({"machines": {0: {"family": 2}}}, "a family in its setups"),
    ({"links": [Link(0, 4)]}, 'the link from "A-10" to 4: expected the index of a task'),
    ({"links": [Link(0, 1, "SS", blocks=True)]}, "needs the kind FS"),
    ({"links": [Link(0, 1, lag=5, max_lag=4)]}, "less than its shortest"),
    ({"links": [Link(2, 2)]}, 'task "B-10" cannot come after itself'),
    ({"links": [Link(3, 0), Link(2, 3), Link(3, 1, source=ROW), Link(1, 2)]}, 'routing.csv, line 5: the precedences form a circle: "A-20" before "B-10" before "B-20" before "A-20"'),
    ({"jobs": [Job("A", [0, 9])]}, 'job "A": expected the index of a task'),
    ({"choices": [Choice("x", [([0], 0), ([0, 1], 0)])]}, "it is in two options"),
    ({"choices": [Choice("x", [([], 0), ([], 1)])]}, "only one of its options can be empty"),
    ({"objective": {"tardines": 1}}, 'did you mean "tardiness"'),
    (first(Mode(500, 0)), 'routing.csv, line 5: task "A-10" cannot be done: it takes 500 min, but the longest open stretch of machine "Saw" has 480 min; allow it to pause'),
    (first(Mode(5, pools=[(0, 3)])) | {"pools": CREW}, 'it needs 3 of "operators", which never has more than 2'),
    (first(calendar=Calendar([(600, 700)], 1440)), 'machine "Saw" and its own calendar are never open together'),
    ({"machines": {0: {"calendar": Calendar(closed=[(300, NEVER)])}}, "now": 300}, 'machine "Saw" is never open from 2027-03-01 11:00 on'),
    ({"tasks": {x: {"modes": [Mode(500, 0)]} for x in (0, 2)}, "choices": [Choice("sawing", [([0], 0), ([2], 0)])]}, 'no alternative for "sawing" is possible'),
]  # fmt: skip

WARNINGS = [
    ({"tasks": {1: {"deadline": 179}}}, 'task "A-20" cannot end before 2027-03-01 09:00, but its deadline is 2027-03-01 08:59'),
    ({"tasks": {0: {"release": 400}, 1: {"latest_start": 1000}}}, 'task "A-20" cannot start before 2027-03-02 06:00'),
    ({"tasks": {1: {"fixed": Placement(0, 59, 179)}}}, "what must precede it cannot be done in time"),
    (first(Mode(5, stocks=[(0, 8)])) | {"stocks": [Stock("bars", [(0, 3), (9, 4)])]}, 'at least 8 of "bars", but the stock and its deliveries come to 7'),
    ({"tasks": {x: {"fixed": Placement(0, 10 * x, 60 + 10 * x)} for x in (0, 2)}}, 'task "A-10" and task "B-10" are both fixed on machine "Saw"'),
    (first(Mode(361, 0)) | {"links": [Link(0, 1, max_lag=0)]}, "takes 481 min without a wait, but the longest open stretch has 480 min"),
    ({"jobs": []}, "the objective weighs tardiness, but the instance has no due dates"),
]  # fmt: skip

FINE = [
    {"tasks": {1: {"deadline": 180}}},
    first(Mode(500, 0), pauses=True),
    first(Mode(500, 0), Mode(480, 1)),
    first(Mode(360, 0)) | {"links": [Link(0, 1, max_lag=0)]},
    first(Mode(500, 0), deadline=1) | {"choices": [Choice("sawing", [([0], 0), ([], 9)])]},
]


@pytest.mark.parametrize(("changes", "message"), REFUSALS)
def test_an_instance_that_can_have_no_schedule_is_refused(workshop, changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Scheduling().take(workshop(**changes))


@pytest.mark.parametrize(("changes", "message"), WARNINGS)
def test_what_is_plainly_infeasible_or_idle_gets_a_warning(workshop, changes, message):
    with pytest.warns(HillwalkWarning, match=re.escape(message)):
        Scheduling().take(workshop(**changes))


@pytest.mark.parametrize("changes", FINE)
def test_what_just_fits_is_taken_without_a_warning(workshop, changes, recwarn):
    Scheduling().take(workshop(**changes))
    assert not recwarn.list


def test_an_instance_needs_a_task():
    with pytest.raises(InputError, match="expected at least one task"):
        Scheduling().take(Statement(tasks=[]))
