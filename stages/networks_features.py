"""Compute the blocks under `networks` for one corpus, unless they are up to date."""

from pcgbench.corpora.store import Corpus
from pcgbench.pipeline.study import MAIN, Study
from pcgbench.storage.files import write_text
from stages import extract_features, run


def main(corpus: str) -> None:
    study = Study.here().of(corpus)
    # The settings depend on this folder, so it shows that the corpus changed even if there is no block.
    write_text(study.data / "networks/features" / corpus / "corpus.txt", study.corpus().fingerprint)
    if (study.further or MAIN) != corpus or not len(Corpus(study.corpus().require()).records):
        return print(f"{corpus} is not at hand as a further corpus.")
    for name in (study.params.get("networks") or {}).get("blocks") or ():
        if not study.block(name).is_fresh():
            extract_features.build(study, name)


if __name__ == "__main__":
    run(main)
