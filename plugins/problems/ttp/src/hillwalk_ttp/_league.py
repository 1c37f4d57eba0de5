"""Teams and their distances, from RobinX XML or a matrix."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from hillwalk import Array, InputError, as_numbers, quote, read_bytes

_MOST_TEAMS, _USUAL_LIMIT = 500, 3


class League(NamedTuple):
    """``limit`` is the longest run at home or away. ``repeats`` allows an immediate rematch."""

    names: list[str] | None
    distances: Array
    limit: int = _USUAL_LIMIT
    repeats: bool = False

    def checked(self) -> League:
        teams, distances = len(self.distances), self.distances.astype(float)
        if distances.shape != (teams, teams):
            raise InputError(f"expected a square matrix of distances, got shape {distances.shape}")
        if teams % 2 or not 4 <= teams <= _MOST_TEAMS:
            raise InputError(f"expected an even number of teams, 4 to {_MOST_TEAMS}, got {teams}")
        np.fill_diagonal(distances, 0)
        for pair in np.argwhere(~((distances >= 0) & (distances <= 1e10))):
            one, other = (quote(self.names[team] if self.names else team + 1) for team in pair)
            raise InputError(f"expected a distance from 0 to 1e10 between {one} and {other}")
        return self._replace(distances=as_numbers(distances, "the distances", 2))


def parse_xml(path: Path, root: str) -> ElementTree.Element:
    try:
        element = ElementTree.fromstring(read_bytes(path))
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        line = getattr(error, "position", [None])[0]
        reason = str(error).partition(": line")[0][:100]
        raise InputError(f"expected RobinX XML: {reason}", path, line) from None
    if element.tag != root:
        raise InputError(f"expected RobinX XML with <{root}>, got {quote(element.tag)}", path)
    return element


def attribute(element: ElementTree.Element, name: str, choices: dict[str, int]) -> int:
    """Give the number that an attribute stands for."""
    if (text := element.get(name, "")) not in choices:
        raise InputError(f"a <{element.tag}> has an unknown {name}, {quote(text)}")
    return choices[text]


def _number(element: ElementTree.Element, name: str) -> float:
    try:
        return float(element.get(name, ""))
    except ValueError:
        message = f"expected a number as {name} of <{element.tag}>, got {quote(element.get(name))}"
        raise InputError(message) from None


def read_robinx(path: Path) -> League:
    root = parse_xml(path, "Instance")
    teams = sorted(root.iter("team"), key=lambda team: _number(team, "id"))
    ids = {team.get("id", ""): number for number, team in enumerate(teams)}
    if len(ids) < len(teams) or len(teams) > _MOST_TEAMS:
        raise InputError(f"expected at most {_MOST_TEAMS} teams, each with an id of its own")
    distances = np.full((len(teams), len(teams)), np.nan)
    for each in root.iter("distance"):
        pair = attribute(each, "team1", ids), attribute(each, "team2", ids)
        distances[pair] = _number(each, "dist")
    if (root.findtext(".//numberRoundRobin", "2"), root.findtext(".//compactness", "C")) != (
        "2",
        "C",
    ):
        raise InputError("expected a compact double round robin")
    names = [team.get("name", "") for team in teams]
    named = all(names) and len(set(names)) == len(names)
    distances = np.where(np.isnan(distances), distances.T, distances)
    return League(names if named else None, distances, *_rules(root, len(teams)))


def _rules(root: ElementTree.Element, teams: int) -> tuple[int, bool]:
    limits, repeats = {"H": float(teams), "A": float(teams)}, True
    for rule in root.iterfind("Constraints/*/*"):
        is_general = rule.get("type") == "HARD" and not (rule.get("teams") or rule.get("teams1"))
        if is_general and rule.tag == "SE1" and _number(rule, "min") == 1:
            repeats = False
        elif is_general and rule.tag == "CA3" and _is_run_limit(rule):
            limits[rule.attrib["mode1"]] = min(_number(rule, "max"), teams)
        else:
            raise InputError(
                f"has a rule {quote(rule.tag)} that is not supported; only CA3 on the length of "
                "runs and SE1 with min 1 are, for all teams"
            )
    if limits["H"] != limits["A"]:
        raise InputError("expected the same limit on runs at home and away")
    return int(limits["H"]), repeats


def _is_run_limit(rule: ElementTree.Element) -> bool:
    most = _number(rule, "max")
    return rule.get("mode1") in ("H", "A") and _number(rule, "intp") == most + 1 and most >= 1


def generate(teams: int, rng: np.random.Generator) -> str:
    """Scatter cities over a square. An odd number is rounded up."""
    teams = max(4, teams + teams % 2)
    if teams > _MOST_TEAMS:
        raise InputError(f"expected at most {_MOST_TEAMS} teams")
    cities = rng.uniform(0, 1000, (teams, 2))
    distances = np.linalg.norm(cities[:, None] - cities, axis=2).round().astype(int)
    return "".join(" ".join(map(str, row)) + "\n" for row in distances.tolist())
