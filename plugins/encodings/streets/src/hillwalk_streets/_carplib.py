"""The formats of the published instances: CARPLIB's, and that of mixed general routing."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path

from hillwalk import InputError, Numbers, quote
from hillwalk_streets._streets import Link, Streets

CARPLIB = re.compile(r"^\s*LISTA_ARISTAS_(NO)?REQ", re.MULTILINE)
MIXED = re.compile(r"^\s*#Required [NEA]\s*:", re.MULTILINE)
_EDGE = re.compile(r"\(\s*(\d+)\s*,\s*(\d+)\s*\)\s*coste\s+(\S+)(?:\s+demanda\s+(\S+)|\s+(\S+))?")
_ROW = re.compile(r"(Nr)?[NEA]\d+")
_KEY = re.compile(r"(#?[A-Za-z][A-Za-z_ ]*?)\s*:\s*(.*)")
# By the heading in a mixed file: the numbers in a row, whether it is required, and whether one-way.
_SECTIONS = {
    "ReN.": (2, True, True),
    "ReE.": (5, True, False),
    "EDGE": (3, False, False),
    "ReA.": (5, True, True),
    "ARC": (3, False, True),
}


class _File:
    """The lines of a file, and the ``KEY : value`` pairs among those read so far."""

    def __init__(self, text: str, path: Path) -> None:
        self.text, self.path, self.line = text, path, 0
        self.keys: dict[str, tuple[str, int]] = {}

    def lines(self) -> Iterator[str]:
        """Give the lines that are neither blank nor such a pair."""
        for self.line, text in enumerate(self.text.split("\n"), 1):  # noqa: B020
            if found := _KEY.fullmatch(text.strip()):
                self.keys[found[1]] = found[2], self.line
            elif text.strip():
                yield text.strip()

    def error(self, wanted: str, text: str) -> InputError:
        return InputError(f"expected {wanted}, got {quote(text)}", self.path, self.line)

    def amounts(self, words: list[str], line: int | None = None) -> list[float]:
        numbers = Numbers(" ".join(words), self.path, line or self.line)
        values = numbers.array(max(1, len(words)), "a cost, a demand or a count")
        numbers.require(values >= 0, "a number that is not negative")
        return list(map(float, values))

    def value(self, key: str) -> float | None:
        if key not in self.keys:
            return None
        text, line = self.keys[key]
        return self.amounts(text.split(), line)[0]

    def require_count(self, key: str, count: int) -> None:
        if self.value(key) not in (None, count):
            message = f"{key} is {self.keys[key][0]}, but the file lists {count}"
            raise InputError(message, self.path, self.keys[key][1])

    def streets(self, links: list[Link], depot: str, capacity: str) -> Streets:
        node = self.value(depot)
        return Streets(
            links, depot=None if node is None else f"{node:.0f}", capacity=self.value(capacity)
        )


def from_carplib(text: str, path: Path) -> Streets:
    """An edge with two costs and no demand is windy: the second cost is that of the way back."""
    file, links = _File(text, path), []
    for line in file.lines():
        found = _EDGE.fullmatch(line)
        if not found:
            raise file.error('an edge such as "( 1, 2) coste 13 demanda 1"', line)
        cost, demand, back = file.amounts([found[3], found[4] or "0", found[5] or found[3]])
        required = "LISTA_ARISTAS_NOREQ" not in file.keys
        start, end = (each.lstrip("0") or "0" for each in found.group(1, 2))
        links.append(Link(start, end, cost, back, required, demand))
    file.require_count("ARISTAS_REQ", sum(link.required for link in links))
    file.require_count("ARISTAS_NOREQ", sum(not link.required for link in links))
    return file.streets(links, "DEPOSITO", "CAPACIDAD")


def from_mixed(text: str, path: Path) -> Streets:
    """A required node becomes a loop that costs nothing. Service costs are left out."""
    first, *others = re.split(r"(?<=\n)(?=Name\s*:)", text)
    if all(each.split() == first.split() for each in others):  # a published file has itself twice
        text = first
    file, links, section = _File(text, path), [], None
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
    return file.streets(links, "Depot Node", "Capacity")
