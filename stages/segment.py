"""Find the states of every recording with one segmenter."""

from pcgbench.corpora.store import Corpus
from pcgbench.inputs.text import some
from pcgbench.pipeline.study import Study
from pcgbench.segmentation.segmented import segmenters_by_population, write_states


def main(study: Study, name: str) -> None:
    with study.states(name).build() as folder:
        corpus = Corpus(study.corpus().path)
        outcomes = write_states(
            corpus,
            segmenters_by_population(name, corpus, study.segmenter(name).path, trained=not study.further),
            folder,
        )
    failed = outcomes.loc[outcomes["outcome"] == "no_cycles", "record"]
    if len(failed):
        print(f"No whole cycle in {len(failed)} recordings, which are still scored: {some(list(failed))}")
