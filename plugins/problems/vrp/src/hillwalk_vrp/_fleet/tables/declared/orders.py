"""The table of orders, and those of the places and the depots."""

from __future__ import annotations

import dataclasses

from hillwalk_tables import Column, Layout
from hillwalk_vrp._fleet.tables.declared import stops
from hillwalk_vrp._fleet.tables.declared.words import (
    AROUND_LOAD,
    CAPACITY,
    COST,
    DROP,
    ID,
    LOAD,
    MOST,
    PICK,
    TIME,
    VEHICLE,
    either,
    made_of,
)

_NEEDS = "required requires requirement requirements needs needed"
_ALLOWED = "allowed permitted eligible compatible"
_KINDS = "type types class classes kind kinds"
_LOCATED = [("x", "y"), ("latitude", "longitude"), ("coordinates",)]

SKILLS = Column(
    "skills",
    "list",
    "What its vehicle must have. A column of yes or no that the vehicles have too, such as "
    "chilled, is one skill.",
    ("skill", "requires", "requirements", "needs", "equipment", "features", "capabilities"),
    pattern=either(
        made_of("skill skills equipment qualifications", also=rf"{_NEEDS} vehicle driver \d"),
        made_of("requirements", also="vehicle special"),
    ),
    repeats=True,
)
_SUITABILITY = [
    SKILLS,
    Column(
        "allowed vehicles",
        "list",
        "The only vehicles, or kinds of vehicles, that can serve it.",
        ("vehicle", "vehicles", "vehicle type"),
        pattern=either(
            made_of(
                VEHICLE,
                also=f"{_ALLOWED} {_KINDS} only assigned preassigned fixed restriction id {_NEEDS}",
            ),
            made_of(_ALLOWED, also=f"on for {_KINDS}"),
        ),
    ),
    Column(
        "barred vehicles",
        "list",
        "The vehicles, or kinds of vehicles, that cannot serve it.",
        pattern=made_of(VEHICLE, "barred excluded forbidden banned not", also="allowed type types"),
        instead_of=("allowed vehicles",),
    ),
]
_FLEET = [
    Column(
        "capacity",
        "amount",
        "The most that a vehicle carries. Give it in any row, or in each depot's own.",
        ("vehicle capacity",),
        pattern=either(
            made_of(CAPACITY, also=f"{MOST} {VEHICLE} {LOAD} {AROUND_LOAD}"), "max load"
        ),
        unit="load",
        repeats=True,
    ),
    Column(
        "vehicles",
        "count",
        "The number of vehicles at a depot, given in the same way. By default there are enough.",
        ("fleet", "fleet size", "trucks", "vans"),
    ),
    Column(
        "speed",
        "amount",
        "Units of distance per hour, or km/h with latitude and longitude, given in the same way.",
        ("speed kmh", "average speed"),
    ),
]
_ORDERS = [
    Column(
        "order",
        "name",
        "The order's name. By default it is that of its place.",
        ("order id", "order no", "job", "task", "consignment", "reference", "id", "code", "no"),
        pattern=either(
            made_of(
                "order job task consignment booking docket waybill ticket", also=f"sales work {ID}"
            ),
            made_of("delivery drop invoice so po load tracking", ID),
            "ref|number|nr",
        ),
    ),
    *stops.WHERE,
    Column(
        "type",
        "text",
        "One of delivery, pickup, both, backhaul (a pickup that follows all deliveries of its "
        "trip), or depot for a depot's row. A blank means delivery.",
        ("order type", "stop type", "job type", "kind", "role", "activity", "action", "direction"),
        pattern=either(
            made_of(f"{PICK} col p", f"{DROP} del d", also="or type"), "operation|task type"
        ),
    ),
    Column(
        "demand",
        "amount",
        "The load that is delivered, or picked up if the type says so. Its heading names the kind "
        "of load and the unit, as in weight (kg), and those are matched with the capacities.",
        ("quantity", "qty", "load", "amount", "weight", "volume", "pallets", "units", "parcels"),
        pattern=either(
            made_of(LOAD, also=f"order gross net to out {DROP} {AROUND_LOAD}"),
            r"(delivery|deliveries|deliver)( \d)?",
        ),
        unit="load",
        repeats=True,
        default=0,
    ),
    Column(
        "pickup load",
        "amount",
        "The load that is taken back to the depot, as in pickup (kg).",
        pattern=either(
            made_of(f"{PICK} return returns backhaul back", LOAD, also=f"to {AROUND_LOAD}"),
            r"(pickups?|collect(ions?)?|returns|backhaul|empties)( \d)?",
        ),
        unit="load",
        repeats=True,
        default=0,
    ),
    Column(
        "is pickup",
        "flag",
        "A yes makes the row's load a pickup.",
        pattern="(is )?(pickup|collection)",
        instead_of=("type",),
    ),
    *stops.WHEN,
    Column(
        "late cost",
        "amount",
        "The cost of each minute, or each hour if the heading says so, by which service starts "
        "after a window. A blank forbids that.",
        pattern=made_of(
            "late lateness tardiness delay", f"{COST} penalty fee fine", also="per of for if min h"
        ),
    ),
    *stops.HOW_LONG,
    Column(
        "release time",
        "time",
        "When its goods are ready to be loaded at the depot.",
        pattern=either(
            made_of("release released", also=f"from {TIME}"),
            made_of(
                "ready available",
                "goods stock depot load loading dispatch",
                also=f"to for from {TIME}",
            ),
            "available( from| at)?|earliest dispatch",
        ),
        default=0,
    ),
    *stops.PICKUP_TIMES,
    *stops.PICKUP_PLACE,
    stops.PLACE,
    Column(
        "shipment",
        "text",
        "For a shipment in two rows, a name that its pickup and its delivery share.",
        ("pair",),
        pattern=made_of("shipment pair link request", also=ID),
        instead_of=("pickup place",),
    ),
    Column(
        "depot",
        "text",
        "The depot whose vehicles must serve it. A yes marks the row as a depot's own.",
        ("is depot", "warehouse"),
        pattern=made_of("depot depots dc", also=f"ship from home assigned serving allowed {ID}"),
    ),
    Column(
        "optional",
        "flag",
        "Whether it may be left out.",
        ("can skip", "can wait"),
        pattern="is optional|skippable|(can|may) (be )?(skip|drop)(ped)?",
    ),
    Column(
        "is required",
        "flag",
        "Whether it must be served.",
        pattern="required|mandatory|must( (serve|deliver|go))?( today)?",
        default=1,
        instead_of=("optional",),
    ),
    Column(
        "skip cost",
        "amount",
        "The cost of leaving it out. Unless a column says otherwise, this makes it optional.",
        ("prize", "reward"),
        pattern=either(
            made_of("prize penalty", also=COST),
            made_of(
                "skip skipped skipping drop dropped unserved unassigned missed outsourcing out not",
                "penalty",
                also=f"if for of left served delivered {COST}",
            ),
            made_of(
                "skip skipped skipping dropped unserved unassigned missed outsourcing out not "
                "courier",
                COST,
                also="if for of to left leaving served delivered",
            ),
        ),
    ),
    Column(
        "priority",
        "text",
        "If orders must be left out, those with a higher number stay. It can also be low, normal, "
        "high or urgent, or a letter with A as the highest.",
        ("prio", "priority level", "urgency", "urgent", "importance"),
    ),
    Column(
        "alternatives",
        "text",
        "A name that some orders share, of which just one is served.",
        ("one of", "alternative", "alternative group", "either or", "group"),
        pattern=made_of("group set", "alt alternative exclusive choice option", also="mutually id"),
    ),
]

ORDERS = Layout(
    "orders",
    "A row for each order, beside a table of vehicles. Further tables of this form can be called "
    "deliveries, pickups, collections or shipments.",
    [*_ORDERS, *_SUITABILITY],
    [("order",), ("place",), *_LOCATED],
    synonyms=("deliveries", "jobs", "drops", "tasks", "shipments", "consignments", "stops"),
)
FURTHER_ORDERS = {"deliveries": "", "shipments": "", "pickups": "pickup", "collections": "pickup"}
"""The titles of further tables of orders, and the type of those of their rows that state none."""

ORDERS_ALONE = dataclasses.replace(
    ORDERS,
    help="A row for each order and each depot, with a fleet of identical vehicles.",
    columns=[*_FLEET, *_ORDERS],
)

_ID = Column("id", "name", "A further name for it.", ("code", "no", "number", "ref"))
PLACES = Layout(
    "places",
    "A row for each place that the other tables name, with what holds for all orders there.",
    [
        _ID,
        *stops.WHERE,
        *stops.WHEN,
        *stops.HOW_LONG,
        stops.PLACE,
        Column("type", "text", "The word depot marks a depot.", ("kind", "role")),
        *_SUITABILITY,
    ],
    [("place",), ("id",)],
    synonyms=("locations", "customers", "clients", "sites", "addresses", "stores", "stops"),
    instead_of=("x", "latitude"),
)

_HOURS = {
    "window": "Its opening hours, as in 6:00-18:00.",
    "ready": "When it opens. No loading starts before that.",
    "due": "When it closes. The routes that end there do so by then.",
}
DEPOTS = Layout(
    "depots",
    "A row for each depot.",
    [
        Column(
            "depot",
            "text",
            "The name by which other tables know the depot.",
            ("name", "warehouse", "hub", "base", "place", "location", "site", "address"),
            pattern=made_of("depot warehouse hub dc", also=ID),
            repeats=True,
        ),
        _ID,
        *stops.WHERE,
        *(dataclasses.replace(x, help=_HOURS[x.name]) for x in stops.WHEN),
        Column(
            "service",
            "duration",
            "The time to load for each trip.",
            ("loading", "loading time"),
            pattern=either(
                made_of(
                    "loading reloading reload service turnaround dock",
                    also=f"duration per trip {TIME}",
                ),
                made_of("load", "time min", also=f"to {TIME}"),
            ),
            default=0,
        ),
    ],
    [("depot",), ("id",), *_LOCATED],
    synonyms=("depot", "warehouses", "warehouse", "hubs", "bases"),
)
DEPOTS_WITH_FLEET = dataclasses.replace(
    DEPOTS,
    help="A row for each depot, with its identical vehicles, if there is no table of vehicles.",
    columns=[*DEPOTS.columns, *_FLEET],
)
