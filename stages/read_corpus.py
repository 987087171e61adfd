"""Read the main corpus, or a further one, into its artifact."""

from dataclasses import replace

from pcgbench.corpora.readers import list_source
from pcgbench.corpora.store import Corpus, write_corpus
from pcgbench.pipeline.checks import unchanged
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.watched import watch


def main(study: Study, further: str | None = None) -> None:
    artifact = replace(study, further=further).corpus()
    with artifact.build() as folder, unchanged([study.root / artifact.settings["source"]]):
        listing = list_source(artifact.settings, raw_dir=study.data / "raw")
        watch(study.root.resolve(), "corpus", listing.elsewhere)
        with unchanged(listing.elsewhere):
            write_corpus(listing, folder)
    notes = Corpus(artifact.path).about["notes"]
    print(f"{further or listing.name}: {len(listing.entries):,} recordings", *notes, sep="\n")
