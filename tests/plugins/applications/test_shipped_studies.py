"""Every study in specs/studies: its quick form runs, and its full form is valid."""

import tomllib

import pytest
from support import DATA, ROOT, cli_json

import hillwalk
from hillwalk_study._instances import locate
from hillwalk_study._spec import Spec

STUDIES = sorted((ROOT / "specs/studies").glob("*.toml"))


@pytest.mark.slow
@pytest.mark.parametrize("spec", STUDIES, ids=lambda path: path.stem)
def test_the_quick_form_runs_every_recipe(spec, tmp_path, monkeypatch):
    table = tomllib.loads(spec.read_text("utf-8"))
    files = [each["file"] for each in table["instances"] if "file" in each]
    if not DATA.is_dir() and not all((spec.parent / file).exists() for file in files):
        pytest.skip("the benchmark instances are not beside the checkout")
    monkeypatch.setenv("HILLWALK_COMPILE", "0")
    study = cli_json("study", spec, "--quick", "--data", DATA, "--out", tmp_path)
    ran = {row["recipe"] for row in study["runs"] if row["stopped_by"]}
    for recipe in table["recipes"]:
        assert any(name.startswith(recipe.get("name", recipe["use"])) for name in ran)
    assert [row["verdict"] for row in study["findings"]] == [None] * len(table.get("findings", []))


@pytest.mark.slow
@pytest.mark.parametrize("spec", STUDIES, ids=lambda path: path.stem)
def test_every_recipe_of_the_full_form_resolves(spec, plain, tmp_path):
    """The quick form leaves out most of each grid, and is skipped without the benchmark files."""
    study = Spec(spec)
    instances = {each.name: each for each in study.instances}
    for method in (each for each in study.methods if each.draw < 2):  # draws differ only in numbers
        instance = instances[method.instances[0]]
        recipe = method.recipe.with_options(settings=instance.settings)
        example = recipe.problem().target.example
        try:
            hillwalk.resolve(recipe, example)
        except hillwalk.InputError:
            # The example is quick to read, but may be of another kind than the study's instance.
            # If that is a benchmark file, the parameters that describe it cannot be checked.
            path = locate(study.file, [instance], None, tmp_path)[0].path
            hillwalk.resolve(recipe if path else method.recipe, path or example)
