"""A stage's recipe changes with the code and settings that it uses, and with little else."""

import json
import shutil
import sys
from contextlib import chdir
from importlib import import_module
from pathlib import Path

import pytest

from pcgbench.errors import PcgError
from pcgbench.parallel import parallel_map
from pcgbench.pipeline import plan
from pcgbench.pipeline.checks import as_planned, unchanged
from pcgbench.pipeline.code import Code, names_in
from pcgbench.pipeline.config import own_settings
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.watched import watched
from pcgbench.storage.settings import read_yaml
from pcgbench.workspace.create import copy_files, edit_params

KEPT = ["alignment_mfcc_inter", "boosted"]


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    copy_files(folder := tmp_path_factory.mktemp("sources"))
    edit_params(folder, {}, demo=False, keep={"experiments": KEPT, "external": [], "networks": []})
    composed = {}
    return folder, composed, recipes(folder, composed)


def recipes(folder, composed):
    """Composing takes most of the time, so what is in `composed` is not composed again."""

    def compose(study, overrides):
        if str(overrides) not in composed:
            composed[str(overrides)] = own_settings(study, overrides)
        return composed[str(overrides)]

    with chdir(folder), pytest.MonkeyPatch.context() as patch:
        patch.setenv("PCGBENCH_JOBS", "1")
        patch.setattr(plan, "own_settings", compose)
        plan.write_plan(Study.under(read_yaml(folder / "params.yaml"), folder))
    found = {path.stem: path.read_text() for path in folder.glob("data/plan/*.json")}
    return {
        name: text for name, text in found.items() if not name.startswith(("report", "modules", "params"))
    }


def stale_after(sources, name, old, new):
    folder, composed, before = sources
    text = (folder / name).read_text() if old else ""
    assert old in text
    (folder / name).write_text(text.replace(old, new, 1))
    try:
        after = recipes(
            folder, {k: v for k, v in composed.items() if "boosted" not in k or "conf" not in name}
        )
    finally:
        (folder / name).write_text(text)
    return {stage for stage in after if after[stage] != before.get(stage)}


BOOSTED, IN_BOOSTED = {"experiment@boosted"}, ("conf/experiment/boosted.yaml", "\nname:")


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("plugins/mine.py", "", "SIZE = 1", set()),
        ("pcgbench/features/mfcc.py", '"""', '"""Reworded. ', set()),
        ("pcgbench/features/mfcc.py", "= 0.97", "= 0.9", {"extract_features@mfcc"}),
        ("pcgbench/learning/boosting.py", "// 10", "// 9", BOOSTED),
        (*IN_BOOSTED, "\nprotocol: lopo\nname:", BOOSTED),
        (*IN_BOOSTED, "\na_key_of_the_future: 1\nname:", BOOSTED),
        (*IN_BOOSTED, "\nsplits: {seed: 1}\nname:", BOOSTED),
        (*IN_BOOSTED, "\npublished: {lopo: 1}\nname:", set()),
        ("params.yaml", "coefficients: 13", "coefficients: 2", {"extract_features@mfcc"}),
    ],
)
def test_an_edit_reruns_what_uses_it_and_nothing_else(sources, name, old, new, expected):
    # A model file can hold any classifier, so its export reaches them all.
    assert stale_after(sources, name, old, new) - {"train_model@robust"} == expected


def test_code_outside_plugins_is_watched(sources):
    (sources[0] / "elsewhere.py").write_text("def scale(): pass")
    assert stale_after(sources, *IN_BOOSTED, "\nhook: elsewhere.scale\nname:") == BOOSTED
    assert "elsewhere.py" in watched(sources[0]).values()


def test_a_name_that_a_shell_would_act_on_is_refused(sources):
    with pytest.raises(PcgError, match=r"the name 'a\$b' holds"):
        stale_after(sources, "params.yaml", "\n  interval:", "\n  a$b:")


def reached(root, source, **others):
    for name, text in ({"helper": "", "unrelated": "", "top": source} | others).items():
        (root / "mine").mkdir(exist_ok=True)
        (root / f"mine/{name}.py").write_text(text)
    return {Path(path).stem for path in Code(root).hashes(["mine.top.Thing"]) if path.startswith("mine/")}


@pytest.mark.parametrize(
    "source",
    [
        "import mine.helper",
        "from . import helper as other",
        "from .helper import *",
        "try:\n    from mine.helper import flip\nexcept ImportError:\n    flip = None",
        "if True:\n    with open('x'):\n        import mine.helper",
        "def never_called():\n    from mine.helper import flip",
        "if TYPE_CHECKING:\n    import mine.unrelated\nelse:\n    import mine.helper",
    ],
)
def test_an_import_is_followed_wherever_it_stands(tmp_path, source):
    assert reached(tmp_path, source) == {"top", "helper"}


@pytest.mark.parametrize(
    "source", ["import importlib", "from pkgutil import iter_modules", "__import__(name)"]
)
def test_a_module_that_can_load_by_name_reaches_its_whole_package(tmp_path, source):
    assert reached(tmp_path, source) == {"top", "helper", "unrelated"}


def test_a_function_that_only_a_decorator_registers_counts(tmp_path):
    hashes = []
    for sign in "+-":
        reached(tmp_path, f"@register\ndef flip(x): return {sign}x\nclass Thing: pass")
        hashes.append(Code(tmp_path).hashes(["mine.top.Thing"]))
    assert hashes[0] != hashes[1]


def test_a_public_name_reaches_its_home_only(tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "pcgbench", tmp_path / "pcgbench")
    reached(tmp_path, "from pcgbench import Recordings")
    paths = Code(tmp_path).hashes(["mine.top"])
    assert "pcgbench/learning/audio_method.py" in paths and "pcgbench/api.py" not in paths


def test_any_dotted_text_in_the_settings_may_name_code():
    settings = {"_target_": "hydra.utils.get_method", "path": ["mine.a:f"], "columns": "mfcc/s1_*", "C": 0.1}
    assert list(names_in(settings)) == ["hydra.utils.get_method", "mine.a.f"]


@pytest.fixture
def planned(tmp_path, monkeypatch):
    """A workspace with the one stage `own`, whose code is mine/top.py."""
    reached(tmp_path, "SIZE = 1")
    study = Study.under(read_yaml(Path(__file__).parents[1] / "params.yaml"), tmp_path)
    (tmp_path / "data/plan").mkdir(parents=True)
    (tmp_path / "data/plan/params.json").write_text(json.dumps(study.written))
    (tmp_path / "data/plan/own.json").write_text(json.dumps({"code": Code(tmp_path).hashes(["mine.top"])}))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("pcgbench.parallel.imported_by_workers", set())
    yield study
    for name in [name for name in sys.modules if name.partition(".")[0] == "mine"]:
        del sys.modules[name]


def load(name):
    import_module(name)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_stage_fails_if_it_or_a_worker_loads_a_module_outside_its_recipe(planned, jobs):
    with pytest.raises(PcgError, match=r"mine/helper\.py was loaded"), as_planned(planned, "own"):
        list(parallel_map(load, ["mine.top", "mine.helper"], n_jobs=jobs))


def test_a_stage_fails_if_its_code_or_parameters_changed_since_the_plan(planned):
    with as_planned(planned, "own"):
        (planned.root / "mine/top.py").write_text("SIZE = 1  # A comment changes nothing.")
    with pytest.raises(PcgError, match=r"mine/top\.py was edited"), as_planned(planned, "own"):
        (planned.root / "mine/top.py").write_text("SIZE = 2")
    planned.written["beats"]["points"] = 3
    with pytest.raises(PcgError, match=r"params\.yaml was edited"), as_planned(planned, "own"):
        pass


def test_a_stage_fails_if_a_file_appears_in_what_it_is_reading(tmp_path):
    with pytest.raises(PcgError, match=r"late\.wav changed while"), unchanged([tmp_path]):
        (tmp_path / "late.wav").touch()
