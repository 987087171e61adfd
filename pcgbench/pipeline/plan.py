"""The one plan: for each stage, a recipe of the settings and code that it uses.

DVC watches a stage's data and parameters itself. It cannot follow imports or compose conf/, so each stage
also depends on its recipe, which changes only when what the stage uses does.
"""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from pcgbench.errors import PcgError
from pcgbench.parallel import parallel_map
from pcgbench.pipeline.artifacts import Artifact
from pcgbench.pipeline.code import Code, names_in, parsed
from pcgbench.pipeline.config import Experiment, choosing, own_settings
from pcgbench.pipeline.needs import artifacts_of, code_of, further_artifacts
from pcgbench.pipeline.settings import MAIN
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.watched import watch, watched
from pcgbench.storage.files import atomic_folder
from pcgbench.storage.hashes import hash_files

# The folders of code among the `deps` of the stage `plan`.
CODE = ("pcgbench", "plugins", "stages")


@dataclass(frozen=True)
class Stage:
    """`python -m stages SCRIPT NAME`. `code` is what the script loads by name, and so does not import."""

    script: str
    name: str | None
    settings: Any
    code: Iterable[str] = field(default_factory=list)


def write_plan(study: Study) -> None:
    """Compose every listed experiment, and write it and each stage's recipe under data/plan."""
    params = study.params
    _check_names(study)
    names = [*params.experiments, *params.external, *params.networks.experiments, "robust"]
    overrides = {name: choosing(name) for name in names} | {"size_curves": params.size_curves.method}
    own = dict(zip(overrides, parallel_map(partial(own_settings, study), [*overrides.values()]), strict=True))
    experiments = {name: Experiment.of(study, settings) for name, settings in own.items()}
    source = Code(study.root)
    files = {"params": study.written} | {f"experiments/{name}": settings for name, settings in own.items()}
    for stage in (*_artifact_stages(study), *_method_stages(study, experiments), *_reports(study, own)):
        code = source.hashes([f"stages.{stage.script}", *stage.code])
        files["@".join(filter(None, [stage.script, stage.name]))] = {"settings": stage.settings, "code": code}
        watch(study.root, "code", [study.root / path for path in code if path.partition("/")[0] not in CODE])
    watch(study.root, "split", filter(Path.is_file, study.split_tables()))
    files["modules"] = dict(sorted(parsed(study.root).items()))
    with atomic_folder(study.data / "plan") as folder:
        for name, content in files.items():
            (path := folder / f"{name}.json").parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(content, indent=1) + "\n")


def _artifact_stages(study: Study) -> Iterator[Stage]:
    def building(artifact: Artifact, name: str | None = None, *further: Any) -> Stage:
        script, *code = artifact.code
        settings = [artifact.settings, *further]
        return Stage(script.removeprefix("stages."), name, settings, [*code, *names_in(settings)])

    params = study.params
    outside = [study.data / "watched" / key for key in watched(study.root) if key.startswith("corpus-")]
    for name in (None, *params.corpora):
        yield building(
            replace(study, further=name).corpus(), name, hash_files([*filter(Path.exists, outside)])
        )
    for name in params.segmenters:
        yield building(study.segmenter(name), name)
        yield building(study.states(name), name)
    yield from (building(study.block(name), name) for name in params.blocks)
    yield from (building(study.copies(name), name) for name in (None, *params.copy_sets))
    yield from map(building, (study.beats(), study.splits()))


def _method_stages(study: Study, experiments: dict[str, Experiment]) -> Iterator[Stage]:
    def running(script: str, name: str, *further: Any) -> Stage:
        each = experiments[name]
        return Stage(script, name, [each.method.written, *further], code_of(each.method))

    def measuring(script: str, corpus: str, artifacts: list[Artifact]) -> Stage:
        settings = {each.path.relative_to(study.root).as_posix(): each.settings for each in artifacts}
        return Stage(script, corpus, settings, [*(c for a in artifacts for c in a.code), *names_in(settings)])

    def chosen(name: str) -> list[Any]:
        launch = experiments[name].launch
        return [launch.protocol, launch.protocols, launch.train, launch.test]

    params = study.params
    across = [list(params.corpora), asdict(params.transfer), params.splits.seed]
    for name in params.experiments:
        _check_family(study, name, experiments[name])
        yield running("experiment", name, chosen(name))
    yield from (running("transfer", name, chosen(name)[2:], across) for name in params.external)
    for name in params.networks.experiments:
        yield running("network", name, chosen(name), across)
    yield replace(running("evaluate_sizes", "size_curves"), name=None)
    for name in {"robust", "murmur"} & set(experiments):
        # A model holds its segmenters and blocks.
        artifacts = [a for each in artifacts_of(study, experiments[name].method) for a in each.lineage()]
        held = [code for artifact in artifacts for code in artifact.code[1:]]
        stage = running("train_model", name, across * (name in params.transfer.together))
        yield replace(stage, code=[*stage.code, *held])
    methods = [experiments[name].method for name in params.external]
    for corpus in params.corpora:
        yield measuring("measure", corpus, further_artifacts(study, corpus, methods))
    for corpus in (MAIN, *params.corpora):
        yield measuring("network_features", corpus, [study.block(name) for name in params.networks.blocks])


def _reports(study: Study, experiments: dict[str, Any]) -> Iterator[Stage]:
    """They are quick, so each takes all of params.yaml, and all the report's code and prose."""
    prose = [*study.root.glob("pcgbench/report/templates/**/*"), *study.root.glob("conf/paper/*")]
    shared = [study.written, hash_files(sorted(filter(Path.is_file, prose)))]
    external = [experiments[name] for name in study.params.external]
    for script in ("report", "report_networks", "report_transfer"):
        shown = external if script == "report_transfer" else experiments
        yield Stage(script, None, [*shared, shown], ["pcgbench.report.*"])
    # Its stress test runs whole models.
    murmur = experiments.get("murmur")
    code = [
        "pcgbench.report.*",
        "pcgbench.features.*",
        "pcgbench.segmentation.*",
        *names_in([shared, murmur]),
    ]
    yield Stage("report_murmur", None, [*shared, murmur], code)
    for page in ("segmentation", *study.params.pages):
        on_page = [experiments[n] for n, place in study.params.experiments.items() if place.page == page]
        yield Stage("report_page", page, [*shared, on_page], ["pcgbench.report.*"])


def _check_family(study: Study, name: str, experiment: Experiment) -> None:
    family = study.params.experiments[name].family
    for artifact in artifacts_of(experiment.study, experiment.method)[1:]:
        if not artifact.path.is_relative_to(study.data / "features" / family):
            raise PcgError(
                f"params.yaml: the experiment {name} reads {artifact.path}, outside its family "
                f"{family!r}. Give it `family: .` to depend on every block."
            )


def _check_names(study: Study) -> None:
    """dvc.yaml puts each name in double quotes. Within those, a shell still acts on a few characters."""
    p = study.params
    listed = p.corpora, p.segmenters, p.blocks, p.copy_sets, p.experiments, p.pages, p.external
    for name in (name for names in (*listed, p.networks.experiments) for name in names):
        if found := re.search(r"""["'`$%\\\n]""", name):
            raise PcgError(f"params.yaml: the name {name!r} holds {found[0]!r}. Choose one without it.")
