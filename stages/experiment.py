"""Evaluate an experiment under `experiments`, on the main corpus."""

from pcgbench.pipeline.config import Experiment
from pcgbench.pipeline.evaluate import evaluate
from pcgbench.pipeline.study import Study


def main(study: Study, name: str) -> None:
    evaluate(Experiment.planned(study, name), title=name, output=study.evaluation_dir(name), across=False)
