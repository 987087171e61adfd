"""Which cached artifacts and which code a method reads."""

from collections.abc import Sequence
from typing import Any

from pcgbench.errors import PcgError
from pcgbench.pipeline.artifacts import Artifact
from pcgbench.pipeline.code import targets_in
from pcgbench.pipeline.study import Study

# Not a cached block: one column per population, for the baseline that never listens.
POPULATION = "population"

# Loaded by name, so that only the methods that use them depend on their code.
BEATS = "pcgbench.features.inter_dtw.Beats"
AUDIO_FOLDS = "pcgbench.evaluation.audio.run_folds"


def reads_audio(config: dict[str, Any]) -> bool:
    return "method" in config["model"]


def blocks_in(patterns: Sequence[str]) -> list[str]:
    """The cached blocks that column patterns such as `interval` or `mfcc/s1_*` name."""
    return [block for block in dict.fromkeys(p.partition("/")[0] for p in patterns) if block != POPULATION]


def own_columns(config: dict[str, Any]) -> list[str]:
    return config["unsure"]["rule"].get("columns", [])


def artifacts_of(study: Study, config: dict[str, Any], *, trains: bool = True) -> list[Artifact]:
    """Everything cached that the method in `config` reads of one corpus, the corpus itself first."""
    if reads_audio(config):
        return [study.corpus()]
    blocks = blocks_in([*config["features"]["columns"], *own_columns(config)])
    needed = [study.corpus(), *map(study.block, blocks)]
    if config["features"].get("templates"):
        needed.append(study.beats())
    if config["augment"]["kinds"] and trains:
        name = config["augment"].get("set")
        copies, section = study.copies(name), f"copy_sets.{name}" if name else "copies"
        absent = [block for block in blocks if block not in copies.settings["blocks"]]
        if absent or config["features"].get("templates"):
            raise PcgError(
                f"Training copies have no {', '.join(absent) or 'inter-DTW'} features. Pass augment=none, "
                f"or add the block to `{section}.blocks` in params.yaml."
            )
        if unknown := set(config["augment"]["kinds"]) - set(copies.settings["kinds"]):
            raise PcgError(
                f"params.yaml makes no copies of kind {', '.join(unknown)}. See `{section}.kinds`."
            )
        needed.append(copies)
    return needed


def code_of(config: dict[str, Any]) -> list[str]:
    """The dotted names from which all code that shapes the method's predictions is reached."""
    if reads_audio(config):
        return ["pcgbench.pipeline.job", AUDIO_FOLDS, *targets_in(config["model"])]
    return [
        "pcgbench.pipeline.job",
        *[BEATS] * bool(config["features"].get("templates")),
        *targets_in(config),
    ]
