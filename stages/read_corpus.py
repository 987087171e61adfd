"""Read the corpus that params.yaml names into data/corpus."""

import os
from pathlib import Path

from pcgbench.corpora.detect import list_path
from pcgbench.corpora.listing import Listing
from pcgbench.corpora.locate import locate_physionet
from pcgbench.corpora.physionet import list_physionet
from pcgbench.corpora.simulated import list_simulated
from pcgbench.corpora.store import write_corpus
from pcgbench.study import DATA, Study, read_yaml
from stages import run


def list_source(source: Path, table: str | None) -> Listing:
    if source.suffix != ".yaml":
        return list_path(source, table=table)
    settings = read_yaml(source)
    if settings["reader"] == "simulated":
        return list_simulated(recordings=settings["recordings"], seed=settings["seed"])
    # The place comes from the environment, so that no path of one machine enters dvc.lock.
    given = os.environ.get("PCGBENCH_DATA")
    local = Path(given).expanduser() if given else None
    return list_physionet(locate_physionet(local, raw_dir=DATA / "raw", base_url=settings["base_url"]))


def main() -> None:
    artifact = Study.here().corpus()
    listing = list_source(Path(artifact.settings["source"]), artifact.settings["table"])
    with artifact.build() as folder:
        write_corpus(listing, folder)
    print(f"{listing.name}: {len(listing.entries):,} recordings", *listing.notes, sep="\n")


if __name__ == "__main__":
    run(main)
