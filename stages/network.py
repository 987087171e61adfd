"""Evaluate an experiment under `networks`."""

from pcgbench.pipeline.config import Experiment
from pcgbench.pipeline.evaluate import evaluate
from pcgbench.pipeline.study import Study


def main(study: Study, name: str) -> None:
    output, across = study.data / "networks/runs" / name, len(study.corpus_names()) > 1
    evaluate(Experiment.planned(study, name), title=name, output=output, across=across)
