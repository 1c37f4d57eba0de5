"""The tables of places that an instance can have."""

from __future__ import annotations

import dataclasses
import math

from hillwalk_tables import POINT, Column, Layout

_OF_SITES = (
    Column(
        "opening",
        "amount",
        "What a site costs to open.",
        ("opening cost",),
        unit="money",
        default=0,
    ),
    Column(
        "running",
        "amount",
        "What it costs in each period.",
        ("running cost",),
        unit="money",
        default=0,
    ),
    Column(
        "closing",
        "amount",
        "What it costs to close.",
        ("closing cost",),
        unit="money",
        default=0,
    ),
    Column(
        "reopening",
        "amount",
        "What it costs to open again; by default as the first time.",
        ("reopening cost",),
        unit="money",
    ),
    Column(
        "capacity",
        "amount",
        "The most that it serves in a period.",
        unit="demand",
        default=math.inf,
    ),
    Column(
        "minimum", "amount", "The least that it serves while it runs.", unit="demand", default=0
    ),
    Column(
        "level",
        "amount",
        "Its level; the lowest serves clients, and each other the one below.",
        default=1,
    ),
    Column(
        "must be",
        "choice",
        "Whether it must be open, or closed, in all periods. A blank is a candidate.",
        ("must stay",),
        choices=("open", "closed", "candidate"),
    ),
)
_MAX_DISTANCE = Column(
    "max distance",
    "amount",
    "How far from a customer its site may be; by default problem.max_distance.",
    ("maximum distance", "farthest distance", "farthest", "distance limit"),
    default=math.inf,
)
_DEMAND = Column(
    "demand",
    "amount",
    "A customer's demand, or 1 for all without this column. For several periods, give each a "
    "column with the word demand in its heading.",
    ("demand", "quantity", "volume", "weight", "population"),
    unit="demand",
    default=0,
    instead_of=("period",),
)
_NAMED_POINTS = [("name", "x", "y"), ("name", "longitude", "latitude")]
_ANY_NAME = ("place", "city", "town", "location", "id", "code")

# In a table with a kind, these headings have always been a user's own columns.
_FURTHER_HEADINGS = {"running": ("fixed cost", "operating cost", "cost"), "must be": ("status",)}
_OF_SITES_ALONE = [
    dataclasses.replace(column, if_fitting=_FURTHER_HEADINGS.get(column.name, ()))
    for column in _OF_SITES
]

PLACES = Layout(
    "places",
    "A row for each site and each client, with a client's demand in each period, or else 1. If "
    "some headings have the word demand, only those are periods.",
    [
        Column(
            "kind", "choice", "What the row is.", ("type",), choices=("site", "client", "customer")
        ),
        Column("name", "name", "Its name.", ("id",)),
        *POINT,
        *_OF_SITES,
        _MAX_DISTANCE,
    ],
    [("kind", *names) for names in _NAMED_POINTS],
    others="period",
)
TOWNS = Layout(
    "places",
    "With problem.site_count or problem.max_sites, a table without a kind has a row for each "
    "customer, and each is a candidate site too.",
    [
        Column("name", "name", "Its name.", ("name", "customer", "site", *_ANY_NAME)),
        *POINT,
        _DEMAND,
        _MAX_DISTANCE,
        *(column for column in _OF_SITES_ALONE if column.name != "level"),
    ],
    _NAMED_POINTS,
    others="period",
)
SITES = Layout(
    "sites",
    "A row for each site. With the table customers, it takes the place of the table places.",
    [
        Column(
            "name",
            "name",
            "Its name.",
            ("name", "site", "facility", "warehouse", "depot", "candidate", *_ANY_NAME),
        ),
        *POINT,
        *_OF_SITES_ALONE,
    ],
    _NAMED_POINTS,
    synonyms=("facilities", "warehouses", "depots", "candidates", "candidate sites"),
    instead_of=("places",),
)
CUSTOMERS = Layout(
    "customers",
    "A row for each customer, beside the table sites.",
    [
        Column("name", "name", "Its name.", ("name", "customer", "client", *_ANY_NAME)),
        *POINT,
        _DEMAND,
        _MAX_DISTANCE,
    ],
    _NAMED_POINTS,
    others="period",
    synonyms=("clients", "demand", "demand points"),
    instead_of=("places",),
)
