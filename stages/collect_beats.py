"""Store the beats and medoids from which each fold builds its inter-DTW features."""

from pcgbench.corpora.store import Corpus
from pcgbench.features.inter_dtw import write_beats
from pcgbench.pipeline.study import Study
from pcgbench.storage.spans import read_spans


def main(study: Study) -> None:
    artifact = study.beats()
    with artifact.build() as folder:
        corpus = Corpus(study.corpus().path)
        jobs = list(zip(corpus.clips(), read_spans(study.states("springer").path), strict=True))
        write_beats(jobs, corpus.records["population"], folder, **artifact.settings)
