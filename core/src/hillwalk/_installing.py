"""Build the command that installs a plugin or a library, matching how Hillwalk was installed.

Hillwalk is not on PyPI, where anyone could publish under its names. A command therefore refers to
each Hillwalk package by a folder, a file or a URL. That includes the plugin's *siblings*: the other
Hillwalk packages that it depends on. The origin of an installed package is read from the
``direct_url.json`` that installers store with it.
"""

from __future__ import annotations

import contextlib
import email
import functools
import importlib.util
import json
import os
import re
import shlex
import shutil
import sys
import tomllib
import zipfile
from collections.abc import Callable, Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

_META = "hillwalk"
_CORE = "hillwalk-core"


class _Available(NamedTuple):
    """A Hillwalk package that is available in a clone or in a folder of wheels."""

    path: Path
    version: str
    requirements: list[str]


@functools.cache
def catalog() -> dict[str, dict[str, list[str]]]:
    """Return the project's own plugins, installed or not: each package's part names, by hook."""
    return tomllib.loads(Path(__file__).with_name("catalog.toml").read_text("utf-8"))


@functools.cache
def installable() -> dict[str, dict[str, list[str]]]:
    """Return the `catalog` and the plugins in ``contrib/``, which count as an author's code."""
    return catalog() | tomllib.loads(Path(__file__).with_name("contrib.toml").read_text("utf-8"))


def library_command(name: str) -> str:
    """Return the command that installs a library from the index."""
    return _command([name])


def plugin_advice(package: str) -> str:
    """Explain how to install an `installable` package, in words that follow "install it"."""
    origins = dict(_origins())
    is_editable = origins.get(_CORE, {}).get("dir_info", {}).get("editable", False)
    extra = f"[{package.removeprefix('hillwalk-')}]"
    # Only the meta-package can name siblings within a repository or an archive.
    if not is_editable and (url := _remote_source(origins)):
        return f"with: {_command([f'{_META}{extra} @ {url}'])}"

    paths = [path for origin in origins.values() if (path := _local_path(origin))]
    for clone in filter(None, map(_clone_around, paths)):
        # The extra reinstalls the other packages too, in case the clone has changed since.
        if _META in origins and not is_editable:
            return f"with: {_command([f'{clone}{extra}'])}"
        if folders := _needed(package, functools.partial(_in_clone, clone)):
            flag = ["-e"] if is_editable else []
            return f"with: {_command(word for each in folders for word in (*flag, str(each)))}"

    # A wheel that was installed by name does not record its folder, so try the usual ones.
    known = [path.parent for path in paths if path.suffix == ".whl"]
    for folder in (*known, Path("dist"), Path(sys.prefix).parent / "dist"):
        if wheels := _needed(package, functools.partial(_in_wheels, folder)):
            return f"with: {_command(str(wheel.absolute()) for wheel in wheels)}"

    if any("dir_info" in origin for origin in origins.values()):
        return f"from a clone of Hillwalk, by running there: {_command([f'.{extra}'])}"
    # Only the plugin's wheel lists its siblings, so install every plugin, by a shell pattern.
    every = f"hillwalk_*-{_version(_CORE)}-*.whl"
    return f"from the folder of Hillwalk's wheels, by running there: {_command([])} {every}"


def _origins() -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield each installed Hillwalk package that records its origin, with that origin.

    The meta-package comes first, because if it came from git, the others name a temporary folder.
    """
    for package in (_META, _CORE, *catalog()):
        with contextlib.suppress(metadata.PackageNotFoundError, ValueError):
            origin = json.loads(metadata.distribution(package).read_text("direct_url.json") or "")
            if isinstance(origin, dict) and isinstance(origin.get("url"), str):
                yield package, origin


def _remote_source(origins: dict[str, dict[str, Any]]) -> str | None:
    """Return the URL of the installed revision, if it came from a repository or its archive."""
    for package, origin in origins.items():
        url = _without_credentials(origin["url"])
        if repository := origin.get("vcs_info"):
            return f"{repository['vcs']}+{url}@{repository['commit_id']}"
        if package == _META and "archive_info" in origin and not url.endswith(".whl"):
            # Built from an sdist, it asks for its siblings by name, which would go to the index.
            requirements = metadata.requires(_META) or []
            if requirements and all("@" in each for each in requirements):
                return url
    return None


def _without_credentials(url: str) -> str:
    """Drop the user, the password and the query, any of which can hold a token."""
    parts = urlsplit(url)
    credentials, _, host = parts.netloc.rpartition("@")
    if parts.scheme == "ssh" and credentials:  # the account, usually git, is part of the address
        host = f"{credentials.partition(':')[0]}@{host}"
    # An older pip refuses a requirement whose URL has no host, such as git+file:///.
    return f"{parts.scheme}://{host or 'localhost'}{parts.path}"


def _local_path(origin: dict[str, Any]) -> Path | None:
    from urllib.request import url2pathname  # slow to import

    parts = urlsplit(origin["url"])
    return Path(url2pathname(parts.path)) if parts.scheme == "file" else None


def _clone_around(path: Path) -> Path | None:
    """Find the clone that contains a package's folder, if it still exists."""
    with contextlib.suppress(OSError):  # it may be in another user's home folder
        for folder in (path, *path.parents) if path.is_dir() else ():
            if (folder / "core/src/hillwalk").is_dir():
                return folder
    return None


def _in_clone(clone: Path, package: str) -> _Available | None:
    name = package.removeprefix("hillwalk-")
    folders = ["core"] if package == _CORE else [f"plugins/*/{name}", f"contrib/{name}"]
    for file in (file for each in folders for file in clone.glob(f"{each}/pyproject.toml")):
        with contextlib.suppress(OSError, ValueError, KeyError):
            project = tomllib.loads(file.read_text("utf-8"))["project"]
            return _Available(file.parent, project["version"], project["dependencies"])
    return None


def _in_wheels(folder: Path, package: str) -> _Available | None:
    """Find a package's wheel for the installed release, whose packages all share one version."""
    version = _version(_CORE) or ""
    stem = f"{package.replace('-', '_')}-{version}"
    with contextlib.suppress(OSError, KeyError, zipfile.BadZipFile):
        for file in folder.glob(f"{stem}-*.whl"):
            with zipfile.ZipFile(file) as wheel:
                about = email.message_from_bytes(wheel.read(f"{stem}.dist-info/METADATA"))
            return _Available(file, version, about.get_all("Requires-Dist", []))
    return None


def _needed(package: str, find: Callable[[str], _Available | None]) -> list[Path] | None:
    """List the paths of a package and of the siblings to install, or None if one is unavailable."""
    paths = []
    names = [package]
    for name in names:  # the list grows as it is read
        available = find(name)
        installed = _version(name)
        if available is None:
            if installed is None:
                return None
        # A sibling of another version may not qualify, and the installer would then use the index.
        elif name == package or installed != available.version:
            paths.append(available.path)
            required = map(package_name, available.requirements)
            names += sorted({each for each in required if each.startswith("hillwalk-")} - {*names})
    return paths


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _command(arguments: Iterable[str]) -> str:
    """Return the command that installs into the running environment, using an available tool."""
    python = sys.executable
    environment = Path(sys.prefix)
    has_pip = importlib.util.find_spec("pip") is not None
    pip = [python, "-m", "pip", "install"]
    # Someone who installed with uv has configured their index for uv, and perhaps not for pip.
    if shutil.which("uv") and (_installer() == "uv" or not has_pip):
        return _quoted(["uv", "pip", "install", "--python", python, *arguments])
    if has_pip:
        return _quoted([*pip, *arguments])
    if (environment / "pipx_metadata.json").exists():
        return _quoted(["pipx", "runpip", environment.name, "install", *arguments])
    return f"{_quoted([python, '-m', 'ensurepip'])} && {_quoted([*pip, *arguments])}"


def _installer() -> str:
    try:
        return (metadata.distribution(_CORE).read_text("INSTALLER") or "").strip()
    except metadata.PackageNotFoundError:
        return ""


def _quoted(words: list[str]) -> str:
    if os.name == "nt":
        import subprocess

        return subprocess.list2cmdline(words)
    return shlex.join(words)


def package_name(requirement: str) -> str:
    """Return the name of the package in a requirement, in the one spelling that installers use."""
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement)[0]).lower()


def is_shipped(package: str) -> bool:
    """Say whether a distribution is one of Hillwalk's own, and not a third party's."""
    return package == "hillwalk-core" or package in catalog_packages()


@functools.cache
def catalog_packages() -> frozenset[str]:
    """Name the project's own plugins. Every run asks, so only the catalog's headings are read."""
    text = Path(__file__).with_name("catalog.toml").read_text("utf-8")
    return frozenset(re.findall(r"^\[(.*)\]$", text, re.MULTILINE))
