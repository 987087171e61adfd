"""dvc.yaml must list the code that shapes each output, and no classifier among what builds features."""

import ast
from pathlib import Path

import pytest
import yaml

from pcgbench.errors import PcgError
from pcgbench.study import Study, read_yaml

ROOT = Path(__file__).parents[1]
# These move data about or log it, and change no value in an output.
PLUMBING = (
    *(
        f"pcgbench/{name}.py"
        for name in ("arrays", "artifacts", "errors", "files", "parallel", "spans", "study")
    ),
    *("pcgbench/types.py", "pcgbench/corpora/listing.py", "pcgbench/corpora/store.py", "pcgbench/tracking"),
    *("pcgbench/__init__.py", "pcgbench/features/__init__.py", "stages/__init__.py"),
)
# Only stages that measure features, and not those that read them, depend on how they are measured.
UPSTREAM = tuple(f"pcgbench/{name}" for name in ("dsp", "dtw", "features", "segmentation", "states.py"))


def is_under(path, parents):
    return any(Path(path).is_relative_to(parent) for parent in parents)


def imported(path, skipped, found=None):
    found = set() if found is None else found
    if path not in found and not is_under(path, skipped):
        found.add(path)
        for node in ast.walk(ast.parse((ROOT / path).read_text())):
            if isinstance(node, ast.ImportFrom):
                for alias in node.names:
                    module = node.module.replace(".", "/")
                    files = f"{module}/{alias.name}.py", f"{module}.py", f"{module}/__init__.py"
                    if file := next((file for file in files if (ROOT / file).is_file()), None):
                        imported(file, skipped, found)
    return found


def stages():
    for name, stage in yaml.safe_load((ROOT / "dvc.yaml").read_text())["stages"].items():
        body = stage.get("do", stage)
        script = body["cmd"].split()[2].replace(".", "/") + ".py"
        if name != "features":
            yield name, [script], body["deps"]
            continue
        for block, entry in read_yaml(ROOT / "params.yaml")["blocks"].items():
            deps = [dep.replace("${item.module}", entry["module"]) for dep in body["deps"]]
            yield f"features@{block}", [script, f"pcgbench/features/{entry['module']}.py"], deps


@pytest.mark.parametrize(("name", "scripts", "deps"), list(stages()), ids=[stage[0] for stage in stages()])
def test_code_dependencies_are_whole(name, scripts, deps):
    if name == "evaluate_settings":  # It only checks which blocks the experiments read.
        skipped = (*PLUMBING, "pcgbench/evaluation/dataset.py")
    else:
        skipped = PLUMBING + (
            UPSTREAM if name.startswith(("evaluate", "paper", "report", "train_model")) else ()
        )
    code = set().union(*(imported(script, skipped) for script in scripts))
    assert sorted(path for path in code if not is_under(path, deps)) == []
    if not name.startswith(("evaluate", "paper", "report", "train_model")):
        assert not [dep for dep in deps if dep.startswith(("pcgbench/learning", "conf"))]


@pytest.mark.parametrize("name", ["dvc.lock", "external/dvc.lock"])
def test_the_lock_holds_no_path_of_a_machine(name):
    text = (ROOT / name).read_text()
    assert "path: data/corpus" in text or "path: data/features" in text
    assert " /" not in text


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda params: params["corpus"].update(sorce="x"), "`corpus` has the unknown key 'sorce'"),
        (lambda params: params["blocks"]["mfcc"].pop("reads"), "`blocks.mfcc` lacks the key 'reads'"),
    ],
)
def test_a_mistyped_key_is_named(edit, message):
    params = read_yaml(ROOT / "params.yaml")
    edit(params)
    with pytest.raises(PcgError, match=message):
        Study(params)
