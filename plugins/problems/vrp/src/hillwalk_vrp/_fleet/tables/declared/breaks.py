"""The columns of a break, and the table of breaks."""

from __future__ import annotations

import dataclasses

from hillwalk_tables import Column, Layout
from hillwalk_vrp._fleet.tables.declared.words import (
    CLOSES,
    ID,
    NTH,
    OPENS,
    TIME,
    VEHICLE,
    either,
    made_of,
)

_BREAK = "break breaks lunch meal rest"

BREAK_COLUMNS = [
    Column(
        "break window",
        "windows",
        "The times between which the break lies.",
        pattern=made_of(_BREAK, also=f"window between {TIME} {NTH}"),
        repeats=True,
        instead_of=("break from", "break to"),
    ),
    Column(
        "break from",
        "time",
        "The earliest start of a break. Those of further breaks are break 2 from and so on.",
        ("lunch from",),
        pattern=either(
            made_of(_BREAK, "earliest", also=f"start window {TIME} {NTH}"),
            made_of(
                _BREAK, "from start starts begin open opens after", also=f"window {TIME} {NTH}"
            ),
        ),
        repeats=True,
    ),
    Column(
        "break to",
        "time",
        "The time by which the break is over. Under a heading with latest, its latest start.",
        ("lunch to",),
        pattern=made_of(_BREAK, CLOSES, also=f"start window {TIME} {NTH}"),
        repeats=True,
    ),
    Column(
        "break duration",
        "duration",
        "How long the break lasts. By default it fills its window.",
        ("lunch minutes",),
        pattern=made_of(_BREAK, also=f"duration length {TIME} {NTH}"),
        repeats=True,
    ),
]

_IN_A_BREAK = f"window {_BREAK} {TIME}"
_PATTERNS = {
    "break window": made_of(f"between {_IN_A_BREAK}"),
    "break from": either(
        made_of("earliest", also=f"start {_IN_A_BREAK}"), made_of(OPENS, also=_IN_A_BREAK)
    ),
    "break to": made_of(CLOSES, also=f"start {_IN_A_BREAK}"),
    "break duration": made_of("duration length min", also=_IN_A_BREAK),
}
BREAKS = Layout(
    "breaks",
    "A row for each break.",
    [
        Column(
            "vehicles",
            "list",
            "The vehicles, or kinds of vehicles, that take it. A blank means all.",
            ("vehicle", "kind", "class", "driver", "applies to"),
            pattern=made_of(VEHICLE, also=f"type class {ID}"),
        ),
        Column("name", "remark", "What the run sheet calls it.", ("break", "break name")),
        *(dataclasses.replace(x, pattern=_PATTERNS[x.name]) for x in BREAK_COLUMNS),
    ],
    [("break from",), ("break window",), ("break duration",)],
    synonyms=("lunch", "rests"),
    instead_of=("break from", "break window"),
)
