"""Read users' files, whatever their compression, encoding and line endings."""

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
# A gzip file may expand to 64 MiB, or to 100 times its size if that is more. Anything larger is
# far more likely to be a decompression bomb than an instance.
_ALWAYS_UNPACKED_BYTES = 2**26
_MAX_EXPANSION = 100
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Signs that Windows-1252 was the wrong guess: other alphabets decode to runs of accented letters
# or to symbols inside words, and UTF-8 decodes to characteristic pairs.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f]{4}|[A-Za-z][\xa1-\xa9\xac\xb3\xb9-\xbf][a-z]|[\xc2\xc3][\xa0-\xbf]"
)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """Return the content of the file at ``path``, decompressed if it is gzipped.

    A run tracks every file that is read this way, so no output overwrites it and a checkpoint
    notices when it changes. Raises InputError if the file cannot be read or is larger than 1 GiB.
    """
    return read_once(path, _read_unpacked)


def _read_unpacked(path: str | os.PathLike[str]) -> bytes:
    limit = LARGEST_FILE
    try:
        with Path(path).open("rb") as file:
            content = _read_capped(file, limit)
        if content.startswith(b"\x1f\x8b"):
            limit = min(limit, max(_ALWAYS_UNPACKED_BYTES, _MAX_EXPANSION * len(content)))
            content = _read_capped(gzip.GzipFile(fileobj=io.BytesIO(content)), limit)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("the gzip file is damaged or cut short", path) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}", path) from None
    if len(content) > LARGEST_FILE:
        raise InputError("is larger than the limit of 1 GiB", path)
    if len(content) > limit:
        growth = f"unpacks to over {_MAX_EXPANSION} times its size and over 64 MiB"
        raise InputError(f"{growth}; if it is meant to, unpack it first", path)
    return content


def _read_capped(file: Any, limit: int) -> bytes:
    pieces: list[bytes] = []
    while len(pieces) * 2**22 <= limit and (piece := file.read(2**22)):
        pieces.append(piece)
    return b"".join(pieces)


def read_text(path: str | os.PathLike[str], codepage: str | None = None) -> str:
    """Return the text of a file, with all line endings converted to newlines.

    Gzip, UTF-8, UTF-16 and UTF-32 are detected. The file is tracked as in `read_bytes`. Raises
    InputError if it cannot be read or decoded, or is binary.

    Parameters
    ----------
    path
        The file.
    codepage
        The encoding to use if the file is not Unicode, such as ``"cp1250"``. Without it, text that
        looks Western European is read as Windows-1252 with a warning, and other text is rejected.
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
    """Parse JSON, with a warning for a duplicate key. Raises InputError, with the line.

    Parameters
    ----------
    text
        The JSON text.
    path
        The file that it came from, for messages.
    """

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
    """Detect an encoding from a byte-order mark, or UTF-16 from its many zero bytes."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    return None


def _decode_legacy(content: bytes, path: Any, codepage: str | None, first: int) -> str:
    """Decode content that is not UTF-8. ``first`` is the offset of the first invalid byte."""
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
