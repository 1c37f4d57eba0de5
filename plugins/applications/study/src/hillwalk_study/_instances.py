"""Turn a study's instances into files, and find their best-known values."""

from __future__ import annotations

import dataclasses
import hashlib
from pathlib import Path
from typing import NamedTuple

import hillwalk
from hillwalk import InputError
from hillwalk_study._file import Instance, SpecFile
from hillwalk_tables import find_columns, read_table

_BEST_KNOWN = "best-known.csv"


class Located(NamedTuple):
    """An instance with its file, or with the error that explains why it has none.

    Attributes
    ----------
    instance
        The instance as the spec lists it.
    path, digest
        Its file, and the SHA-256 digest of the content.
    best
        Its best-known objective, if any.
    error
        Why the file could not be found or read.
    front
        The file of its reference Pareto front, if any.
    """

    instance: Instance
    path: Path | None = None
    digest: str = ""
    best: float | None = None
    error: InputError | None = None
    front: Path | None = None


def locate(
    spec: SpecFile, instances: list[Instance], data: Path | None, folder: Path
) -> list[Located]:
    """Find or generate the file of each instance, and return a `Located` for each.

    Parameters
    ----------
    spec
        The file that lists the instances.
    instances
        The instances, from `SpecFile.instances`.
    data
        The folder in which files are looked for first, before the spec's own folder.
    folder
        The existing folder into which generated instances are written.
    """
    return [
        _generated(spec, each, folder) if each.generator else _found(spec, each, data)
        for each in instances
    ]


def _generated(spec: SpecFile, instance: Instance, folder: Path) -> Located:
    assert instance.generator is not None
    try:
        content = hillwalk.generate(**instance.generator).encode()
    except InputError as error:
        raise spec.error(instance.place, str(error)) from None
    digest = hashlib.sha256(content).hexdigest()
    path = folder / f"{digest[:16]}.instance"
    if not path.is_file() or path.read_bytes() != content:
        hillwalk.write_file(path, content)
    return Located(instance, path, digest, instance.best)


def _found(spec: SpecFile, instance: Instance, data: Path | None) -> Located:
    assert instance.file is not None
    candidates = [root / instance.file for root in (data, spec.folder) if root]
    try:
        path = next((each for each in candidates if each.is_file()), None)
        if path is None:
            where = (
                f"in {data} or beside the spec"
                if data
                else "beside the spec; name its folder with --data"
            )
            raise spec.error(instance.place, f"there is no {instance.file} {where}")
        digest = hashlib.sha256(hillwalk.read_bytes(path)).hexdigest()
        best = _listed_best(path) if instance.best is None else instance.best
        front = path.parent / instance.front if instance.front else None
        if front and not front.is_file():
            raise spec.error((*instance.place, "front"), f"there is no {front}")
        return Located(instance, path, digest, best, front=front)
    except OSError as error:
        return Located(instance, error=spec.error(instance.place, f"{error.strerror}"))
    except InputError as error:
        return Located(instance, error=error)


def _listed_best(path: Path) -> float | None:
    listing = path.with_name(_BEST_KNOWN)
    headings = {"instance": ("instance", "name"), "best": ("best", "bestknown", "optimum")}
    columns = listing.is_file() and find_columns(
        read_table(listing, decimal="point"), headings, list(headings)
    )
    if not columns:
        return None
    name = Path(path.name.removesuffix(".gz")).stem
    rows = [row for row in columns.rows if row.cell(columns.index_of["instance"]) == name]
    values = dataclasses.replace(columns, rows=rows).numbers(["best"], missing=True)
    return next((value for value in values.ravel().tolist() if value != float("inf")), None)
