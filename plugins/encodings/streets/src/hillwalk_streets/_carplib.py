"""Readers for the formats of the published instances: CARPLIB, and mixed general routing."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path

from hillwalk import InputError, Numbers, note_unread, quote, suggest
from hillwalk_streets._streets import Link, Streets

CARPLIB = re.compile(r"^[^\S\n]*+LISTA_ARISTAS_(NO)?REQ", re.MULTILINE)
MIXED = re.compile(r"^[^\S\n]*+#Required [NEA]\s*:", re.MULTILINE)
_EDGE = re.compile(r"\(\s*(\d+)\s*,\s*(\d+)\s*\)\s*coste\s+(\S+)(?:\s+demanda\s+(\S+)|\s+(\S+))?")
_ROW = re.compile(r"(Nr)?[NEA]\d+")
_KEY = re.compile(r"(#?[A-Za-z][\w ]*+)\s*+:\s*+(.*)")
# The keys that only name an instance or summarize its lists. They are not reported as unread.
_DESCRIPTIVE = (
    *("NOMBRE", "COMENTARIO", "VERTICES", "COSTE_TOTAL_REQ"),
    *("Name", "Optimal value", "#Nodes"),
)
_MOST_KEYS = 500
_LISTS = ("LISTA_ARISTAS_REQ", "LISTA_ARISTAS_NOREQ")
# For each section of a mixed file: how many numbers a row has, whether its links are required, and
# whether they are one-way.
_SECTIONS = {
    "ReN.": (2, True, True),
    "ReE.": (5, True, False),
    "EDGE": (3, False, False),
    "ReA.": (5, True, True),
    "ARC": (3, False, True),
}


class _File:
    """The lines of a file, and the ``KEY : value`` pairs among those read so far.

    ``keys`` maps each key to its value and line, and ``used`` has the keys that were asked for.
    """

    def __init__(self, text: str, path: Path) -> None:
        self.text = text
        self.path = path
        self.line = 0
        self.keys: dict[str, tuple[str, int]] = {}
        self.used: set[str] = set()

    def lines(self) -> Iterator[str]:
        """Yield each line that is neither blank nor a key, and record the keys on the way."""
        for self.line, text in enumerate(self.text.split("\n"), 1):  # noqa: B020
            if found := _KEY.fullmatch(text.strip()):
                self._add_key(found[1].rstrip(), found[2])
            elif text.strip():
                yield text.strip()

    def _add_key(self, key: str, value: str) -> None:
        if key in _LISTS and value:
            raise self.error(f"the edges on the lines below {key}", value)
        if key in self.keys and key not in _DESCRIPTIVE and self.keys[key][0] != value:
            message = f"{key} appears again with another value, after line {self.keys[key][1]}"
            raise InputError(message, self.path, self.line)
        if len(self.keys) == _MOST_KEYS:
            raise InputError(f"expected at most {_MOST_KEYS} keys", self.path, self.line)
        self.keys[key] = value, self.line

    def error(self, wanted: str, text: str) -> InputError:
        return InputError(f"expected {wanted}, got {quote(text)}", self.path, self.line)

    def amounts(self, words: list[str], line: int | None = None) -> list[float]:
        """Parse words as non-negative numbers. An error names ``line``, or the current line."""
        numbers = Numbers(" ".join(words), self.path, line or self.line)
        values = numbers.array(max(1, len(words)), "a cost, a demand or a count")
        numbers.require(values >= 0, "a number that is not negative")
        return list(map(float, values))

    def value(self, key: str) -> float | None:
        """Return the number under a key, or None if the key is absent, and mark the key as used."""
        self.used.add(key)
        if key not in self.keys:
            return None
        text, line = self.keys[key]
        value, *others = self.amounts(text.split(), line)
        if others:
            raise InputError(f"expected one number for {key}, got {quote(text)}", self.path, line)
        return value

    def require_count(self, key: str, count: int) -> None:
        """Raise InputError if the file states a count under ``key`` that differs from ``count``."""
        if self.value(key) not in (None, count):
            message = f"{key} is {self.keys[key][0]}, but the file lists {count}"
            raise InputError(message, self.path, self.keys[key][1])

    def streets(self, links: list[Link], depot: str, capacity: str, fleet: str) -> Streets:
        """Return the network of ``links``, and report the keys that were not used.

        ``depot``, ``capacity`` and ``fleet`` are the names of the keys that hold those facts.
        """
        node = self.value(depot)
        load = self.value(capacity)
        self._note_fleet(fleet, sum(link.demand for link in links if link.required), load)
        for key, (text, line) in self.keys.items():
            is_usual = (key, text) == ("TIPO_COSTES_ARISTAS", "EXPLICITOS")
            if text and not is_usual and key not in self.used and key not in _DESCRIPTIVE:
                why = suggest(key, self.used)
                note_unread(f"the key {quote(key)}", self.path, line, why=why)
        return Streets(links, depot=None if node is None else f"{node:.0f}", capacity=load)

    def _note_fleet(self, key: str, demand: float, capacity: float | None) -> None:
        """Report the size of the fleet as unread, unless it is -1 or just what the demand needs.

        Published files state one of those two values, and mean no limit by it.
        """
        self.used.add(key)
        text, line = self.keys.get(key, ("-1", 0))
        needed = math.ceil(demand / capacity) if capacity else 0
        if text not in ("-1", str(needed)):
            advice = "the fleet has no limit unless problem.vehicles sets one"
            if text.isdecimal() and float(text) < needed:
                why = f"the demand needs {needed} vehicles, and {advice}"
                note_unread(f"the key {quote(key)}", self.path, line, why=why)
            else:
                note_unread(f"the key {quote(key)} ({advice})", self.path, line)


def from_carplib(text: str, path: Path) -> Streets:
    """Read a CARPLIB file.

    An edge with two costs and no demand is windy: the second cost is that of the opposite
    direction.
    """
    file = _File(text, path)
    links = []
    for line in file.lines():
        found = _EDGE.fullmatch(line)
        if not found:
            raise file.error('an edge such as "( 1, 2) coste 13 demanda 1"', line)
        cost, demand, back = file.amounts([found[3], found[4] or "0", found[5] or found[3]])
        # An edge belongs to the list whose heading came last.
        required_at, others_at = (file.keys.get(each, ("", 0))[1] for each in _LISTS)
        required = others_at <= required_at
        start, end = (each.lstrip("0") or "0" for each in found.group(1, 2))
        links.append(Link(start, end, cost, back, required, demand))
    file.require_count("ARISTAS_REQ", sum(link.required for link in links))
    file.require_count("ARISTAS_NOREQ", sum(not link.required for link in links))
    return file.streets(links, "DEPOSITO", "CAPACIDAD", "VEHICULOS")


def from_mixed(text: str, path: Path) -> Streets:
    """Read a mixed general routing file, which has required nodes, edges and arcs.

    A required node becomes a loop of cost 0. Service costs are left out.
    """
    first, *others = re.split(r"(?<=\n)(?=Name\s*:)", text)
    # One published file contains the same instance twice.
    if all(each.split() == first.split() for each in others):
        text = first
    file = _File(text, path)
    links = []
    section = None
    counts = dict.fromkeys(_SECTIONS, 0)
    for line in file.lines():
        name, *words = line.split()
        if name in _SECTIONS:
            section = name
        elif section and _ROW.fullmatch(name) and len(words) == _SECTIONS[section][0]:
            _, required, one_way = _SECTIONS[section]
            if section == "ReN.":
                words = [name[1:], name[1:], "0", words[0]]
            start, end, cost, demand = file.amounts([*words, "0"])[:4]
            back = math.inf if one_way else cost
            links.append(Link(f"{start:.0f}", f"{end:.0f}", cost, back, required, demand, name))
            counts[section] += 1
        elif not line.lower().startswith("the data"):  # a closing remark
            raise file.error("a node, an edge or an arc under its heading", line)
    for kind in "NEA":
        file.require_count(f"#Required {kind}", counts[f"Re{kind}."])
    file.require_count("#Edges", counts["ReE."] + counts["EDGE"])
    file.require_count("#Arcs", counts["ReA."] + counts["ARC"])
    return file.streets(links, "Depot Node", "Capacity", "#Vehicles")
