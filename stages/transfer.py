"""Evaluate an experiment under `external`, in every cell of the transfer table."""

from pcgbench.pipeline.config import Experiment
from pcgbench.pipeline.evaluate import evaluate
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.transfer import TRANSFER


def main(study: Study, name: str) -> None:
    experiment = Experiment.planned(study, name)
    experiment.launch.protocol = TRANSFER
    # The networks' page depends on this stage, also where there is one corpus.
    output, across = study.data / "transfer" / name, len(study.corpus_names()) > 1
    evaluate(experiment, title=name, output=output, across=across)
