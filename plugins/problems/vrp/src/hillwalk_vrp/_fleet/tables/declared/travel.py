"""The tables of travel."""

from __future__ import annotations

from hillwalk_places import LEGS
from hillwalk_tables import Column, Layout
from hillwalk_vrp._fleet.tables.declared.words import COST, ID, SITE, TIME, made_of

_ROAD = "road driving drive travel leg in"
_GRID = (
    "from each row's place to each column's. A blank means no road, and one triangle is enough. "
    "Its title or its corner can state the unit, and a further word in its title names a profile."
)
_INSTEAD = ("x", "latitude")

TIMES = Layout(
    "minutes",
    f"A square matrix of the times {_GRID}",
    synonyms=("times", "durations", "travel times", "seconds"),
    instead_of=_INSTEAD,
)
LENGTHS = Layout(
    "distances",
    f"A square matrix of the distances {_GRID}",
    synonyms=("km", "miles", "meters"),
    instead_of=_INSTEAD,
)
LEG_LIST = Layout(
    "legs",
    LEGS.help,
    [
        Column(
            "origin",
            "text",
            "Where the leg starts.",
            ("from", "source", "start"),
            pattern=made_of("origin from source start", also=f"{SITE} {ID}"),
        ),
        Column(
            "destination",
            "text",
            "Where it ends.",
            ("to", "target", "end"),
            pattern=made_of("destination dest to target end", also=f"{SITE} {ID}"),
        ),
        Column(
            "distance",
            "number",
            "Its length. A blank means no road.",
            ("length", "km", "miles", "meters"),
            pattern=made_of("distance dist length km mi m", also=_ROAD),
        ),
        Column(
            "time",
            "number",
            "Its driving time, in minutes unless the heading says otherwise.",
            ("duration", "minutes", "seconds"),
            pattern=made_of("time duration min s h", also=f"{_ROAD} {TIME}"),
        ),
        Column(
            "toll",
            "number",
            "A further cost of driving it. If there is no distance or time, it stands for those.",
            ("cost",),
            pattern=made_of("toll tolls", also=COST),
            default=0,
        ),
    ],
    [("origin", "destination", name) for name in ("distance", "time", "toll")],
    synonyms=("matrix", "travel", "roads"),
    instead_of=_INSTEAD,
)
