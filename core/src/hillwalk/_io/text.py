"""Read text files as people save them."""

from __future__ import annotations

import codecs
import collections
import gzip
import io
import json
import os
import re
import zlib
from pathlib import Path
from typing import Any

from hillwalk._errors import InputError, quote
from hillwalk._io.inputs import note_unread, read_once, warn

LARGEST_FILE = 2**30
# Beyond 64 MiB, a file that packs a hundredfold is far more likely a trap than an instance.
_ANY_PACKING = 2**26
_BEST_PACKING = 100
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Other alphabets come out as runs of accents or as symbols inside words, and UTF-8 as pairs.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f]{4}|[A-Za-z][\xa1-\xa9\xac\xb3\xb9-\xbf][a-z]|[\xc2\xc3][\xa0-\xbf]"
)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """Read a file, unpacked if it is gzipped. Raises InputError if that fails.

    A run knows each file that is read this way. No output replaces it, and a checkpoint notices
    when it changes.
    """
    return read_once(path, _read_unpacked)


def _read_unpacked(path: str | os.PathLike[str]) -> bytes:
    limit = LARGEST_FILE
    try:
        with Path(path).open("rb") as file:
            content = _read_capped(file, limit)
        if content.startswith(b"\x1f\x8b"):
            limit = min(limit, max(_ANY_PACKING, _BEST_PACKING * len(content)))
            content = _read_capped(gzip.GzipFile(fileobj=io.BytesIO(content)), limit)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("the gzip file is damaged or cut short", path) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}", path) from None
    if len(content) > LARGEST_FILE:
        raise InputError("is larger than the limit of 1 GiB", path)
    if len(content) > limit:
        growth = f"unpacks to over {_BEST_PACKING} times its size and over 64 MiB"
        raise InputError(f"{growth}; if it is meant to, unpack it first", path)
    return content


def _read_capped(file: Any, limit: int) -> bytes:
    pieces: list[bytes] = []
    while len(pieces) * 2**22 <= limit and (piece := file.read(2**22)):
        pieces.append(piece)
    return b"".join(pieces)


def read_text(path: str | os.PathLike[str], codepage: str | None = None) -> str:
    """Read a text file, with its lines ending in a newline whatever system saved it.

    Gzip, UTF-8 and UTF-16 are recognized. Any other file is in ``codepage``. Without one, text that
    looks Western European is read as Windows-1252 with a warning, and other text is refused.
    """
    content = read_bytes(path)
    encoding = _unicode_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"is not valid {encoding.upper()} at byte {error.start}", path
            ) from None
        text = _decode_legacy(content, path, codepage, error.start)
    if "\0" in text:
        raise InputError("expected text, got a binary file", path)
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def parse_json(text: str, path: str | os.PathLike[str]) -> Any:
    """Parse a file's text as JSON. Raises InputError, with the line."""

    def as_dict(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table = dict(pairs)
        if len(table) < len(pairs):
            key = collections.Counter(key for key, _ in pairs).most_common(1)[0][0]
            note_unread(f"the first value of {quote(key)}", path, why="that key appears twice")
        return table

    try:
        return json.loads(text, object_pairs_hook=as_dict)
    except json.JSONDecodeError as error:
        raise InputError(f"expected JSON: {error.msg}", path, error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError("expected JSON that is less deep, with shorter numbers", path) from None


def _unicode_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    return None


def _decode_legacy(content: bytes, path: Any, codepage: str | None, first: int) -> str:
    line = content.count(b"\n", 0, first) + 1
    try:
        text = content.decode(codepage or "cp1252")
    except LookupError:
        raise InputError(f"unknown code page {quote(codepage)}; try cp1250 or cp1252") from None
    except UnicodeError:
        if codepage:
            raise InputError(f"is neither UTF-8 nor {codepage}", path, line) from None
        text = None
    if codepage and text is not None:
        return text
    advice = "save it as UTF-8, or name its code page, as in --set problem.codepage=cp1250"
    if text is None or _NOT_WESTERN.search(text):
        raise InputError(f"is not UTF-8, and its code page is unclear; {advice}", path, line)
    sample = quote(text.split("\n")[line - 1].strip())
    message = f"is not UTF-8, so it was read as Windows-1252: {sample}; if that is wrong, {advice}"
    warn(message, path, line)
    return text
