"""Train an experiment on all that it may, and write it as a model file."""

from pcgbench.pipeline.config import Experiment
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.study import Study
from pcgbench.prediction.export import train_model
from pcgbench.prediction.model_file import save_model


def main(study: Study, name: str) -> None:
    experiment = Experiment.planned(study, name)
    save_model(train_model(Job(experiment.study, experiment.method)), study.data / f"models/{name}.zip")
