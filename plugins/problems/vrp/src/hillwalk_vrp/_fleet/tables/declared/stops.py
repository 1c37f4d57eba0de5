"""The columns that say where a call is, and when and how long. Several tables have them."""

from __future__ import annotations

import dataclasses
import math

from hillwalk_tables import POINT, Column
from hillwalk_vrp._fleet.tables.declared.words import (
    CLOSES,
    DROP,
    ID,
    NTH,
    OPENS,
    PICK,
    SITE,
    TIME,
    coordinate,
    either,
    made_of,
)

_WINDOW = f"window windows tw slot timeslot arrival eta receiving {TIME} {NTH}"
_SERVICE = "service dwell unloading unload offload tip loading duration handling"


def _windows(owner: str) -> str:
    spans = "window windows tw slot timeslot h time times open opening availability"
    return made_of(spans, also=f"business {owner} {_WINDOW}")


def points_of(owner: str, words: str, what: str) -> list[Column]:
    """Declare the coordinates of a row's further place, whose headings have one of some words."""
    helps = {"x": f"The coordinates of {what}.", "latitude": f"The degrees of {what}."}
    return [
        Column(
            f"{owner} {each.name}",
            "number",
            helps.get(each.name, "The other one."),
            pattern=coordinate(each.name, words),
            instead_of=(owner, *(f"{owner} {name}" for name in each.instead_of)),
        )
        for each in POINT
    ]


WHERE = [
    *(
        dataclasses.replace(x, pattern=coordinate(x.name, f"{DROP} {SITE} to depot gps"))
        for x in POINT
    ),
    Column(
        "coordinates",
        "text",
        "The latitude and the longitude in one cell, as in 53.8, -1.55.",
        ("lat lon", "lat long", "lat lng", "gps"),
        instead_of=("x", "latitude"),
    ),
]
PLACE = Column(
    "place",
    "text",
    "The name by which other tables know the place. Orders at one place share its parking time.",
    (
        *("name", "customer", "customer name", "place", "location", "site", "client", "shop"),
        *("store", "company", "account", "stop", "label", "node", "address", "city", "town"),
    ),
    pattern=made_of(f"{SITE} {DROP} to store shop outlet account company", also=f"{ID} ship"),
    repeats=True,
)
WHEN = [
    Column(
        "window",
        "windows",
        "The times at which service can start, as in 8:00-12:00; 14:00-17:00.",
        ("time window", "delivery window", "opening hours", "slot"),
        pattern=_windows(DROP),
        repeats=True,
        instead_of=("ready", "due"),
    ),
    Column(
        "ready",
        "time",
        "The earliest start of service. Those of further windows are ready 2, ready 3 and so on.",
        ("window start", "earliest", "ready", "open", "opens", "not before"),
        if_fitting=("from", "start"),
        pattern=made_of(f"ready {OPENS}", also=f"service {DROP} {_WINDOW}"),
        repeats=True,
        default=0,
    ),
    Column(
        "due",
        "time",
        "The latest start of service. Those of further windows are due 2, due 3 and so on.",
        ("window end", "latest", "due", "close", "closes", "not after", "deadline", "cut off"),
        if_fitting=("to", "end"),
        pattern=made_of(
            f"due deadline {CLOSES}", also=f"service date promised open {DROP} {_WINDOW}"
        ),
        repeats=True,
        default=math.inf,
    ),
]
HOW_LONG = [
    Column(
        "service",
        "duration",
        "How long the call takes.",
        ("service time", "service duration", "duration", "stop time", "dwell", "unloading"),
        pattern=either(
            made_of(_SERVICE, also=f"per stop visit job {DROP} {TIME}"),
            made_of("stop drop site visit job", "time min s", also=f"on per {TIME}"),
            "min",
        ),
        default=0,
    ),
    Column(
        "parking time",
        "duration",
        "The time to park, which counts once for orders that follow each other at one place.",
        ("setup time",),
        pattern=either(
            made_of("parking park setup", also=f"to duration {TIME}"), "set up( time)?( min)?"
        ),
        default=0,
    ),
]
PICKUP_TIMES = [
    Column(
        "pickup window",
        "windows",
        "The times at which the pickup can start.",
        pattern=made_of(PICK, "window tw slot h time times", also=_WINDOW),
        repeats=True,
        instead_of=("pickup ready", "pickup due"),
    ),
    Column(
        "pickup ready",
        "time",
        "The earliest start of the pickup.",
        ("pickup from",),
        pattern=made_of(PICK, f"ready {OPENS}", also=_WINDOW),
        repeats=True,
        default=0,
    ),
    Column(
        "pickup due",
        "time",
        "The latest start of the pickup.",
        ("pickup to", "pickup by"),
        pattern=made_of(PICK, f"due deadline {CLOSES}", also=_WINDOW),
        repeats=True,
        default=math.inf,
    ),
    Column(
        "pickup service",
        "duration",
        "How long the pickup takes. A blank means as long as the delivery.",
        pattern=either(made_of(PICK, _SERVICE, also=TIME), made_of(PICK, "min s", also=TIME)),
    ),
]
PICKUP_PLACE = [
    *points_of("pickup place", f"{PICK} from", "a shipment's pickup"),
    Column(
        "pickup place",
        "text",
        "For a shipment in one row, where it is picked up. It is delivered at the row's place.",
        ("origin",),
        pattern=either(
            made_of(f"{PICK} from", also=f"{SITE} {ID} at ship"), "loading (place|point|site)"
        ),
        repeats=True,
    ),
]
