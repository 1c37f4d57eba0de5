"""The layout of a TSPLIB file: ``KEY : value`` lines and sections of numbers, in any order."""

from __future__ import annotations

import re
from collections.abc import Collection
from pathlib import Path

from hillwalk import InputError, Numbers, quote, read_bytes, read_text, suggest

# A line that starts with a word of two letters or more; a lone "e" could be part of a number.
_KEYWORD = re.compile(r"^[^\S\n]*([A-Za-z][A-Za-z_][A-Za-z_\d]*)[^\S\n]*(:?)(.*)$", re.MULTILINE)
_KEY_WITHOUT_COLON = re.compile(r"[A-Z]+(_[A-Z]+)+|EOF|DIMENSION|NAME|TYPE|COMMENT")
_SIGNATURE = re.compile(
    r"^\s*(DIMENSION\s*[:\s]\s*\S+\s*$|\w+_SECTION\b)", re.MULTILINE | re.IGNORECASE
)


def looks_like_tsplib(path: Path) -> bool:
    """Say whether a file has TSPLIB's keywords, whatever it is called."""
    if read_bytes(path).startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):  # a spreadsheet
        return False
    return bool(_SIGNATURE.search(read_text(path, "latin-1")))


class Document:
    """The keys and sections of one file. Raises InputError if it does not have that layout."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._values: dict[str, str] = {}
        self._lines: dict[str, int] = {}
        text = read_text(path, "latin-1")  # only comments can hold other than ASCII
        line, position, section = 1, 0, None
        for found in _KEYWORD.finditer(text):
            key = found[1].upper()
            if section and not (found[2] or _KEY_WITHOUT_COLON.fullmatch(key)):
                continue  # a stray word among numbers, which reading them will point out
            self._take_data(section, text[position : found.start()], line)
            line += text.count("\n", position, found.start())
            if key == "EOF":
                return
            if key in self._values and key != "COMMENT":
                raise InputError(f"{key} appears again, after line {self._lines[key]}", path, line)
            self._values[key], self._lines[key] = found[3].strip(), line
            section = key if key.endswith("_SECTION") else None
            position = found.start(3) if section else found.end()
        self._take_data(section, text[position:], line)

    def _take_data(self, section: str | None, text: str, line: int) -> None:
        if section:
            self._values[section] = text
        elif stray := re.search(r"^[^\S\n]*[^#\s].*", text, re.MULTILINE):
            message = f"expected KEY : value or a section's name, got {quote(stray[0].strip())}"
            raise InputError(message, self.path, line + text.count("\n", 0, stray.start()))

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def error(self, key: str, message: str) -> InputError:
        """Make an error at the line of a key."""
        return InputError(message, self.path, self._lines.get(key))

    def _text(self, key: str) -> str:
        if key not in self._values:
            raise InputError(f"expected {key} in the file, but it is missing", self.path)
        return self._values[key]

    def word(self, key: str, choices: Collection[str], default: str | None = None) -> str:
        """Give the first word of a key's value, which must be one of some choices."""
        if default is not None and key not in self:
            return default
        word = (self._text(key).upper().split() or [""])[0]
        if word not in choices:
            advice = suggest(word, choices)
            raise self.error(key, f"{key} {quote(word)} is unknown or not supported here; {advice}")
        return word

    def integer(self, key: str, least: int, most: int) -> int:
        """Give a key's value as a whole number within bounds."""
        numbers = self.numbers(key)
        value = numbers.integer(key, least, most)
        numbers.finish()
        return value

    def numbers(self, key: str) -> Numbers:
        """Give the numbers of a section."""
        text = self._text(key)
        return Numbers(text, self.path, self._lines[key])

    def rows(self, section: str) -> list[tuple[int, list[str]]]:
        """Give the number and the words of each line of a section that is not blank."""
        lines = enumerate(self._text(section).split("\n"), self._lines[section])
        return [(line, text.split()) for line, text in lines if text.strip()]

    def allow_sections(self, *known: str) -> None:
        """Refuse any other section: to skip it would be to solve another problem."""
        for key in self._values:
            if key.endswith("_SECTION") and key not in known:
                raise self.error(
                    key, f"{key} is unknown or not supported here; {suggest(key, known)}"
                )
