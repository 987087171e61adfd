"""Each stage depends on exactly the code and settings that it uses."""

import re
import shutil
import sys
from contextlib import chdir, contextmanager
from pathlib import Path

import pytest

from pcgbench.pipeline.code import code_hashes, reached
from pcgbench.pipeline.config import compose_each, method_settings
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.needs import code_of
from pcgbench.pipeline.study import Study
from stages import collect_beats, evaluate_settings, extract_features, make_copies, recipes, segment, split

ROOT = Path(__file__).parents[1]
KEPT = (
    "alignment_mfcc_intra",
    "alignment_mfcc_inter_printed",
    "cycle_spectra",
    "scaled_tfr_stft_inferred",
    "robust",
    "boosted",
)


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    for name in ("pcgbench", "stages", "plugins", "conf"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", "weights"))
    for name in ("params.yaml", "dvc.yaml"):
        shutil.copy(ROOT / name, folder)
    return folder, all_recipes(folder)


def all_recipes(folder):
    """What DVC compares, for every cached artifact and a few experiments."""
    with chdir(folder), pytest.MonkeyPatch.context() as patch:
        patch.setenv("PCGBENCH_JOBS", "1")
        study = Study(Study.here().params, folder)
        study.params.update(
            experiments={n: study.params["experiments"][n] for n in KEPT}, external=[], corpora={}
        )
        configs = evaluate_settings.compose_all(study)
        later = evaluate_settings.recipes(study, configs)
        return recipes.recipes(study) | {name: each for name, each in later.items() if name not in configs}


def stale_after(sources, name, old, new):
    folder, before = sources
    text = (folder / name).read_text() if old else ""
    assert old in text
    (folder / name).write_text(text.replace(old, new, 1))
    try:
        after = all_recipes(folder)
    finally:
        (folder / name).write_text(text)
    return {stage for stage in after if after[stage] != before.get(stage)}


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("pcgbench/learning/mine.py", "", "SIZE = 1", set()),
        ("pcgbench/features/mfcc.py", '"""', '"""Reworded. ', set()),
        ("pcgbench/dsp/filters.py", "\nimport ", "\ndef unused(): pass\nimport ", set()),
        ("pcgbench/features/mfcc.py", "= 0.97", "= 0.9", {"features@mfcc"}),
        (
            "pcgbench/features/inter_dtw.py",
            "def cluster_centres(",
            "def cluster_centres(*, extra=0): pass\ndef old(",
            {"evaluate@alignment_mfcc_inter_printed"},
        ),
        ("pcgbench/learning/boosting.py", "// 10", "// 9", {"evaluate@boosted"}),
        ("conf/experiment/cycle_spectra.yaml", "85.7", "85.6", {"paper@cycle_spectra", "report"}),
        (
            "params.yaml",
            "\nblocks:\n",
            "\nblocks:\n  new: {family: mine, module: rhythm, reads: corpus}\n",
            {"features@new"},
        ),
    ],
)
def test_an_edit_reruns_what_uses_it_and_nothing_else(sources, name, old, new, expected):
    assert stale_after(sources, name, old, new) == expected


@contextmanager
def all_that_runs_is_listed(names):
    """Python's own account of the functions that were called, against the derived one."""
    called = set()
    sys.setprofile(lambda frame, event, _: called.add(frame.f_code) if event == "call" else None)
    try:
        yield
    finally:
        sys.setprofile(None)
    texts = {path: "\n".join(found) for path, found in reached(ROOT, names).items()}
    ours = {
        (Path(code.co_filename), code.co_name)
        for code in called
        if code.co_filename.startswith((str(ROOT / "pcgbench"), str(ROOT / "stages")))
        and code.co_name.isidentifier()
        and code.co_flags & 1  # A function, and not the body of a class that is being imported.
    }
    assert len(ours) > 10
    assert [(p, name) for p, name in ours if not re.search(rf"def {name}\b", texts.get(p, ""))] == []


def test_no_stage_runs_code_that_it_does_not_depend_on(built_copy, monkeypatch):
    monkeypatch.setenv("PCGBENCH_JOBS", "1")
    study = Study.here()
    builds = [
        (study.states("springer"), lambda: segment.main("springer")),
        (study.block("intra_dtw"), lambda: extract_features.main("intra_dtw")),
        (study.beats(), collect_beats.main),
        (study.copies(), make_copies.main),
        (study.splits(), split.main),
    ]
    for artifact, build in builds:
        with all_that_runs_is_listed(artifact.code):
            build()
    for config in compose_each([f"experiment={name}"] for name in ("alignment_mfcc_inter_printed", "robust")):
        job = Job(study, method_settings(config) | {"repeats": {"balanced": 1}})
        with all_that_runs_is_listed(code_of(job.config)):
            job.run(job.plan(["balanced"])[0])


def test_every_way_to_import_is_followed(tmp_path):
    (tmp_path / "mine").mkdir()
    for name in "abcde":
        (tmp_path / f"mine/{name}.py").write_text(f"def {name}(): pass")
    (tmp_path / "mine/top.py").write_text(
        "import mine.a\nfrom . import b as other\nfrom .c import *\nfrom mine.e import e\n"
        "def used():\n    from mine.d import d\n    return mine.a.a(), other.b(), c(), d()\n"
        "def unused(): return e()\n"
    )
    assert set(code_hashes(tmp_path, ["mine.top.used"])) == {f"mine/{name}.py" for name in (*"abcd", "top")}
