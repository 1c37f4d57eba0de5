"""The declared tables: that of the links, and the three forms of a table of turns."""

from __future__ import annotations

from hillwalk_tables import Column, Layout

PLANE = ("x1", "y1", "x2", "y2")
GLOBE = ("lon1", "lat1", "lon2", "lat2")

_FROM = ("start", "source", "tail", "from node", "u", "node1")
_TO = ("end", "target", "head", "to node", "v", "node2")
_VIA = Column("via", "text", "The junction of the turn.", ("at", "node", "junction"))
_PENALTY = Column("penalty", "text", "What the turn costs, or the word banned.", ("cost",))
_TURN_NAMES = ("restrictions", "turn restrictions")


def _coordinate(name: str, what: str) -> Column:
    """Declare the column for one coordinate of a link's start or end, such as ``x1``."""
    axis = name[:-1]
    is_start = name.endswith("1")
    ends = ("from", "start") if is_start else ("to", "end")
    about = f"The {what} of the link's {ends[1]}."
    unit = "position" if name in PLANE else ""
    synonyms = [f"{end} {axis}" for end in ends]
    instead_of = GLOBE if name in PLANE else ()
    return Column(name, "number", about, synonyms, unit=unit, instead_of=instead_of)


LINKS = Layout(
    "links",
    "A row for each street between two junctions.",
    [
        Column("from", "text", "The junction at which the link starts.", _FROM),
        Column("to", "text", "The junction at which it ends.", _TO),
        Column(
            "cost",
            "number",
            "What it costs to drive the link.",
            ("length", "distance", "time", "minutes", "meters", "metres", "weight", "travel time"),
            unit="cost",
        ),
        Column(
            "back",
            "number",
            "The cost from end to start, if it differs. A negative cost or inf closes a direction.",
            ("back cost", "reverse cost", "cost back"),
            unit="cost",
        ),
        Column(
            "directed",
            "flag",
            "Whether the link is one-way. With -1 it leads from its end to its start.",
            ("oneway", "arc"),
        ),
        Column(
            "required",
            "flag",
            "Whether the link must be served. Without this column, the links with a demand must, "
            "or all links if there is no column of demands either.",
            ("serve", "service"),
        ),
        Column(
            "demand",
            "amount",
            "The load that serving the link adds to a vehicle.",
            ("load", "quantity"),
            unit="load",
            default=0,
        ),
        Column("name", "remark", "The street's name.", ("street", "link", "id", "street name")),
        Column(
            "id",
            "name",
            "An id by which a table of turns can refer to the link.",
            ("gid", "edge id"),
        ),
        *map(_coordinate, PLANE, ("x", "y") * 2),
        *map(_coordinate, GLOBE, ("longitude", "latitude") * 2),
        Column(
            "geometry",
            "remark",
            "The link's line as WKT or hexadecimal WKB, for a table without the ends' coordinates.",
            ("the_geom", "geom", "wkt"),
            instead_of=(*PLANE, *GLOBE),
        ),
    ],
    [("from", "to", "cost")],
    synonyms=("streets", "edges", "ways"),
)

TURNS_BY_JUNCTION = Layout(
    "turns",
    "A row for each turn with a penalty or a ban, given by three junctions.",
    [
        Column("from", "text", "The junction before the turn.", _FROM),
        _VIA,
        Column("to", "text", "The junction after it.", _TO),
        _PENALTY,
    ],
    [("from", "via", "to", "penalty")],
    synonyms=_TURN_NAMES,
)
TURNS_BY_LINK = Layout(
    "turns",
    "A row for each turn, given by its links, which tells parallel links apart.",
    [
        Column(
            "in",
            "text",
            "The link before the turn: its name or id, or without a name its number from 1.",
            ("link in", "from link"),
        ),
        _VIA,
        Column("out", "text", "The link after it.", ("link out", "to link")),
        _PENALTY,
    ],
    [("in", "via", "out", "penalty")],
    synonyms=_TURN_NAMES,
)
RESTRICTIONS = Layout(
    "turns",
    "A row for each of pgRouting's restrictions. Only those of two links are applied.",
    [
        Column("path", "list", "The ids of the links in their order, such as {4,7}."),
        Column("target_id", "text", "In the older form, the id of the last link."),
        Column("via_path", "list", "The ids of the links before that one."),
        Column("from_edge", "text", "The id of the first link, if it has a column of its own."),
        Column("penalty", "text", _PENALTY.help, ("cost", "to_cost")),
    ],
    [
        ("path", "penalty"),
        ("target_id", "via_path", "penalty"),
        ("target_id", "from_edge", "penalty"),
    ],
    synonyms=_TURN_NAMES,
)

LAYOUTS = (LINKS, TURNS_BY_JUNCTION, TURNS_BY_LINK, RESTRICTIONS)
