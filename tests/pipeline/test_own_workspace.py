"""DVC on a workspace from `init --corpus`, whose table lies outside the corpus and whose audio is linked."""

import re
import subprocess

import numpy as np
import pandas as pd
import pytest
import soundfile

from pcgbench.workspace.create import edit_params

NAME = "mine (a|b)"
BLOCK = """
from dataclasses import dataclass

try:
    from plugins.helper import SIGN
except ImportError:
    SIGN = 1


@dataclass
class Block:
    offset: int = 0

    def names(self):
        return ["level"]

    def __call__(self, signal, states):
        return [SIGN * abs(signal[:2000]).mean() / abs(signal).mean() + self.offset]
"""
EXPERIMENT = """# @package _global_
defaults: [{override /balance: none}, {override /model: logistic}]
name: mine
features: {name: level, columns: [level]}
model: {grid: null}
protocols: [grouped]
"""
IDENTITY = {
    f"GIT_{who}_{key}": "a@example.org" for who in ("AUTHOR", "COMMITTER") for key in ("NAME", "EMAIL")
}


def write_audio(path, seed, first_second):
    noise = np.random.default_rng(seed).normal(0, 0.02, 6000)
    soundfile.write(path, noise * np.repeat([first_second, 1, 1], 2000), 2000)


@pytest.fixture
def study(outside, tmp_path):
    for folder in ("clinic", "disk"):
        (tmp_path / folder).mkdir()
    (tmp_path / "clinic/linked").symlink_to(tmp_path / "disk")
    for index in range(20):
        write_audio(tmp_path / f"disk/r{index}.wav", index, 1 + 4 * (index % 2))
    table = pd.DataFrame({"file": [f"r{i}.wav" for i in range(20)], "label": ["normal", "abnormal"] * 10})
    table.to_csv(tmp_path / "labels [1].csv", index=False)
    place = type(outside)(tmp_path, outside.site)
    place.run("pcgbench", "init", "study", "--corpus", "clinic", "--table", "../labels [1].csv")
    place.path /= "study"
    (place.path / "plugins/level.py").write_text(BLOCK)
    (place.path / "plugins/helper.py").write_text("SIGN = 1\n")
    (place.path / f"conf/experiment/{NAME}.yaml").write_text(EXPERIMENT)
    block = {"family": "own", "module": "plugins.level", "reads": "corpus", "settings": {"offset": 0}}
    changes = {"blocks": {"level": block}, "experiments": {NAME: {"page": "own", "family": "own"}}}
    changes |= {"results": "results (v2)", "pages": ["own"]}
    edit_params(place.path, changes, demo=False, keep={"experiments": [], "external": []})
    return place


def test_every_edit_is_noticed_and_dvc_behaves_as_usual(study, tmp_path):
    def rerun():
        ran = re.findall(r"Running stage '([^']+)'", study.run("dvc", "repro", "paper@own"))
        assert "up to date" in study.run("dvc", "status", "--with-deps", "paper@own")
        return set(ran)

    def predictions():
        return pd.read_parquet(study.path / f"data/evaluations/own/{NAME}/grouped/predictions.parquet")

    rerun()
    assert (predictions().answer == predictions().label).all()
    assert (study.path / "results (v2)/own/README.md").is_file()

    study.edit("params.yaml", "offset: 0", "offset: 1")
    assert re.search(r"features@level:.*blocks\.level", study.run("dvc", "status", "features@level"), re.S)
    study.edit("params.yaml", "offset: 1", "offset: 0")
    (study.path / "plugins/new.py").write_text("SIZE = 1\n")
    assert rerun() == {"plan"}

    study.edit("plugins/helper.py", "SIGN = 1", "SIGN = -1")
    assert {"features@level", f"evaluate@{NAME}"} <= rerun()

    study.edit("../labels [1].csv", "r0.wav,normal", "r0.wav,abnormal")
    rerun()
    assert (predictions().label == 1).sum() == 11

    write_audio(tmp_path / "disk/r2.wav", 2, 5)
    rerun()
    assert predictions().set_index("record").answer.filter(regex="r2$").item() == 1

    for command in (["add", "--all"], ["commit", "--quiet", "--message", "Mine"]):
        subprocess.run(["git", *command], cwd=study.path, env=study.env | IDENTITY, check=True)
    trial = "-S", "blocks.level.settings.offset=2", "features@level"
    assert "Running stage 'features@level'" in study.run("dvc", "exp", "run", "--temp", *trial, **IDENTITY)
