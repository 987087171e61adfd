"""Write the page of the transfer study."""

from pcgbench.pipeline.study import Study
from pcgbench.report.transfer import write_transfer
from pcgbench.report.transfer_scores import Transfer
from pcgbench.storage.files import atomic_folder


def main(study: Study) -> None:
    transfer = Transfer(study, study.params.external)
    with atomic_folder(transfer.folder / "transfer") as folder:
        text = write_transfer(transfer, folder)
    print(text, f"The whole page is {transfer.folder / 'transfer/README.md'}", sep="\n")
