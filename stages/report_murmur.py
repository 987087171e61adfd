"""Stress the experiment `murmur`, and write its page."""

from pcgbench.evaluation.settings import MethodSettings
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.study import Study
from pcgbench.prediction.stress import stress
from pcgbench.report.murmur import MurmurPage
from pcgbench.report.results import results_folder
from pcgbench.report.transfer_scores import Transfer
from pcgbench.storage.files import atomic_folder


def main(study: Study) -> None:
    page = MurmurPage(Transfer(study))
    output = results_folder(study, *page.transfer.corpora.values()) / "murmur"
    stressed = stress(Job(study, MethodSettings.of(page.run.config)), page.run.protocol) if page.run else None
    with atomic_folder(output) as folder:
        page.write(stressed, folder)
    print(f"Wrote {output / 'README.md'}")
