"""The problem ``shop``."""

from __future__ import annotations

from pathlib import Path

from hillwalk import InputError
from hillwalk_shop._published import ReadsPublished, looks_published, read_published


class Shop(ReadsPublished):
    """Real shops, with alternative machines, setups, shifts, operators and due dates."""

    def read(self, path: Path) -> None:
        if looks_published(path):
            self.take(read_published(path, self), path)
            return
        self.refuse_unused("due_factor", "index", because="the instance is no published file")
        raise InputError("expected a published file", path)
