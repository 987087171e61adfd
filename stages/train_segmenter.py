"""Train one segmenter on the corpus's annotated states."""

from pcgbench.corpora.store import Corpus
from pcgbench.pipeline.study import Study
from pcgbench.segmentation.segmented import write_segmenters
from stages import run


def main(name: str) -> None:
    study = Study.here()
    artifact = study.segmenter(name)
    with artifact.build() as folder:
        print(write_segmenters(name, Corpus(study.corpus().path), artifact.settings, folder))


if __name__ == "__main__":
    run(main)
