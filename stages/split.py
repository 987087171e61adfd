"""Draw the folds of every protocol."""

from pcgbench.corpora.store import Corpus
from pcgbench.evaluation.split_files import write_splits
from pcgbench.pipeline.study import Study


def main(study: Study) -> None:
    artifact = study.splits()
    with artifact.build() as folder:
        corpus = Corpus(study.corpus().path)
        skipped = write_splits(corpus.records.assign(samples_hash=corpus.hashes()), artifact.settings, folder)
    for protocol, reason in skipped.items():
        print(f"Protocol {protocol} is skipped: {reason}.")
