"""The tables of the work to do."""

from __future__ import annotations

import dataclasses
import math

from hillwalk_shop._tables.declared.words import CREW, GROUP, MACHINE, QUANTITY, words
from hillwalk_tables import Column, Layout

_JOB = Column(
    "job",
    "text",
    "The job's name. In the routing, a blank continues the job above.",
    words(
        "job no, job number, job id, work order, wo, production order, manufacturing order, mo, "
        "shop order, order, order no, order number, order id, lot"
    ),
)
_OF_JOB = [
    Column(
        "release",
        "time",
        "When the job can begin.",
        words("release date, released, ready, ready date, available, available from, arrival"),
        default=0,
    ),
    Column(
        "due",
        "time",
        "When the job is late. A date alone means the end of that day.",
        words("due date, date due, due by, delivery date, promised, promise date, ship date"),
        default=math.inf,
    ),
    Column(
        "deadline",
        "time",
        "When the job must be done.",
        words("hard deadline, latest end, latest finish"),
        default=math.inf,
    ),
    Column(
        "priority",
        "amount",
        "What the job's tardiness is multiplied by. The words low, normal, high and urgent count "
        "as 0.5, 1, 2 and 4.",
        words("prio, tardiness weight, importance, weight"),
        default=1,
    ),
    Column("quantity", "amount", "The pieces, for a time per piece.", QUANTITY, default=math.inf),
    Column(
        "family",
        "remark",
        "What decides the changeovers in the table of setups.",
        words(
            "setup family, setup group, product family, part family, material, color, colour, "
            "product, part, item, article"
        ),
        repeats=True,
    ),
    Column(
        "after",
        "list",
        "What must be done first: jobs, operations such as WO7-20, or steps of the same job. Those "
        "of the same job take the place of the step before.",
        words("predecessors, predecessor, depends on, preceded by, waits for"),
    ),
]
_OPTIONAL = Column("optional", "flag", "Whether it may be left out, at its cost.", default=0)
_JOB_SKIP_COST = Column(
    "job skip cost",
    "amount",
    "The cost of leaving out the whole job, which makes that optional.",
    words("rejection cost, reject cost, outsourcing cost"),
    default=math.inf,
)
_SKIPPING = words("skip cost, cost if skipped, cost of leaving out, skip penalty")


def _duration(name: str, sentence: str, synonyms: str) -> Column:
    return Column(name, "duration", sentence, words(synonyms), default=0)


ROUTING = Layout(
    "routing",
    "A row for each step of a job. Rows with the same job and step are alternatives. What holds "
    "for a whole job can stand on any or all of its rows.",
    [
        _JOB,
        Column(
            "step",
            "text",
            "The step's number or name. Numbers give the order of the steps, and else the rows do.",
            words(
                "step no, op no, operation no, operation number, oper no, sequence, seq, op seq, "
                "operation sequence, position, pos, op, oper"
            ),
        ),
        Column(
            "operation",
            "remark",
            "What is done. It names the step if no column does.",
            words("task, activity, process"),
        ),
        Column(
            "machine",
            "list",
            'The machines or groups, of which one does the step. "none" is for a step without one.',
            MACHINE,
        ),
        Column(
            "alternatives",
            "list",
            "Further machines that can do it in the same time.",
            pattern=r"(alt|alternate|alternative)s?( (machine|resource|work cent(er|re))s?)?( \d)?",
            repeats=True,
        ),
        Column("group", "list", "The group of machines, for a row that names no machine.", GROUP),
        Column(
            "duration",
            "duration",
            "The time of the step for the whole job, such as 45, 1:30 or 2 h.",
            words(
                "processing time, process time, run time, operation time, machine time, "
                "total time, run, time, minutes, hours"
            ),
        ),
        Column(
            "time per piece",
            "duration",
            "For a row without a duration, the time that the quantity is multiplied by.",
            words("cycle time, unit time, piece time"),
            pattern=r"(?!.*\bset ?up)(\D* )?(time|duration|run|runtime|cycle|min|s|h) (\D* )?"
            r"(pc|piece|pieces|unit|part|ea|each|item)( (min|s|h))?",
            instead_of=["duration"],
        ),
        _duration(
            "setup",
            "The setup that the step always needs, beside any changeover.",
            "setup time, fixed setup, preparation, changeover",
        ),
        *_OF_JOB,
        Column(
            "earliest start",
            "time",
            "The earliest start of this step.",
            words("not before"),
            default=0,
        ),
        Column(
            "pinned start",
            "time",
            "The time at which the step must start.",
            words("pinned, fixed start, firm start, locked start, must start"),
            default=math.inf,
        ),
        _duration(
            "transfer",
            "The time that it takes to reach the next step.",
            "transfer time, move time, move, transport time, transport",
        ),
        _duration(
            "wait",
            "The least wait before the next step, beside the transfer.",
            "min wait, minimum wait, least wait, wait after, waiting time, lag, min lag, cooling, "
            "cooling time, drying time, curing time",
        ),
        _duration("queue", "The least wait before this step.", "queue time, wait before"),
        Column(
            "max wait",
            "duration",
            "The most time from the step's end to the start of the next.",
            words("maximum wait, most wait, max waiting time, max lag"),
            default=math.inf,
        ),
        Column("no wait", "flag", "Whether the next step must follow at once.", default=0),
        Column(
            "blocking",
            "flag",
            "Whether the step keeps its machine until the next one starts.",
            words("blocks, no buffer"),
            default=0,
        ),
        Column(
            "pauses",
            "flag",
            "Whether the step may stop over closed hours.",
            words("may pause, pause, can pause, pausable, interruptible, resumable, allow breaks"),
            default=0,
        ),
        Column(
            "operators",
            "list",
            'How many operators it needs, or who: a name, "setter or fitter", "2 welder; setter".',
            CREW,
        ),
        Column(
            "tools",
            "list",
            'The tools that it needs, as in "Jig 4; 2 clamp".',
            words("tool, tooling, fixture, fixtures, jig, mold, mould, die"),
            repeats=True,
        ),
        Column(
            "consumes",
            "list",
            'What it takes from the stocks when it starts, as in "Bar: 3; Bolt: 12".',
            words("consumed, materials, materials consumed, material needed, uses, stock"),
        ),
        Column(
            "amount",
            "amount",
            "How much it consumes, where that cell does not say.",
            words("consumption, amount consumed, material quantity, material qty, usage"),
            default=1,
        ),
        Column("cost", "amount", "The cost of choosing this row.", words("mode cost"), default=0),
        Column(
            "route",
            "list",
            "The name of one of the job's alternative routings, of which one is done.",
            words("routing, alternative routing, routing version, process plan"),
        ),
        _OPTIONAL,
        Column(
            "skip cost",
            "amount",
            "The cost of leaving out the step, which makes it optional. If that is said of all "
            "steps, the job is optional as a whole.",
            _SKIPPING,
            default=math.inf,
        ),
        _JOB_SKIP_COST,
    ],
    required=[
        ("job", where, time)
        for where in ("machine", "group")
        for time in ("duration", "time per piece")
    ],
    synonyms=words("routings, operations, ops, steps"),
)

JOBS = Layout(
    "jobs",
    "A row for each job, with what the routing does not say of it.",
    [
        dataclasses.replace(_JOB, kind="name", synonyms=[*_JOB.synonyms, "name", "id"]),
        *_OF_JOB,
        _OPTIONAL,
        dataclasses.replace(_JOB_SKIP_COST, synonyms=[*_JOB_SKIP_COST.synonyms, *_SKIPPING]),
    ],
    required=[("job",)],
    synonyms=words("orders, work orders, production orders"),
)
