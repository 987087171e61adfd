"""Stress the experiment `murmur`, and write its page."""

from pcgbench.pipeline.job import Job
from pcgbench.pipeline.study import Study
from pcgbench.prediction.stress import stress
from pcgbench.report.murmur import MurmurPage
from pcgbench.report.results import results_folder
from pcgbench.report.transfer_scores import Transfer
from pcgbench.storage.files import atomic_folder
from stages import run


def main() -> None:
    study = Study.here()
    page = MurmurPage(Transfer(study))
    output = results_folder(study, *page.transfer.corpora.values()) / "murmur"
    stressed = stress(Job(study, page.run.config), page.run.protocol) if page.run else None
    with atomic_folder(output) as folder:
        page.write(stressed, folder)
    print(f"Wrote {output / 'README.md'}")


if __name__ == "__main__":
    run(main)
