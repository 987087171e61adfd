"""Train one segmenter on the corpus's annotated states."""

from pcgbench.corpora.store import Corpus
from pcgbench.pipeline.study import Study
from pcgbench.segmentation.segmented import write_segmenters


def main(study: Study, name: str) -> None:
    artifact = study.segmenter(name)
    with artifact.build() as folder:
        print(write_segmenters(name, Corpus(study.corpus().path), artifact.settings, folder))
