"""What DVC compares to know whether a stage must run: exactly the settings and code that it uses."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pcgbench.pipeline.artifacts import Artifact
from pcgbench.pipeline.code import code_hashes
from pcgbench.pipeline.config import method_settings
from pcgbench.pipeline.needs import artifacts_of, code_of
from pcgbench.pipeline.study import Study
from pcgbench.storage.files import atomic_folder


def write_recipes(recipes: Mapping[str, Any], folder: Path) -> None:
    with atomic_folder(folder) as partial:
        for name, content in recipes.items():
            (partial / f"{name}.json").write_text(json.dumps(content, indent=1) + "\n")


def recipe(study: Study, code: Iterable[str], settings: Any = None) -> dict[str, Any]:
    return {"settings": settings, "code": code_hashes(study.root, code)}


def experiment_recipe(study: Study, config: dict[str, Any], *code: str) -> dict[str, Any]:
    """Of evaluating the composed `config`, or of whatever `code` does with its method."""
    settings = method_settings(config) | {"protocols": config["protocols"]}
    return recipe(study, [*code_of(settings), *code], settings)


def measured(study: Study, corpus: str, configs: Iterable[dict[str, Any]]) -> list[Artifact]:
    """What the transfer study needs of a further corpus, each after its inputs."""
    own, transfer = replace(study, further=corpus), study.params.get("transfer") or {}
    needed = [own.states(name) for name in study.params["segmenters"]]
    for config in configs:
        needed += artifacts_of(own, config, trains=corpus in (transfer.get("train") or ()))[1:]
    needed += [own.beats() if name == "beats" else own.block(name) for name in transfer.get("blocks") or ()]
    return list({artifact.path: artifact for artifact in needed}.values())
