"""Which cached artifacts and which code a method reads."""

from collections.abc import Iterable
from dataclasses import replace

from pcgbench.errors import PcgError
from pcgbench.evaluation.settings import MethodSettings
from pcgbench.pipeline.artifacts import Artifact
from pcgbench.pipeline.code import names_in
from pcgbench.pipeline.study import Study

# Loaded by name, so that only the methods that use them depend on their code.
BEATS = "pcgbench.features.inter_dtw.Beats"
AUDIO_FOLDS = "pcgbench.evaluation.audio.run_folds"


def artifacts_of(study: Study, method: MethodSettings, *, trains: bool = True) -> list[Artifact]:
    """Everything cached that `method` reads of one corpus, the corpus itself first."""
    if method.reads_audio:
        return [study.corpus()]
    needed = [study.corpus(), *map(study.block, method.blocks)]
    if method.features.templates:
        needed.append(study.beats())
    if method.augment.kinds and trains:
        name = method.augment.set
        copies, section = study.copy_set(name), f"copy_sets.{name}" if name else "copies"
        absent = [block for block in method.blocks if block not in copies.blocks]
        if absent or method.features.templates:
            raise PcgError(
                f"Training copies have no {', '.join(absent) or 'inter-DTW'} features. Pass augment=none, "
                f"or add the block to `{section}.blocks` in params.yaml."
            )
        if unknown := set(method.augment.kinds) - set(copies.kinds):
            raise PcgError(
                f"params.yaml makes no copies of kind {', '.join(unknown)}. See `{section}.kinds`."
            )
        needed.append(study.copies(name))
    return needed


def code_of(method: MethodSettings) -> list[str]:
    """The dotted names from which all code that shapes the method's predictions is reached."""
    by_name = [AUDIO_FOLDS] * method.reads_audio + [BEATS] * bool(method.features.templates)
    return ["pcgbench.pipeline.job", *by_name, *names_in(method.written)]


def further_artifacts(study: Study, corpus: str, methods: Iterable[MethodSettings]) -> list[Artifact]:
    """What the transfer study of `methods` needs of a further corpus, each after its inputs."""
    own, transfer = replace(study, further=corpus), study.params.transfer
    needed = [own.states(name) for name in study.params.segmenters]
    for method in methods:
        needed += artifacts_of(own, method, trains=corpus in transfer.train)[1:]
    needed += [own.beats() if name == "beats" else own.block(name) for name in transfer.blocks]
    return list({artifact.path: artifact for artifact in needed}.values())
