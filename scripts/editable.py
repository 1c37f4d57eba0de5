"""Write the editable wheels of the checkout's packages, straight from their ``pyproject.toml``.

A build backend needs a process and an environment for each package, which for all of them takes
longer than the rest of the setup together. An editable wheel is only metadata and one path.
"""

from __future__ import annotations

import base64
import hashlib
import json
import re
import zipfile
from pathlib import Path
from typing import Any

_WHEEL = "Wheel-Version: 1.0\nGenerator: hillwalk\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
_UNDERSTOOD = {
    "dependencies",
    "description",
    "entry-points",
    "license",
    "name",
    "readme",
    "requires-python",
    "scripts",
    "version",
}


def project_of(folder: Path) -> dict[str, Any]:
    """Read a package's ``[project]`` table."""
    import tomllib  # older Pythons lack it, and must reach the message in `environment.prepare`

    return dict(tomllib.loads((folder / "pyproject.toml").read_text("utf-8"))["project"])


def name_in(requirement: str) -> str:
    """Give the normalized name of the package that a requirement asks for."""
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement)[0]).lower()


def is_plain(folder: Path) -> bool:
    """Say whether `write_wheel` covers a package. Any other is left to its build backend."""
    return (folder / "src").is_dir() and project_of(folder).keys() <= _UNDERSTOOD


def write_wheel(folder: Path, target: Path) -> Path:
    """Write a package's editable wheel into the folder ``target``, and give its path."""
    project = project_of(folder)
    module = name_in(project["name"]).replace("-", "_")
    stem = f"{module}-{project['version']}"
    origin = {"url": folder.as_uri(), "dir_info": {"editable": True}}
    texts = {
        f"_editable_impl_{module}.pth": str(folder / "src"),
        f"{stem}.dist-info/METADATA": _metadata(project),
        f"{stem}.dist-info/WHEEL": _WHEEL,
        f"{stem}.dist-info/entry_points.txt": _entry_points(project),
        # An installer keeps this file if it is asked for the package by name, not by path.
        f"{stem}.dist-info/direct_url.json": json.dumps(origin),
    }
    record = f"{stem}.dist-info/RECORD"
    rows = [_record_row(name, text.encode()) for name, text in texts.items()]
    texts[record] = "".join([*rows, f"{record},,\n"])
    path = target / f"{stem}-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        for name, text in texts.items():
            wheel.writestr(name, text)
    return path


def _metadata(project: dict[str, Any]) -> str:
    fields = [
        ("Metadata-Version", "2.1"),
        ("Name", project["name"]),
        ("Version", project["version"]),
        ("Summary", project.get("description")),
        ("Requires-Python", project.get("requires-python")),
        *(("Requires-Dist", requirement) for requirement in project.get("dependencies", ())),
    ]
    return "".join(f"{field}: {value}\n" for field, value in fields if value)


def _entry_points(project: dict[str, Any]) -> str:
    groups = {"console_scripts": project.get("scripts", {}), **project.get("entry-points", {})}
    lines = []
    for group, entries in groups.items():
        if entries:
            lines += [f"[{group}]", *(f"{name} = {value}" for name, value in entries.items())]
    return "".join(f"{line}\n" for line in lines)


def _record_row(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
    return f"{name},sha256={digest.decode()},{len(content)}\n"
