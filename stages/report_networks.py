"""Write the networks' page, and their rows for the front page."""

from pcgbench.pipeline.study import Study
from pcgbench.report.networks import write_networks
from pcgbench.report.results import Results
from pcgbench.report.transfer_scores import Transfer
from pcgbench.storage.files import atomic_folder


def main(study: Study) -> None:
    results = Results(study, networks=True)
    with atomic_folder(results.folder / "networks") as folder:
        write_networks(results, Transfer(study, study.params.external, networks=True), folder)
    print(f"Wrote {results.folder / 'networks/README.md'}. `dvc repro` puts its rows on the leaderboard.")
