"""Make the altered training copies and compute their features."""

from pcgbench.corpora.store import Corpus
from pcgbench.features import make_block
from pcgbench.features.copies import write_copies
from pcgbench.pipeline.study import Study
from pcgbench.segmentation.segmented import segmenters_by_population
from pcgbench.storage.spans import read_spans


def main(study: Study, name: str | None = None) -> None:
    artifact = study.copies(name)
    with artifact.build() as folder:
        corpus, states = Corpus(study.corpus().path), read_spans(study.states("adaptive").path)
        segmenters = segmenters_by_population(
            "adaptive", corpus, study.segmenter("adaptive").path, trained=not study.further
        )
        blocks = {block: make_block(entry) for block, entry in artifact.settings["blocks"].items()}
        write_copies(corpus, states, segmenters, blocks, artifact.settings, folder)
