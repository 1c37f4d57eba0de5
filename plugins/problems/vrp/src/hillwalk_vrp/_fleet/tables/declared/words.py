"""The words of which dispatchers make their headings, as `heading_words` spells them."""

from __future__ import annotations

from hillwalk_tables import COORDINATES

DROP = "delivery deliveries deliver dropoff drop off destination dest consignee recipient receiver"
PICK = "pickup pickups collection collections collect origin sender shipper"
ID = "id no nr num number code ref reference name"
SITE = "place location site customer client address stop point"
NTH = r"\d st 2nd 3rd first second third alt alternative"
TIME = "time times in of at min h s"
MONEY = "eur usd gbp chf jpy cny inr cad aud sek nok dkk pln brl"
COST = f"cost costs rate price charge pay wage wages {MONEY}"
MOST = "max maximum limit"
VEHICLE = "vehicle vehicles van vans truck trucks lorry lorries"
OPENS = "earliest from open opens opening start starts begin after"
CLOSES = "latest to until till close closes closing end ends finish by before"

WEIGHT = "weight wt mass kg t lb g"
VOLUME = "volume vol cube cubic cuft m3 l gallons"
ANY_LOAD = "demand quantity qty load amount size units pieces items"
COUNTED = (
    "pallets parcels packages boxes cases cartons crates cages rollcages totes trays bags drums "
    "containers bins kegs colli ldm passengers seats"
)
LOAD = f"{WEIGHT} {VOLUME} {ANY_LOAD} {COUNTED}"
AROUND_LOAD = r"total in of no nr number count cu ft m roll spaces positions \d"
CAPACITY = "capacity cap payload"

# The words in the title of a table of travel.
TIMES = "time times duration durations min s"
LENGTHS = "distance distances dist km mi m"
TOLLS = "toll tolls"
TRAVEL = f"matrix matrices travel legs roads osrm od {TIMES} {LENGTHS} {TOLLS}"


def made_of(*needed: str, also: str = "") -> str:
    """Return the pattern of a heading that has a word of each needed set, and no unlisted word."""
    word = "|".join(" ".join([*needed, also]).split())
    tests = "".join(rf"(?=(.* )?({'|'.join(each.split())})( |$))" for each in needed)
    return f"{tests}({word})( ({word}))*"


def either(*patterns: str) -> str:
    return "|".join(f"({each})" for each in patterns)


def coordinate(name: str, owners: str) -> str:
    """Return the pattern of a coordinate's heading, with a word that says whose it is."""
    also = "coord coordinate degrees location in km m mi"
    return made_of(" ".join(COORDINATES[name]), owners, also=also)
