"""Compute one feature block for every recording."""

from pcgbench.corpora.store import Corpus
from pcgbench.features import make_block
from pcgbench.features.matrix import write_matrix
from pcgbench.pipeline.study import Study
from pcgbench.storage.spans import read_spans


def main(study: Study, name: str) -> None:
    artifact = study.block(name)
    with artifact.build() as folder:
        corpus = Corpus(study.corpus().path)
        records, segmenter = corpus.records["record"], study.block_entry(name).segmenter
        states = read_spans(study.states(segmenter).path) if segmenter else [None] * len(records)
        jobs = list(zip(records, corpus.clips(), states, strict=True))
        write_matrix(make_block(artifact.settings), jobs, folder, title=name)
