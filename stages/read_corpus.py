"""Read the main corpus, or a further one, into its artifact."""

from dataclasses import replace

from pcgbench.corpora.readers import list_source
from pcgbench.corpora.store import Corpus, write_corpus
from pcgbench.pipeline.study import Study
from stages import run


def main(further: str | None = None) -> None:
    study = replace(Study.here(), further=further)
    artifact = study.corpus()
    listing = list_source(artifact.settings, raw_dir=study.data / "raw")
    with artifact.build() as folder:
        write_corpus(listing, folder)
    notes = Corpus(artifact.path).about["notes"]
    print(f"{further or listing.name}: {len(listing.entries):,} recordings", *notes, sep="\n")


if __name__ == "__main__":
    run(main)
