"""Stress the experiment `murmur`, and write its page."""

from pcgbench.evaluation.settings import MethodSettings
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.study import Study
from pcgbench.prediction.stress import stress
from pcgbench.report.murmur import MURMUR, cross_validation, write_murmur
from pcgbench.report.transfer_scores import Transfer
from pcgbench.storage.files import atomic_folder


def main(study: Study) -> None:
    transfer = Transfer(study, {MURMUR} & set(study.params.external))
    run = cross_validation(transfer)
    stressed = stress(Job(study, MethodSettings.of(run.config)), run.protocol) if run else None
    with atomic_folder(transfer.folder / "murmur") as folder:
        write_murmur(transfer, stressed, folder)
    print(f"Wrote {transfer.folder / 'murmur/README.md'}")
