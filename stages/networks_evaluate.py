"""Evaluate an experiment under `networks`."""

from pcgbench.pipeline.evaluate import evaluate
from pcgbench.pipeline.study import Study
from stages import run
from stages.networks_settings import compose


def main(name: str) -> None:
    study = Study.here()
    evaluate(study, compose(study, name) | {"output": f"data/networks/runs/{name}"}, title=name, say=print)


if __name__ == "__main__":
    run(main)
