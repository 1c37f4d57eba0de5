"""The table of vehicles."""

from __future__ import annotations

import dataclasses
import math

from hillwalk_tables import COORDINATES, Column, Layout
from hillwalk_vrp._fleet.tables.declared.breaks import BREAK_COLUMNS
from hillwalk_vrp._fleet.tables.declared.orders import SKILLS
from hillwalk_vrp._fleet.tables.declared.stops import points_of
from hillwalk_vrp._fleet.tables.declared.words import (
    AROUND_LOAD,
    CAPACITY,
    CLOSES,
    COST,
    ID,
    LOAD,
    MOST,
    OPENS,
    TIME,
    VEHICLE,
    either,
    made_of,
)

_SHIFT = f"shift work working duty driver available availability window tw day {TIME}"
_DRIVING = "driving drive travel"
_DISTANCE = "distance km mi m mileage"
_DAILY = "per day daily route shift total in"
_AT = "place location site depot address point at from in"

_IDENTITY = [
    Column(
        "vehicle",
        "name",
        "The vehicle's name. By default it is that of its kind, with a number.",
        ("vehicle id", "name", "id", "van", "truck", "registration", "reg", "plate", "driver"),
        pattern=either(
            "(vehicle|van|truck|lorry|fleet|unit) (name|id|no|number|code|reg)", "lorry"
        ),
    ),
    Column(
        "kind",
        "text",
        "Its kind, by which orders and breaks can name it.",
        ("vehicle type", "type", "class", "vehicle class", "category", "body type", "model"),
    ),
    Column(
        "count",
        "count",
        "How many such vehicles there are.",
        ("quantity", "qty", "how many", "fleet size"),
        pattern=either(
            made_of("count number available quantity qty amount", also=f"of no {VEHICLE}"),
            made_of("no nr num", f"available {VEHICLE}", also="of"),
            "vehicles|vans|trucks|units",
        ),
        default=1,
    ),
    Column(
        "in service",
        "flag",
        "A no leaves the vehicle out of the plan.",
        ("active",),
        pattern="available( today)?|use",
        default=1,
    ),
]
_SHIFTS = [
    Column(
        "shift",
        "windows",
        "The start and the end of its shift in one cell.",
        pattern=made_of(_SHIFT),
        instead_of=("shift start", "shift end"),
    ),
    Column(
        "latest start",
        "time",
        "The latest start of its route.",
        pattern=made_of("latest by", "start departure leave", also=TIME),
        default=math.inf,
    ),
    Column(
        "shift start",
        "time",
        "The earliest start of its route. A vehicle leaves later rather than wait.",
        pattern=either(made_of(f"{OPENS} ready departure leaves", also=_SHIFT), "clock in|on duty"),
        default=0,
    ),
    Column(
        "shift end",
        "time",
        "The latest end of its route.",
        pattern=either(
            made_of(f"{CLOSES} due", also=f"return back {_SHIFT}"), "clock out|off duty"
        ),
        default=math.inf,
    ),
]
_ENDS = [
    Column(
        "depot",
        "text",
        "The depot at which it starts and ends. With one depot, that is the default.",
        ("base", "home", "warehouse", "hub", "yard", "branch", "location", "site"),
        pattern=made_of("depot dc base based", also=f"home at {ID}"),
    ),
    *(
        dataclasses.replace(x, pattern=either(x.pattern, *COORDINATES[x.name.split()[-1]]))
        for x in points_of("start", "start starting home depot", "its start")
    ),
    *points_of("end", "end ending finish", "its end"),
    Column(
        "start",
        "text",
        "Another depot or place at which it starts, or anywhere to start at its first stop.",
        pattern=made_of("start starts starting origin from", also=f"{_AT} id name"),
    ),
    Column(
        "returns",
        "flag",
        "With no, its route ends at its last stop.",
        ("round trip",),
        pattern=either(
            made_of("return returns back", also="must to depot base start home"), "ends at depot"
        ),
        default=1,
        instead_of=("end",),
    ),
    Column(
        "open route",
        "flag",
        "With yes, its route ends at its last stop.",
        ("open end", "one way"),
        instead_of=("end",),
    ),
    Column(
        "end",
        "text",
        "Another depot or place at which it ends, or anywhere to end at its last stop.",
        pattern=made_of(
            "end ends ending finish destination return returns to", also=f"{_AT} id name"
        ),
    ),
]
_COSTS = [
    Column(
        "fixed cost",
        "amount",
        "The cost of using it at all.",
        pattern=either(
            made_of(
                "fixed day daily use used usage hire rental route standing dispatch",
                COST,
                also=f"per of if used {VEHICLE}",
            ),
            made_of("vehicle", COST, also="per"),
            "fixed|call out (fee|cost|charge)",
        ),
        default=0,
    ),
    Column(
        "distance cost",
        "amount",
        "The cost of a unit of distance. It is 1 if the table has no cost by distance or by time.",
        ("cost per km", "cost per mile"),
        pattern=either(
            made_of(f"{_DISTANCE} variable", COST, also="per unit running fuel"), "per (km|mi)"
        ),
        default=0,
    ),
    Column(
        "overtime cost",
        "amount",
        "What each hour beyond the regular time costs more.",
        pattern=made_of(
            "overtime ot", f"{COST} premium surcharge per", also="extra of h hourly min"
        ),
        default=0,
    ),
    Column(
        "driving cost",
        "amount",
        "The cost of an hour of driving.",
        pattern=made_of(
            f"{_DRIVING} driven", COST, "driving drive time h min", also="per of hourly"
        ),
        default=0,
    ),
    Column(
        "time cost",
        "amount",
        "The cost of an hour of its route. Like the other rates, it is by the minute if the "
        "heading says so.",
        ("cost per hour", "hourly rate"),
        pattern=either(
            made_of("time duration h hourly min wage labor labour", COST, also="per unit driver"),
            "per (h|min)",
        ),
        default=0,
    ),
]
_LIMITS = [
    Column(
        "regular time",
        "duration",
        "The duration of its route beyond which overtime begins.",
        pattern=either(
            made_of("regular normal standard paid contract contracted", also=f"duration {_SHIFT}"),
            made_of("overtime ot", "after from threshold beyond", also=TIME),
        ),
        default=math.inf,
    ),
    Column(
        "max overtime",
        "duration",
        "The most overtime.",
        pattern=made_of(f"{MOST} allowed", "overtime ot", also=TIME),
        default=math.inf,
        instead_of=("max duration",),
    ),
    Column(
        "max driving",
        "duration",
        "The most driving time in its route.",
        pattern=made_of(MOST, _DRIVING, also=f"duration {_DAILY} {TIME}"),
        default=math.inf,
    ),
    Column(
        "max duration",
        "duration",
        "The most time from the start of its route to the end.",
        pattern=either(
            made_of(MOST, "duration time h min shift", also=f"length {_DAILY} {_SHIFT}"),
            made_of("shift working work", "length duration h", also=TIME),
        ),
        default=math.inf,
    ),
    Column(
        "max distance",
        "amount",
        "The most distance in its route.",
        pattern=either(
            made_of(MOST, "distance km mi mileage", also=f"m {_DRIVING} {_DAILY}"),
            "max route length",
            made_of("range", also=f"{MOST} battery {_DISTANCE} in"),
        ),
        default=math.inf,
    ),
    Column(
        "max stops",
        "count",
        "The most stops in its route.",
        pattern=made_of(
            MOST,
            "stops stop drops orders jobs tasks visits deliveries customers",
            also=f"number no of {_DAILY}",
        ),
        default=math.inf,
    ),
    Column(
        "max trips",
        "count",
        "The most trips, with a reload between two. A heading with reloads counts those.",
        pattern=made_of(
            "trips trip runs rounds reloads", also=f"{MOST} allowed number of {_DAILY}"
        ),
    ),
    Column(
        "reloads at",
        "list",
        "The depots at which it can reload, or yes for its own. By default it makes one trip.",
        pattern=either(
            made_of("reload reloads reloading", also="can may allowed at depot depots"),
            "(multi|multiple|second) ?trips?",
        ),
    ),
]
_TRAVEL = [
    Column(
        "speed factor",
        "amount",
        "Its speed as a multiple of the usual one, such as 0.8 for a slow vehicle.",
        ("speed multiplier", "relative speed"),
        default=1,
    ),
    Column(
        "speed",
        "amount",
        "Units of distance per hour, where no matrix gives its times.",
        pattern=made_of("speed km/h mph m/s", also="avg average in km mi per h"),
        instead_of=("minutes",),
    ),
    Column(
        "profile",
        "text",
        "A word in the titles of its own matrices, such as bike. By default it is its kind.",
        ("matrix", "routing profile", "mode"),
    ),
]

VEHICLES = Layout(
    "vehicles",
    "A row for each vehicle, or for each kind of vehicle. A further table called vehicle types, "
    "drivers or shifts can have some of the columns, beside one that it shares with this.",
    [
        *_IDENTITY,
        Column(
            "capacity",
            "amount",
            "The most that it carries of the load that the heading names, as in capacity (kg).",
            ("max load", "max weight", "max volume", "max kg"),
            pattern=made_of(
                f"{CAPACITY} {LOAD}",
                also=f"{MOST} vehicle carrying tank space {AROUND_LOAD}",
            ),
            unit="load",
            repeats=True,
            default=math.inf,
        ),
        dataclasses.replace(SKILLS, help="What it has, of the skills that orders need."),
        *BREAK_COLUMNS,
        *_SHIFTS,
        *_ENDS,
        *_COSTS,
        *_LIMITS,
        *_TRAVEL,
    ],
    [("vehicle",), ("kind",), ("count",), ("capacity",)],
    synonyms=("fleet", "vans", "trucks", "lorries", "vehicle types", "drivers"),
)

FURTHER_VEHICLE_TITLES = ("vehicle types", "types", "kinds", "classes", "drivers", "shifts")
"""The tables whose rows add columns to the vehicles that they name, or that name them."""
