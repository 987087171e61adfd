"""Compute one feature block for every recording."""

from pcgbench.corpora.store import Corpus
from pcgbench.features import make_block
from pcgbench.features.matrix import write_matrix
from pcgbench.pipeline.study import Study, segmenter_of
from pcgbench.storage.spans import read_spans
from stages import run


def build(study: Study, name: str) -> None:
    artifact = study.block(name)
    with artifact.build() as folder:
        corpus = Corpus(study.corpus().path)
        records, segmenter = corpus.records["record"], segmenter_of(artifact.settings)
        states = read_spans(study.states(segmenter).path) if segmenter else [None] * len(records)
        jobs = list(zip(records, corpus.clips(), states, strict=True))
        write_matrix(make_block(artifact.settings), jobs, folder, title=name)


def main(name: str) -> None:
    build(Study.here(), name)


if __name__ == "__main__":
    run(main)
