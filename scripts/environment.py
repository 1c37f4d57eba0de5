"""Make ``.venv`` with every plugin, and the dependency groups named. This needs only Python."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NoReturn

import editable

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")
UV = [PYTHON, "-m", "uv", "--quiet"]

# Importing these writes the bytecode that a usual run loads, a tenth of all that is installed.
# Left to the first run, the work would take one core, and part of it the search's time.
# Each line is a process, and they take about equally long.
_USUAL_IMPORTS = (
    "import scipy.optimize, scipy.sparse.csgraph, scipy.spatial, click, pluggy, rich.live",
    "import attrs, numba.core.registry as r; r.cpu_target.target_context.refresh()",
    "import matplotlib.figure, matplotlib.backends.backend_agg",
)


def packages() -> list[Path]:
    """List the folder of every distribution but the meta-package."""
    patterns = ("core/pyproject.toml", "plugins/*/*/pyproject.toml", "contrib/*/pyproject.toml")
    return [file.parent for pattern in patterns for file in sorted(ROOT.glob(pattern))]


def oldest_versions() -> list[str]:
    """Pin each library that a package needs to its lower bound, such as ``scipy==1.13``.

    Packages must agree on a library's bound, since one environment can try only one version.
    """
    bounds: dict[str, tuple[str, Path]] = {}
    for file in (folder / "pyproject.toml" for folder in packages()):
        for requirement in editable.project_of(file.parent)["dependencies"]:
            if requirement.startswith("hillwalk"):
                continue
            if not (match := re.match(r"([\w.-]+)>=([\d.]+)", requirement)):
                sys.exit(
                    f'{file}: expected a lower bound, as in "scipy>=1.13", got "{requirement}"'
                )
            library, version = match.groups()
            earlier, source = bounds.setdefault(library, (version, file))
            if earlier != version:
                sys.exit(f"{file}: expected {library}>={earlier} as in {source}, got {requirement}")
    return [f"{library}=={version}" for library, (version, _) in sorted(bounds.items())]


def prepare(*groups: str) -> None:
    """Install the packages and some dependency groups, unless that is done and nothing changed."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Hillwalk needs Python 3.11 or later, and python3 is {sys.version.split()[0]}")
    files = [ROOT / "constraints.txt", *(each / "pyproject.toml" for each in (ROOT, *packages()))]
    digest = hashlib.sha256(b"".join([bytes(ROOT), *(file.read_bytes() for file in files)]))
    suffix = f"-{digest.hexdigest()[:16]}.stamp"
    stamps = [VENV / (name + suffix) for name in ("packages", *groups)]
    if _current(stamps):
        return
    try:
        VENV.mkdir(exist_ok=True)
        with _lock():
            if not _current(stamps):
                # A mark that outlives its setup tells the next one to trust nothing installed.
                marks = [VENV / f"{name}.unfinished" for name in ("packages", *groups)]
                was_interrupted = any(mark.exists() for mark in marks)
                for mark in marks:
                    mark.touch()
                _install(groups, afresh=was_interrupted)
                for mark in marks:
                    mark.unlink()
                for stale in VENV.glob("*.stamp"):
                    if not stale.name.endswith(suffix):
                        stale.unlink()
                for stamp in stamps:
                    stamp.touch()
    except subprocess.CalledProcessError as error:  # the program has said why
        sys.exit(f"Setting up {VENV} failed: {error.cmd[2]} ended with status {error.returncode}")
    except OSError as error:
        sys.exit(f"Setting up {VENV} failed: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def become(*command: str) -> NoReturn:
    """Replace this process by the environment's Python, which then gets the signals itself."""
    if os.name == "nt":
        sys.exit(subprocess.call([PYTHON, *command]))
    os.execv(PYTHON, [PYTHON, *command])


def _current(stamps: list[Path]) -> bool:
    return all(stamp.exists() for stamp in stamps) and _has("python")


def _has(program: str) -> bool:
    return shutil.which(program, path=PROGRAMS) is not None


def _install(groups: tuple[str, ...], afresh: bool) -> None:
    print(f"Setting up {VENV}. That happens once.", file=sys.stderr)
    # The pinned SciPy has no wheels for later Pythons, which take the newest releases that fit.
    constraints = ["--constraint", "constraints.txt"] if sys.version_info < (3, 15) else []
    is_new = not _has("python")
    if is_new:
        _make_venv()
    sources = [str(folder / "src") for folder in packages()]
    with _meanwhile(["-m", "compileall", "-qq", *sources]):
        if is_new or afresh or not _has("uv"):
            _install_uv(constraints)
        wanted = [*_install_checkout(), *(f"--group={name}" for name in groups)]
        # Nothing here needs pip, but a user who adds a plugin to this environment expects it.
        _uv("install", *constraints, *(["--reinstall"] if afresh else []), "pip", *wanted)
    # Bytecode is written now because some systems forbid it later, which triples each start-up.
    # scripts/hillwalk allows it, so only the tools of the groups need every library's.
    if groups:
        jobs = [["-m", "compileall", "-qq", "-j0", "-x", r"site-packages.*\Wtests\W", _site()]]
    else:
        jobs = [["-c", imports] for imports in _USUAL_IMPORTS]
    with _meanwhile(*jobs):
        pass


def _make_venv() -> None:
    """Make an environment without pip, over what remains of one whose Python is gone."""
    for remnant in (*PROGRAMS.glob("python*"), *VENV.glob("*.stamp")):
        remnant.unlink()
    _run(sys.executable, "-m", "venv", "--without-pip", str(VENV))


def _install_uv(constraints: list[str]) -> None:
    """Fetch uv with the pip that the system has. Installing a pip first takes seconds longer."""
    options = ["--quiet", "--disable-pip-version-check", "--no-compile", "--ignore-installed"]
    if _has_recent_pip():
        pip = [sys.executable, "-m", "pip", "--python", PYTHON]
    else:
        _run(PYTHON, "-m", "ensurepip", "--default-pip")
        pip = [PYTHON, "-m", "pip"]
    _run(*pip, "install", *options, *constraints, "uv")


def _has_recent_pip() -> bool:
    """Say whether the running Python has a pip that can install for another."""
    from importlib import metadata

    try:
        return int(metadata.version("pip").partition(".")[0]) >= 23
    except metadata.PackageNotFoundError:
        return False


def _install_checkout() -> list[str]:
    """Install the checkout's packages as editable, and give the requirements that remain."""
    projects = {folder: editable.project_of(folder) for folder in packages()}
    if departed := _departed():
        _uv("uninstall", *departed)
    plain = [folder for folder in projects if editable.is_plain(folder)]
    with TemporaryDirectory() as wheels:
        for folder in plain:
            editable.write_wheel(folder, Path(wheels))
        options = ["--no-index", "--no-deps", "--no-cache", "--link-mode=copy", "--reinstall"]
        pins = ["{name}=={version}".format_map(projects[folder]) for folder in plain]
        _uv("install", *options, "--find-links", Path(wheels).as_uri(), *pins)
    ours = {editable.name_in(project["name"]) for project in projects.values()}
    needs = {each for folder in plain for each in projects[folder].get("dependencies", ())}
    libraries = sorted(each for each in needs if editable.name_in(each) not in ours)
    return libraries + [f"--editable={folder}" for folder in projects if folder not in plain]


def _departed() -> list[str]:
    """Name the packages that were installed from a folder of the checkout which is gone."""
    from urllib.parse import urlsplit
    from urllib.request import url2pathname

    names = []
    for file in Path(_site()).glob("*.dist-info/direct_url.json"):
        with contextlib.suppress(ValueError):  # an interrupted setup may have left it empty
            folder = Path(url2pathname(urlsplit(json.loads(file.read_bytes())["url"]).path))
            is_ours = any(folder.is_relative_to(ROOT / top) for top in ("plugins", "contrib"))
            if is_ours and not (folder / "pyproject.toml").exists():
                names.append(file.parent.name.partition("-")[0])
    return names


def _site() -> str:
    """Give the environment's site-packages. Its Python may be another than the running one."""
    program = "import sysconfig; print(sysconfig.get_path('purelib'))"
    return subprocess.check_output(
        [PYTHON, "-I", "-Xutf8", "-c", program], encoding="utf-8"
    ).strip()


def _uv(action: str, *arguments: str) -> None:
    _run(*UV, "pip", action, "--python", PYTHON, *arguments)


def _run(*command: str) -> None:
    subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr, check=True)


@contextlib.contextmanager
def _meanwhile(*jobs: list[str]) -> Iterator[None]:
    """Write bytecode beside a block, each job in a Python of its own, and wait for them after it.

    A job that fails costs only speed, so it is not reported.
    """
    variables = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    nowhere = subprocess.DEVNULL
    processes = [
        subprocess.Popen(
            [PYTHON, "-P", *job], env=variables, stdin=nowhere, stdout=nowhere, stderr=nowhere
        )
        for job in jobs
    ]
    try:
        yield
        for process in processes:
            process.wait()
    finally:
        for process in processes:
            process.terminate()
            process.wait()


@contextlib.contextmanager
def _lock() -> Iterator[None]:
    with (VENV / "setup.lock").open("w") as file:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        yield


if __name__ == "__main__":
    prepare(*sys.argv[1:])
    (VENV / "ready").write_bytes(bytes(ROOT))  # for scripts/hillwalk
