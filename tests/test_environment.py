"""Setting up the checkout's own environment."""

import email
import json
import zipfile
from importlib import metadata
from pathlib import Path

import editable
import environment
import pytest
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement


def facts(wheel):
    """Give what an installer and the registry take from a wheel, and the modules that it brings."""
    with zipfile.ZipFile(wheel) as archive:
        (info,) = (x for x in zipfile.Path(archive).iterdir() if x.name.endswith(".dist-info"))
        about = email.message_from_bytes((info / "METADATA").read_bytes())
        modules = {x.partition("/")[0] for x in archive.namelist() if x.endswith(".py")}
        for name in (x for x in archive.namelist() if x.endswith(".pth")):
            source = Path(archive.read(name).decode())
            modules |= {x.parent.name for x in source.glob("*/__init__.py")}
        return (
            [about[field] for field in ("Name", "Version", "Summary", "Requires-Python")],
            {Requirement(each) for each in about.get_all("Requires-Dist")},
            {(x.group, x.name, x.value) for x in metadata.PathDistribution(info).entry_points},
            modules,
        )


def test_our_editable_wheels_say_what_hatchlings_do(tmp_path):
    for folder in filter(editable.is_plain, environment.packages()):
        builder = WheelBuilder(str(folder))
        (theirs,) = builder.build(directory=str(tmp_path / "theirs"), versions=["standard"])
        assert facts(editable.write_wheel(folder, tmp_path)) == facts(theirs)


def test_a_package_that_declares_more_is_left_to_its_backend(tmp_path):
    (tmp_path / "src").mkdir()
    (tmp_path / "pyproject.toml").write_text('[project]\nname = "a"\nversion = "1"\n')
    assert editable.is_plain(tmp_path)
    (tmp_path / "pyproject.toml").write_text('[project]\nname = "a"\ndynamic = ["version"]\n')
    assert not editable.is_plain(tmp_path)


def test_the_setup_after_an_interrupted_one_begins_afresh(tmp_path, monkeypatch):
    calls = []

    def install(groups, afresh):
        calls.append(afresh)
        if len(calls) == 1:
            raise KeyboardInterrupt

    monkeypatch.setattr(environment, "VENV", tmp_path)
    monkeypatch.setattr(environment, "_install", install)
    monkeypatch.setattr(environment, "_has", lambda program: True)
    with pytest.raises(SystemExit, match="130"):
        environment.prepare("dev")
    for groups in ([], [], ["peers"], ["dev"], ["dev"]):
        environment.prepare(*groups)
    # The packages are mended first, and the group when it is next asked for. Nothing is done twice.
    assert calls == [False, True, False, True]


def test_only_packages_whose_folder_left_the_checkout_are_removed(tmp_path, monkeypatch):
    folders = {
        "renamed": environment.ROOT / "plugins/problems/renamed",
        "present": environment.ROOT / "plugins/problems/tsp",
        "foreign": tmp_path / "elsewhere",
    }
    for name, folder in folders.items():
        info = tmp_path / f"{name}-1.0.dist-info"
        info.mkdir()
        (info / "direct_url.json").write_text(json.dumps({"url": folder.as_uri()}))
    monkeypatch.setattr(environment, "_site", lambda: str(tmp_path))
    assert environment._departed() == ["renamed"]
