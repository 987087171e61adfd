"""Test the methods on CirCor, which nothing trains on."""

import os
from functools import partial
from pathlib import Path

from pcgbench.corpora.circor import list_circor
from pcgbench.errors import PcgError
from pcgbench.evaluation.dataset import blocks_in, own_columns
from pcgbench.evaluation.external import measure, predict_external
from pcgbench.evaluation.job import Job
from pcgbench.evaluation.settings import compose_each, method_settings
from pcgbench.parallel import parallel_map
from pcgbench.report.external import write_external
from pcgbench.report.results import results_folder
from pcgbench.storage.artifacts import atomic_folder
from pcgbench.study import Study
from stages import run


def main() -> None:
    study = Study.here()
    if not (place := os.environ.get("PCGBENCH_CIRCOR")):
        raise PcgError(
            "The external test needs a copy of the CirCor DigiScope set, which PhysioNet publishes. "
            "Name its folder: make external CIRCOR=path, or set PCGBENCH_CIRCOR."
        )
    root = Path(place).expanduser()
    names = [name for name in study.params["external"] if name in study.params["experiments"]]
    jobs = [
        Job(study, method_settings(config))
        for config in compose_each([f"experiment={name}"] for name in names)
    ]
    if jobs[0].corpus.about["name"] == "circor":
        raise PcgError(
            "params.yaml makes CirCor the training corpus, so it is no external test. Change `corpus`."
        )
    blocks = blocks_in(
        [c for job in jobs for c in job.config["features"]["columns"] + own_columns(job.config)]
    )
    external = measure(study, list_circor(root, include_unlabelled=True), blocks)
    tables = parallel_map(partial(predict_external, external), jobs, title="methods")
    predictions = dict(zip(names, tables, strict=True))
    with atomic_folder(results_folder(study, jobs[0].corpus) / "external") as folder:
        write_external(external, predictions, list_circor(root).notes, folder)


if __name__ == "__main__":
    run(main)
