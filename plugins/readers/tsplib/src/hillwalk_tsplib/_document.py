"""The layout of a TSPLIB file: ``KEY : value`` lines and sections of numbers, in any order."""

from __future__ import annotations

import difflib
import re
from collections.abc import Collection
from pathlib import Path

from hillwalk import InputError, Numbers, account_of, note_unread, quote, read_bytes, read_text
from hillwalk_tsplib._vocabulary import DESCRIPTIVE, FOR_PICTURES, MEANINGS, NEUTRAL, VALUES

# A line that starts with a word of two letters or more; a lone "e" could be part of a number.
# Further words before a colon belong to the key, so that "SERVICE TIME : 10" is named in full.
_KEYWORD = re.compile(
    r"^[^\S\n]*+((?:NAME|COMMENT)\b|[A-Z][A-Z_]\w*+(?:(?:[ -][A-Z]\w*+)++(?=[^\S\n]*+[:=]))?)"
    r"[^\S\n]*+([:=]?)(.*)$",
    re.MULTILINE | re.IGNORECASE | re.ASCII,
)
_KEY_WITHOUT_COLON = re.compile(r"[A-Z]+(_[A-Z]+)+|EOF|DIMENSION|NAME|TYPE|COMMENT")
# What follows a section's name tells it from a table's heading, such as "road_section,x,y".
_SIGNATURE = re.compile(
    r"^[^\S\n]*+(DIMENSION(?:\s*+[:=]|\s)\s*+\S++[^\S\n]*+$|\w+_SECTION[^\S\n]*+($|[-+.:\d]))",
    re.MULTILINE,
)
_DATA = re.compile(r"^[^\S\n]*+[^#\s].*", re.MULTILINE)
_MOST_KEYS = 500


def looks_like_tsplib(path: Path) -> bool:
    """Say whether the file at ``path`` has TSPLIB's keywords, whatever its name."""
    if path.is_dir():
        return False
    if read_bytes(path).startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):  # a spreadsheet
        return False
    text = read_text(path, "latin-1").upper()
    # A plain search rules out most tables much sooner than the pattern does.
    return ("DIMENSION" in text or "_SECTION" in text) and bool(_SIGNATURE.search(text))


class _Entries:
    """A file's keys and sections, and those of them that some reader has asked for."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.values: dict[str, str] = {}
        self.lines: dict[str, int] = {}
        self.used: set[str] = set()

    def settle(self) -> None:
        for key, text in self.values.items():
            value = text.strip()
            if value and key not in self.used and key not in DESCRIPTIVE:
                self._note(key, value)

    def _note(self, key: str, value: str) -> None:
        is_section = key.endswith("_SECTION")
        if NEUTRAL.get(key) == value:
            return
        if key in FOR_PICTURES:
            why = ""
        elif key in MEANINGS:
            why = f"it states {MEANINGS[key]}, and the problem is solved without that"
        elif nearest := _nearest(key, [*MEANINGS, *self.used]):
            why = f'did you mean "{nearest}"?'
        elif is_section or re.match(r"[-+.]?\d[-+.\deE]*+(\s|$)", value):
            why = "if it states a rule, the problem is solved without it"
        else:
            why = ""
        what = f"the {'section' if is_section else 'key'} {quote(key)}"
        note_unread(what, self.path, self.lines[key], why=why)


def _nearest(word: str, choices: Collection[str]) -> str:
    return "".join(difflib.get_close_matches(word[:100], choices, n=1, cutoff=0.75))


def _alternatives(word: str, supported: Collection[str], is_defined: bool) -> str:
    """List what is supported. Only a word that the format lacks is taken for a misspelling."""
    listed = f"supported: {', '.join(sorted(supported)) or 'none'}"
    nearest = "" if is_defined else _nearest(word, supported)
    return f'did you mean "{nearest}"? ({listed})' if nearest else listed


class Document:
    """The keys and sections of a file in TSPLIB's layout.

    In a run, each key and section that is never asked for is reported as unread. Asking for one
    that is missing or invalid raises InputError.

    Parameters
    ----------
    path
        The file. InputError is raised if it does not have that layout.
    """

    __public__ = "__init__ error word integer numbers rows allow_sections"

    def __init__(self, path: Path) -> None:
        self.path = path
        self._values: dict[str, str] = {}
        self._lines: dict[str, int] = {}
        self._parse(read_text(path, "latin-1"))  # only comments can hold other than ASCII
        entries = account_of(("tsplib", Path(path).absolute()), lambda: _Entries(path))
        entries.values = self._values
        entries.lines = self._lines
        self._used = entries.used

    def _parse(self, text: str) -> None:
        line = 1
        position = 0
        section = None
        for found in _KEYWORD.finditer(text):
            key = found[1].upper()
            if section and not (found[2] or _KEY_WITHOUT_COLON.fullmatch(key)):
                continue  # a stray word among numbers, which reading them will point out
            self._take_data(section, text[position : found.start()], line)
            line += text.count("\n", position, found.start())
            if key == "EOF":
                self._note_rest(text[found.end() :], line)
                return
            if key in self._values and key != "COMMENT":
                message = f"{key} appears again, after line {self._lines[key]}"
                raise InputError(message, self.path, line)
            if len(self._values) == _MOST_KEYS:
                raise InputError(f"expected at most {_MOST_KEYS} keys", self.path, line)
            self._values[key] = found[3].strip()
            self._lines[key] = line
            section = key if key.endswith("_SECTION") else None
            position = found.start(3) if section else found.end()
        self._take_data(section, text[position:], line)

    def _note_rest(self, text: str, line: int) -> None:
        for stray in _DATA.finditer(text):
            if stray[0].strip().upper() != "EOF":
                what = f"the text from {quote(stray[0].strip())} on"
                line += text.count("\n", 0, stray.start())
                why = "it comes after EOF" if re.search(r"\d", text) else ""
                note_unread(what, self.path, line, why=why)
                return

    def _take_data(self, section: str | None, text: str, line: int) -> None:
        if section:
            self._values[section] = text
        elif stray := _DATA.search(text):
            message = f"expected KEY : value or a section's name, got {quote(stray[0].strip())}"
            raise InputError(message, self.path, line + text.count("\n", 0, stray.start()))

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def error(self, key: str, message: str) -> InputError:
        """Return an InputError, for the caller to raise, at the line of a key.

        Parameters
        ----------
        key
            The key or section, in upper case.
        message
            What was expected and what was found.
        """
        return InputError(message, self.path, self._lines.get(key))

    def _text(self, key: str) -> str:
        if key not in self._values:
            others = self._values.keys() - self._used - MEANINGS.keys() - DESCRIPTIVE
            nearest = _nearest(key, others - {"EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_SECTION"})
            hint = f"; is {quote(nearest)} meant to be it?" if nearest else ""
            raise InputError(f"expected {key} in the file, but it is missing{hint}", self.path)
        self._used.add(key)
        return self._values[key]

    def word(self, key: str, choices: Collection[str], default: str | None = None) -> str:
        """Return the first word of a key's value, in upper case.

        Parameters
        ----------
        key
            The key, in upper case.
        choices
            The words that are allowed.
        default
            The result if the key is absent. With None, the key is required.
        """
        if default is not None and key not in self:
            return default
        word = (self._text(key).upper().split() or [""])[0]
        if word not in choices:
            is_defined = word in VALUES.get(key, ())
            fault = "not supported" if is_defined else "unknown or not supported"
            advice = _alternatives(word, choices, is_defined)
            raise self.error(key, f"{key} {quote(word)} is {fault} here; {advice}")
        return word

    def integer(self, key: str, least: int, most: int) -> int:
        """Return a key's value as an integer.

        Parameters
        ----------
        key
            The key, in upper case.
        least, most
            The inclusive bounds.
        """
        numbers = self.numbers(key)
        value = numbers.integer(key, least, most)
        numbers.finish()
        return value

    def numbers(self, key: str) -> Numbers:
        """Return a reader of the numbers in the section or the key ``key``."""
        text = self._text(key)
        return Numbers(text, self.path, self._lines[key])

    def rows(self, section: str) -> list[tuple[int, list[str]]]:
        """Return the line number and the words of each line of ``section`` that is not blank."""
        lines = enumerate(self._text(section).split("\n"), self._lines[section])
        return [(line, text.split()) for line, text in lines if text.strip()]

    def allow_sections(self, *known: str) -> None:
        """Raise InputError for any section not in ``known``, since it may state a constraint."""
        for key in self._values:
            if key.endswith("_SECTION") and key not in known:
                fault = "is unknown or not supported here"
                if key in MEANINGS:
                    fault += f": it states {MEANINGS[key]}"
                advice = _alternatives(key, known, key in MEANINGS)
                raise self.error(key, f"{key} {fault}; {advice}")
