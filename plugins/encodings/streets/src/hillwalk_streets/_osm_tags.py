"""What OpenStreetMap's tags allow a car or a pedestrian to do.

The most specific key decides. The lists of values follow the OpenStreetMap wiki and OSRM's
profiles, with one exception: ``destination`` and ``delivery`` are open, since a vehicle that serves
a street has a reason to be there.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

Tags: TypeAlias = Mapping[str, str]

_OPEN = {
    *("yes", "permissive", "designated", "official", "public", "discouraged", "use_sidepath"),
    *("destination", "delivery", "customers", "motorcar", "motor_vehicle", "vehicle"),
}
_CLOSED = {
    *("no", "private", "permit", "restricted", "residents", "military", "emergency"),
    *("agricultural", "forestry", "psv", "bus", "taxi"),
}
_FORWARD = ("yes", "true", "1")
_BACKWARD = ("-1", "reverse")
_TWO_WAY = ("no", "false", "0", "alternating")
_CARS_PASS = {
    *("no", "entrance", "arch", "cattle_grid", "border_control", "checkpoint", "toll_booth"),
    *("sally_port", "height_restrictor", "gate", "lift_gate", "swing_gate", "sliding_gate"),
    *("bump_gate", "hampshire_gate", "sliding_beam"),
}
_STOPS_WALKERS = {"yes", "wall", "fence", "hedge", "retaining_wall", "city_wall"}
# The size and weight of a large car, in meters and tonnes. A lower limit closes a way.
_CAR = {"maxheight": 2.0, "maxwidth": 1.9, "maxlength": 4.8, "maxweight": 2.0}
_METRIC = re.compile(r"(\d{1,4}(?:\.\d{1,9})?) ?[mt]?")
_FOR_TRUCKS = (*_CAR, "maxaxleload", "maxweightrating", "hgv", "goods", "hazmat")
_TURNS = ("left_turn", "right_turn", "u_turn", "straight_on")
_RESTRICTIONS = {f"{x}_{y}" for x in ("no", "only") for y in _TURNS} | {"no_entry", "no_exit"}
_HOURS = ("day_on", "day_off", "hour_on", "hour_off")


class Unapplied(NamedTuple):
    """A tag that is not applied as it stands, to be reported to the user.

    ``why`` gives the reason. It is empty if the tag could not keep this traveler out anyway.
    """

    key: str
    why: str = ""


class Traveler:
    """A car or a pedestrian, which interprets the tags of ways, nodes and relations.

    ``modes`` has its transport modes in OpenStreetMap's access hierarchy, the most specific first.
    """

    def __init__(self, on_foot: bool) -> None:
        self.on_foot = on_foot
        self.modes = ("foot",) if on_foot else ("motorcar", "motor_vehicle", "vehicle")
        self._own_keys = [key for mode in self.modes for key in (mode, f"access:{mode}")]
        self._access_keys = [*self._own_keys, "access"]
        # Without a mode, `oneway` and `restriction` apply only to vehicles.
        self._oneway_keys, self._restriction_keys = (
            [f"{stem}:{mode}" for mode in self.modes] + [stem] * (not on_foot)
            for stem in ("oneway", "restriction")
        )
        self._directed_keys = {
            direction: [each for key in self._access_keys for each in (f"{key}:{direction}", key)]
            for direction in ("forward", "backward")
        }
        self._rule_keys = {*self._directed_keys["forward"], *self._directed_keys["backward"]}

    def has_explicit_access(self, tags: Tags) -> bool:
        """Return whether a tag for one of this traveler's own modes opens a way."""
        return bool(_access(tags, self._own_keys))

    def directions(self, tags: Tags) -> tuple[bool, bool]:
        """Return whether a way is open in the order of its nodes, and against that order."""
        if self._is_blocked(tags):
            return False, False
        oneway = self._oneway(tags)
        if oneway == "reversible":
            return False, False
        forward, backward = (
            _access(tags, self._directed_keys[each]) is not False
            for each in ("forward", "backward")
        )
        return forward and oneway not in _BACKWARD, backward and oneway not in _FORWARD

    def _is_blocked(self, tags: Tags) -> bool:
        """Return whether a way is closed for another reason than its access or one-way tags."""
        for_emergencies = tags.get("service") == "emergency_access" and not self.on_foot
        return (
            tags.get("area") == "yes"
            or tags.get("impassable") == "yes"
            or tags.get("status") == "impassable"
            or (for_emergencies and not self.has_explicit_access(tags))
            or self._excludes_a_car(tags)
        )

    def _excludes_a_car(self, tags: Tags) -> bool:
        """Return whether the traveler is a car that exceeds a limit on size or weight."""
        limits = ((_METRIC.fullmatch(tags[key]), _CAR[key]) for key in _CAR if key in tags)
        return not self.on_foot and any(x and 0 < float(x[1]) < size for x, size in limits)

    def _oneway(self, tags: Tags) -> str:
        """Return the most specific known one-way value, or else the one that is implied."""
        is_implied = tags.get("junction") in ("roundabout", "circular") or (
            tags.get("highway") == "motorway"
        )
        known = (*_FORWARD, *_BACKWARD, *_TWO_WAY, "reversible")
        stated = (tags[key] for key in self._oneway_keys if tags.get(key) in known)
        return next(stated, "yes" if is_implied and not self.on_foot else "no")

    def passes(self, tags: Tags) -> bool:
        """Return whether this traveler can pass a node, which may be a barrier."""
        if self._excludes_a_car(tags) or tags.get("locked") == "yes":
            return False
        barrier = tags.get("barrier", "no")
        if (access := _access(tags, self._access_keys)) is not None:
            return access
        if self.on_foot:
            return barrier not in _STOPS_WALKERS
        is_low = tags.get("kerb") in ("lowered", "flush") or tags.get("highway") == "crossing"
        return (
            barrier in _CARS_PASS
            or (barrier == "bollard" and tags.get("bollard") == "rising")
            or (barrier == "kerb" and is_low)
        )

    def restriction(self, tags: Tags) -> str:
        """Return a relation's ``no_`` or ``only_`` value if it binds this traveler, or else ""."""
        key = self._restriction_key(tags)
        return tags[key] if key and tags[key] in _RESTRICTIONS else ""

    def _restriction_key(self, tags: Tags) -> str:
        keys = self._keys_of_relation(tags)
        return next((key for key in keys if key in tags), "")

    def _keys_of_relation(self, tags: Tags) -> list[str]:
        """Return the keys under which a relation could bind this traveler, most specific first."""
        mode = tags.get("type", "").partition(":")[2]
        if mode not in ("", "conditional", *self.modes):
            return []
        if set(self.modes) & set(_values(tags.get("except", ""))):
            return []
        return self._restriction_keys + ["restriction"] * (mode == "foot")

    def unapplied_tags(self, tags: Tags) -> Iterator[Unapplied]:
        """Yield the tags of a way or a node that may matter to a route but are not applied."""
        for key, value in tags.items():
            stem = key.removesuffix(":conditional")
            is_oneway = stem in self._oneway_keys
            if stem != key and (is_oneway or stem in self._rule_keys):
                yield Unapplied(key, "a walk has no time of day, so only the plain tags hold")
            elif is_oneway and value == "reversible":
                yield Unapplied(
                    f"{key}={value}", "the direction changes, so such a way is not used"
                )
            elif (is_oneway and value not in (*_FORWARD, *_BACKWARD, *_TWO_WAY)) or (
                key in self._rule_keys and value != "unknown" and _access(tags, [key]) is None
            ):
                yield Unapplied(f"{key}={value}", "the value is unknown, so the tag has no effect")
            elif not self.on_foot and key.partition(":")[0] in _FOR_TRUCKS:
                yield Unapplied(f"{key.partition(':')[0]} for a vehicle larger than a car")
            elif key == "smoothness" and value == "impassable" and not self.on_foot:
                yield Unapplied(f"{key}={value}")

    def unapplied_in_restriction(self, tags: Tags) -> Iterator[Unapplied]:
        """Yield the tags of a relation that may bind this traveler but are not applied."""
        for key in self._keys_of_relation(tags):
            if f"{key}:conditional" in tags:
                why = "a walk has no time of day, so only the plain tags hold"
                yield Unapplied(f"{key}:conditional", why)
        key = self._restriction_key(tags)
        if self.restriction(tags):
            for hours in (each for each in _HOURS if each in tags):
                yield Unapplied(hours, "a walk has no time of day, so the restriction always holds")
        elif key and tags[key] != "none" and not tags[key].endswith("_on_red"):
            yield Unapplied(f"{key}={tags[key]}", "the value is unknown, so the turn is allowed")


def _values(text: str) -> list[str]:
    return [each.strip() for each in text.replace(",", ";").split(";")]


def _access(tags: Tags, keys: list[str]) -> bool | None:
    """Return whether the first of ``keys`` with a known value grants access, or else None."""
    for values in (_values(tags[key]) for key in keys if key in tags):
        if not _OPEN.isdisjoint(values):
            return True
        if not _CLOSED.isdisjoint(values):
            return False
    return None
