"""The command in a missing plugin's message, on faked records of each way to install."""

import importlib.util
import json
import shlex
import shutil
import sys
import zipfile
from importlib import metadata

import pytest
from support import ROOT

from hillwalk import InputError, check_picture
from hillwalk._installing import catalog, plugin_advice
from hillwalk._jobs import _unfit
from hillwalk._registry import Registry

PYTHON = "/my env/bin/python"
PIP = [PYTHON, "-m", "pip", "install"]
COMMIT = "0123456789abcdef0123456789abcdef01234567"
TUNE, STUDY = "plugins/applications/tune", "plugins/applications/study"


class Machine:
    """An environment with only what a test puts there. It begins with the core, and with pip."""

    def __init__(self, folder):
        self.site = folder / "site"
        self.prefix = folder / "home" / "hillwalk"
        self.prefix.mkdir(parents=True)
        self.modules = {"pip"}
        self.programs = set()
        self.add("hillwalk-core")

    def add(self, package, origin=None, version="0.1.0", installer="pip", requires=()):
        info = self.site / package
        info.mkdir(parents=True, exist_ok=True)
        (info / "METADATA").write_text(headers(package, version, requires))
        (info / "INSTALLER").write_text(f"{installer}\n")
        if origin:
            (info / "direct_url.json").write_text(json.dumps(origin))

    def distribution(self, package):
        if not (self.site / package).exists():
            raise metadata.PackageNotFoundError(package)
        return metadata.PathDistribution(self.site / package)


@pytest.fixture
def machine(tmp_path, monkeypatch):
    fake = Machine(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(metadata, "distribution", fake.distribution)
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: name in fake.modules or None)
    monkeypatch.setattr(shutil, "which", lambda name: name in fake.programs or None)
    monkeypatch.setattr(sys, "executable", PYTHON)
    monkeypatch.setattr(sys, "prefix", str(fake.prefix))
    return fake


@pytest.fixture
def clone(tmp_path):
    """Three packages, under a name that a shell and a URL must both quote."""
    root = tmp_path / "Ann's clone"
    (root / "core/src/hillwalk").mkdir(parents=True)
    for folder, needs in (("core", []), (STUDY, ["core"]), (TUNE, ["core", "study"])):
        (root / folder).mkdir(parents=True, exist_ok=True)
        requirements = json.dumps([*(f"hillwalk-{each}~=0.1.0" for each in needs), "numpy>=2"])
        text = f'[project]\nversion = "0.1.0"\ndependencies = {requirements}\n'
        (root / folder / "pyproject.toml").write_text(text)
    return root


def headers(package, version, requires):
    lines = [f"Name: {package}", f"Version: {version}", *(f"Requires-Dist: {x}" for x in requires)]
    return "\n".join(lines) + "\n"


def wheels(folder, version="0.1.0"):
    """Write the wheels of tune and study, and give their paths."""
    folder.mkdir(exist_ok=True)
    paths = []
    for name, needs in (("tune", ["hillwalk-study~=0.1.0"]), ("study", ["hillwalk-core~=0.1.0"])):
        stem = f"hillwalk_{name}-{version}"
        paths.append(str(folder / f"{stem}-py3-none-any.whl"))
        with zipfile.ZipFile(paths[-1], "w") as wheel:
            wheel.writestr(f"{stem}.dist-info/METADATA", headers(name, version, needs))
    return paths


def from_folder(path, **details):
    return {"url": path.as_uri(), "dir_info": details}


def from_git(url, **details):
    return {"url": url, "vcs_info": {"vcs": "git", "commit_id": COMMIT}, **details}


def command(package="hillwalk-tune"):
    return shlex.split(plugin_advice(package).partition(": ")[2])


def test_an_editable_checkout_gets_the_plugin_and_its_siblings_editable(machine, clone):
    machine.add("hillwalk-core", from_folder(clone / "core", editable=True))
    assert command() == [*PIP, "-e", str(clone / TUNE), "-e", str(clone / STUDY)]


def test_a_clone_gets_the_extra(machine, clone):
    machine.add("hillwalk", from_folder(clone))
    machine.add("hillwalk-core", from_folder(clone / "core"))
    assert command() == [*PIP, f"{clone}[tune]"]


def test_without_the_meta_package_only_the_missing_folders_are_added(machine, clone):
    machine.add("hillwalk-study", from_folder(clone / STUDY))
    assert command() == [*PIP, str(clone / TUNE)]


def test_a_sibling_that_the_clone_has_outgrown_comes_from_the_clone_too(machine, clone):
    """Otherwise the installer would look for the newer version on PyPI."""
    machine.add("hillwalk-study", from_folder(clone / STUDY), version="0.0.9")
    assert command() == [*PIP, str(clone / TUNE), str(clone / STUDY)]


def test_a_clone_that_is_gone_is_not_named(machine, clone):
    machine.add("hillwalk", from_folder(clone))
    shutil.rmtree(clone)
    assert plugin_advice("hillwalk-tune").startswith("from a clone of Hillwalk")
    assert command() == [*PIP, ".[tune]"]


@pytest.mark.parametrize(
    ("recorded", "shown"),
    [
        ("https://example.org/h.git", "https://example.org/h.git"),
        ("https://ann:secret@example.org:8443/h.git", "https://example.org:8443/h.git"),
        ("https://secret@example.org/h.git?token=secret", "https://example.org/h.git"),
        ("ssh://git:secret@example.org/h.git", "ssh://git@example.org/h.git"),
        ("file:///srv/h.git", "file://localhost/srv/h.git"),
    ],
)
def test_git_gives_the_same_commit_and_no_credentials(machine, clone, recorded, shown):
    machine.add("hillwalk", from_git(recorded))
    machine.add("hillwalk-core", from_folder(clone / "core"))  # the installer's own checkout
    assert command() == [*PIP, f"hillwalk[tune] @ git+{shown}@{COMMIT}"]


def test_a_package_from_a_folder_of_a_repository_leads_to_that_repository(machine):
    machine.add("hillwalk-core", from_git("https://example.org/h.git", subdirectory="core"))
    assert command() == [*PIP, f"hillwalk[tune] @ git+https://example.org/h.git@{COMMIT}"]


def test_an_archive_serves_unless_it_would_ask_the_index_for_siblings(machine):
    origin = {"url": "https://example.org/h.tar.gz", "archive_info": {}}
    machine.add("hillwalk", origin, requires=["hillwalk-core @ file:///gone/core"])
    assert command() == [*PIP, "hillwalk[tune] @ https://example.org/h.tar.gz"]
    machine.add("hillwalk", origin, requires=["hillwalk-core==0.1.0"])
    assert command() == [*PIP, "hillwalk_*-0.1.0-*.whl"]


@pytest.mark.parametrize("package", ["hillwalk", "hillwalk-qap"])
def test_wheels_are_named_by_file_and_are_of_the_installed_release(machine, tmp_path, package):
    folder = tmp_path / "our wheels"
    wheels(folder, "0.0.9")
    wheels(folder, "0.2.0")
    machine.add(package, {"url": (folder / "any.whl").as_uri(), "archive_info": {}})
    expected = wheels(folder)
    assert command() == [*PIP, *expected]


def test_wheels_that_left_no_trace_are_looked_for_in_dist(machine, tmp_path):
    expected = wheels(tmp_path / "dist")
    assert command() == [*PIP, *expected]


def test_a_folder_that_lacks_a_sibling_is_not_used(machine, tmp_path):
    _, study = wheels(tmp_path / "dist")
    (tmp_path / study).write_text("cut short")
    assert plugin_advice("hillwalk-tune").startswith("from the folder of Hillwalk's wheels")
    assert plugin_advice("hillwalk-tune").endswith(" install hillwalk_*-0.1.0-*.whl")


def test_a_third_partys_repository_is_not_taken_for_ours(machine, tmp_path):
    machine.add("hillwalk-rival", from_git("https://example.org/rival.git"))
    (machine.site / "hillwalk-core/direct_url.json").write_text("{")
    expected = wheels(tmp_path / "dist")
    assert command() == [*PIP, *expected]


@pytest.mark.parametrize(
    ("installer", "tools", "expected"),
    [
        ("pip", "pip uv", PIP),
        ("pip", "pip pipx", PIP),  # pipx shares one pip among its environments
        ("uv", "uv", ["uv", "pip", "install", "--python", PYTHON]),  # uv venv, and uv tool
        ("uv", "pip uv", ["uv", "pip", "install", "--python", PYTHON]),
        ("uv", "pip", PIP),
        ("uv", "pipx", ["pipx", "runpip", "hillwalk", "install"]),
        ("uv", "", [PYTHON, "-m", "ensurepip", "&&", *PIP]),
    ],
)
def test_the_command_uses_a_tool_that_is_there(machine, clone, installer, tools, expected):
    machine.add("hillwalk", from_folder(clone))
    machine.add("hillwalk-core", installer=installer)
    machine.modules = machine.programs = set(tools.split())
    if "pipx" in tools:
        (machine.prefix / "pipx_metadata.json").write_text("{}")
    assert command() == [*expected, f"{clone}[tune]"]


def test_every_plugin_of_the_catalog_is_found_in_this_checkout(machine):
    machine.add("hillwalk-core", from_folder(ROOT / "core"))
    for package in catalog():
        first, *_ = command(package)[len(PIP) :]
        assert f'name = "{package}"' in (ROOT / first / "pyproject.toml").read_text()


def test_a_missing_problem_of_contrib_names_its_folder(machine):
    machine.add("hillwalk-core", from_folder(ROOT / "core"))
    message = str(Registry([]).unknown("recipe", "coloring", []))
    assert "is not installed; install hillwalk-coloring with: " in message
    assert str(ROOT / "contrib/coloring") in message


def test_each_message_ends_in_the_command(machine, clone):
    machine.add("hillwalk", from_folder(clone))
    ending = shlex.join([*PIP, f"{clone}[tune]"])
    message = str(Registry([]).unknown("command", "tune", []))
    assert message == f'the command "tune" is not installed; install hillwalk-tune with: {ending}'
    with pytest.raises(InputError) as refusal:
        Registry([]).plugin("tune")
    assert str(refusal.value).endswith(ending)
    assert _unfit({"hillwalk-tune": "0.1.0"}).reason.endswith(f"{ending})")
    with pytest.raises(InputError) as refusal:
        check_picture("tour.png")
    assert str(refusal.value).endswith(shlex.join([*PIP, "matplotlib"]))


def test_a_name_that_several_plugins_have_gives_the_command_for_the_first(machine, clone):
    machine.add("hillwalk", from_folder(clone))
    message = str(Registry([]).unknown("construction", "random", []))
    assert "install hillwalk-bits or hillwalk-" in message
    assert message.endswith(f"; the first with: {shlex.join([*PIP, f'{clone}[bits]'])}")


def test_a_third_partys_plugin_gets_no_command(machine):
    message = str(Registry([]).unknown("search", "rival:dive", []))
    assert message.endswith('no plugin "rival", so ask its author how to install it')
    assert _unfit({"hillwalk-rival": "1.0"}).reason == "lacks hillwalk-rival"
