"""Store the beats and medoids from which each fold builds its inter-DTW features."""

from pcgbench.corpora.store import Corpus
from pcgbench.features.inter_dtw import write_beats
from pcgbench.pipeline.study import Study
from pcgbench.storage.spans import read_spans
from stages import run


def build(study: Study) -> None:
    artifact = study.beats()
    with artifact.build() as folder:
        corpus = Corpus(study.corpus().path)
        jobs = list(zip(corpus.clips(), read_spans(study.states("springer").path), strict=True))
        write_beats(jobs, corpus.records["population"], folder, **artifact.settings)


def main() -> None:
    build(Study.here())


if __name__ == "__main__":
    run(main)
