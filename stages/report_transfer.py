"""Write the page of the transfer study."""

from pcgbench.pipeline.study import Study
from pcgbench.report.results import results_folder
from pcgbench.report.transfer import write_transfer
from pcgbench.report.transfer_scores import Transfer
from pcgbench.storage.files import atomic_folder


def main(study: Study) -> None:
    transfer = Transfer(study)
    page = results_folder(transfer.study, *transfer.corpora.values()) / "transfer"
    with atomic_folder(page) as folder:
        text = write_transfer(transfer, folder)
    print(text, f"The whole page is {page / 'README.md'}", sep="\n")
