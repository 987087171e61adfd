"""What users wrote against a release still runs on today's code."""

import re
import shutil
import subprocess
from pathlib import Path
from pkgutil import resolve_name

import pytest

from pcgbench.workspace.create import edit_params

ROOT = Path(__file__).parents[2]


def test_the_released_settings_and_example_block_still_run(artifacts_only, released):
    place = artifacts_only
    shutil.rmtree(place.path / "conf")
    shutil.copytree(released / "conf", place.path / "conf")
    shutil.copy(released / "params.yaml", place.path)
    edit_params(place.path, {}, demo=True)
    text = (released / "docs/extending.md").read_text()
    for name, content in re.findall(r"^`(\S+)`:\n\n```\w+\n(.*?)```", text, flags=re.DOTALL | re.MULTILINE):
        if name == "params.yaml":
            place.edit(name, "\nblocks:\n", f"\n{content}")
        else:
            (place.path / name).write_text(content)
    commands = re.search(r"```sh\n(.*?)```", text, flags=re.DOTALL)[1] + "dvc repro paper@diastolic_bands"
    done = subprocess.run(
        ["sh", "-ec", commands], cwd=place.path, env=place.env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert float(re.search(r"neighbours.* grouped: score ([\d.]+)", done.stdout)[1]) > 60
    assert "diastolic_bands" in (place.path / "results-simulated/diastolic_bands/README.md").read_text()


@pytest.mark.parametrize("release", ["released", "released_second"])
def test_every_class_and_config_name_of_a_release_still_exists(request, release):
    for path in request.getfixturevalue(release).glob("conf/*/*.yaml"):
        assert (ROOT / "conf" / path.parent.name / path.name).is_file()
        for target in re.findall(r"_target_: (pcgbench\.(?!networks)[\w.]+)", path.read_text()):
            assert callable(resolve_name(target))
