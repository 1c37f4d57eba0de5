"""RobinX XML. Each part of an instance is used, refused or named as unread."""

from __future__ import annotations

from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from hillwalk import Array, InputError, note_unread, quote, read_bytes, warn
from hillwalk_ttp._league import MOST_TEAMS, League

_UNSET = ("", "NULL", "NONE", "NP")
_OBJECTIVES = {
    "BM": "the fewest breaks",
    "CO": "the least carry-over effect",
    "CR": "the best cost or revenue",
    "SC": "the least penalty of soft constraints",
}
_GAME_MODES = {"E": "the English system", "F": "the French system", "I": "an inverted season"}
_CLASSES = {
    "BA": "basic",
    "CA": "capacity",
    "GA": "game",
    "BR": "break",
    "FA": "fairness",
    "SE": "separation",
}
# The elements that are used or only describe the instance, under each of these parents.
_CHILDREN = {
    "Instance": ("MetaData", "Structure", "ObjectiveFunction", "Data", "Resources", "Constraints"),
    "Structure": ("Format", "AdditionalGames"),
    "Format": ("numberRoundRobin", "compactness", "gameMode"),
    "ObjectiveFunction": ("Objective",),
    "Data": ("Distances",),
    "Distances": ("distance",),
    "Resources": ("LeagueGroups", "Leagues", "TeamGroups", "Teams", "SlotGroups", "Slots"),
    "Teams": ("team",),
}
_FOR_OTHER_OBJECTIVES = ("Costs", "COEWeights")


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


def read_robinx(path: Path, mirrored: bool) -> League:
    """Read an instance, of which the user asks for a season that is mirrored or not."""
    root = parse_xml(path, "Instance")
    teams = sorted(root.iter("team"), key=lambda team: _number(team, "id"))
    ids = {team.get("id", ""): number for number, team in enumerate(teams)}
    if len(ids) < len(teams) or len(teams) > MOST_TEAMS:
        raise InputError(f"expected at most {MOST_TEAMS} teams, each with an id of its own")
    _check_objective(root, path)
    _check_structure(root, teams)
    _check_game_mode(root, mirrored, path)
    rules = _rules(root, teams, mirrored, path)
    _note_others(root, path)
    names = [team.get("name", "") for team in teams]
    named = all(names) and len(set(names)) == len(names)
    return League(names if named else None, _distances(root, ids), *rules)


def _texts(root: ElementTree.Element, tag: str) -> set[str]:
    return {(each.text or "").strip().upper() for each in root.iter(tag)}


def _distances(root: ElementTree.Element, ids: dict[str, int]) -> Array:
    distances = np.full((len(ids), len(ids)), np.nan)
    for each in root.iter("distance"):
        pair = attribute(each, "team1", ids), attribute(each, "team2", ids)
        distance = _number(each, "dist")
        if not np.isnan(distances[pair]) and distances[pair] != distance:
            teams = f"from team {each.get('team1')} to team {each.get('team2')}"
            raise InputError(f"has two different distances {teams}")
        distances[pair] = distance
    return np.where(np.isnan(distances), distances.T, distances)


def _check_objective(root: ElementTree.Element, path: Path) -> None:
    for code in sorted(_texts(root, "Objective") - {"TR"}):
        if code not in _UNSET:
            meaning = f", {_OBJECTIVES[code]}," if code in _OBJECTIVES else ""
            raise InputError(
                f"its objective {quote(code)}{meaning} is not supported; only TR, the least "
                "travel, is"
            )
        warn("states no objective, so the travel is minimized", path, calm=True)


def _check_structure(root: ElementTree.Element, teams: list[ElementTree.Element]) -> None:
    if _texts(root, "numberRoundRobin") - {"2"} or _texts(root, "compactness") - {"C"}:
        raise InputError("expected a compact double round robin")
    if len({team.get("league") for team in teams} - {None}) > 1:
        raise InputError("has teams in several leagues; only one league is supported")
    if root.find(".//AdditionalGames/*") is not None:
        raise InputError("has <AdditionalGames>; only the double round robin is supported")
    slots = len(root.findall("Resources/Slots/slot"))
    rounds = 2 * len(teams) - 2
    if slots not in (0, rounds) and len(teams) % 2 == 0:
        raise InputError(f"expected {rounds} slots for a compact double round robin, got {slots}")


def _check_game_mode(root: ElementTree.Element, mirrored: bool, path: Path) -> None:
    """A mirrored season is also phased, and valid where the file asks for no symmetry."""
    for mode in sorted(_texts(root, "gameMode")):
        if mode not in ("M", "P", *_UNSET):
            meaning = f", {_GAME_MODES[mode]}," if mode in _GAME_MODES else ""
            raise InputError(
                f"its gameMode {quote(mode)}{meaning} is not supported; only M, a mirrored "
                "season, and P, a phased one, are"
            )
        if mode in ("M", "P") and not mirrored:
            kind = "mirrored" if mode == "M" else "phased"
            why = f"it asks for a {kind} season, which needs problem.mirrored=true"
            note_unread(f"the gameMode {quote(mode)}", path, why=why)
        elif mode == "P":
            warn("asks for a phased season and gets a mirrored one, which may travel more", path)
        elif mode not in ("M", "") and mirrored:
            advice = "--set problem.mirrored=false lifts that"
            warn(f"asks for no symmetry, but the season is mirrored; {advice}", path, calm=True)


def _rules(
    root: ElementTree.Element, teams: list[ElementTree.Element], mirrored: bool, path: Path
) -> tuple[int, bool]:
    """Give the longest run at home or away, and whether an immediate rematch is allowed."""
    limits = {"H": len(teams), "A": len(teams)}
    repeats = True
    rules = (each for each in root.iterfind("Constraints//*") if each.attrib or len(each.tag) == 3)
    for rule in rules:
        if rule.tag not in ("BA1", "CA3", "SE1"):
            raise _unsupported(rule, "")
        if rule.get("type") != "HARD":
            raise _unsupported(rule, " as a soft constraint")
        if not all(_is_for_all(rule, side, teams) for side in ("", "1", "2")):
            raise _unsupported(rule, " for only some of the teams")
        if rule.tag == "SE1":
            repeats &= _separation(rule, len(teams), mirrored, path) == 0
        elif rule.tag == "CA3":
            for venue, longest in _run_limits(rule).items():
                limits[venue] = min(limits[venue], longest)
    if limits["H"] != limits["A"]:
        raise InputError("expected the same limit on runs at home and away")
    return limits["H"], repeats


def _unsupported(rule: ElementTree.Element, manner: str) -> InputError:
    kind = f"{_CLASSES[rule.tag[:2]]} " if rule.tag[:2] in _CLASSES else ""
    return InputError(
        f"has a {kind}rule {quote(rule.tag)} that is not supported{manner}; only hard rules for "
        "all teams are: CA3 on the length of runs, SE1 with min 1, and BA1"
    )


def _is_for_all(rule: ElementTree.Element, side: str, teams: list[ElementTree.Element]) -> bool:
    """Say whether a rule's list of teams and its list of groups together hold every team."""
    if not {f"teams{side}", f"teamGroups{side}"} & rule.attrib.keys():
        return True
    listed, groups = _ids(rule, f"teams{side}"), _ids(rule, f"teamGroups{side}")
    if groups and not listed and not any("teamGroups" in team.attrib for team in teams):
        return True  # a file that puts no team in any group can only mean all
    return all(team.get("id") in listed or groups & _ids(team, "teamGroups") for team in teams)


def _ids(element: ElementTree.Element, name: str) -> set[str]:
    return set(element.get(name, "").replace(";", " ").split())


def _separation(rule: ElementTree.Element, teams: int, mirrored: bool, path: Path) -> float:
    """Give the least count of rounds between the two games of a pair."""
    if (least := _number(rule, "min")) not in (0, 1):
        raise _unsupported(rule, f" with min {least:g}")
    widest_gap = teams - 2 if mirrored else 2 * teams - 4
    if "max" in rule.attrib and _number(rule, "max") < widest_gap:
        why = "the two games of a pair may lie further apart"
        note_unread(f"the max of SE1, {quote(rule.get('max'))}", path, why=why)
    return least


def _run_limits(rule: ElementTree.Element) -> dict[str, int]:
    """Turn bounds on the games in each window into the longest runs at home and away.

    Every team plays in every slot, so a window of slots is a window of games.
    """
    window, most = _number(rule, "intp"), _number(rule, "max")
    least = _number(rule, "min") if "min" in rule.attrib else 0
    venue = rule.get("mode1", "")
    if venue == "HA" and least <= window <= most:
        return {}
    is_on_runs = window >= 2 and window.is_integer() and most >= window - 1 and least in (0, 1)
    if venue not in ("H", "A") or not is_on_runs:
        raise _unsupported(rule, " with these bounds")
    other = "A" if venue == "H" else "H"
    limited = [venue] * (most < window) + [other] * (least == 1)
    return dict.fromkeys(limited, int(window) - 1)


def _note_others(parent: ElementTree.Element, path: Path) -> None:
    for child in parent:
        holds_data = len(child) or child.attrib or (child.text or "").strip()
        if child.tag in _CHILDREN and child.tag in _CHILDREN[parent.tag]:
            _note_others(child, path)
        elif holds_data and child.tag not in (*_CHILDREN[parent.tag], "team", "distance"):
            why = "if it states a rule, the season is planned without it"
            is_harmless = child.tag in _FOR_OTHER_OBJECTIVES
            note_unread(f"the element {quote(child.tag)}", path, why="" if is_harmless else why)
