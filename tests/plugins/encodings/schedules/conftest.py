import datetime as dt

import attrs
import numpy as np
import pytest

from hillwalk_schedules import Calendar, ClockTime, Job, Link, Machine, Mode, Statement, Task

SHIFT = Calendar([(0, 480)], 1440)

MONDAY = """task,machine,start,end,setup
A-10,Saw,2027-03-01 06:00,2027-03-01 07:00,
A-20,Mill 1,2027-03-01 07:00,2027-03-01 09:00,
B-10,Saw,2027-03-01 07:30,2027-03-01 08:30,30
B-20,Mill 2,2027-03-01 08:30,2027-03-01 10:30,
"""


@pytest.fixture
def monday(write):
    """Write a feasible plan of `workshop`, with some of its text replaced."""

    def written(*replacements):
        text = MONDAY
        for old, new in replacements:
            assert old in text
            text = text.replace(old, new)
        return write("monday.csv", text)

    return written


@pytest.fixture
def workshop():
    """Make two jobs for a saw and two mills that work from 06:00 to 14:00, with any changes.

    ``tasks`` and ``machines`` map an index to the fields that change.
    """

    def made(tasks=None, machines=None, **changes):
        mills = [Mode(120, 1), Mode(120, 2)]
        all_tasks = [
            Task("A-10", [Mode(60, 0, family=0)]),
            Task("A-20", mills),
            Task("B-10", [Mode(60, 0, family=1)]),
            Task("B-20", mills),
        ]
        saw = Machine("Saw", SHIFT, np.array([[0, 30], [30, 0]]))
        all_machines = [saw, Machine("Mill 1", SHIFT), Machine("Mill 2", SHIFT)]
        for things, edits in ((all_tasks, tasks), (all_machines, machines)):
            for index, fields in (edits or {}).items():
                things[index] = attrs.evolve(things[index], **fields)
        statement = Statement(
            tasks=all_tasks,
            machines=all_machines,
            links=[Link(0, 1), Link(2, 3)],
            jobs=[Job("A", [0, 1], 180), Job("B", [2, 3], 240, 2)],
            families=["Steel", "Brass"],
            objective={"tardiness": 1, "setup time": 1},
            timebase=ClockTime(origin=dt.datetime(2027, 3, 1, 6)),
        )
        return attrs.evolve(statement, **changes)

    return made
