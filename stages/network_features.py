"""Compute the blocks under `networks` for one corpus, unless they are up to date."""

from pcgbench.corpora.store import Corpus
from pcgbench.pipeline.settings import MAIN
from pcgbench.pipeline.study import Study
from pcgbench.storage.files import write_text
from stages import extract_features


def main(study: Study, corpus: str) -> None:
    study = study.of(corpus)
    # The experiments depend on this folder, so it shows that the corpus changed even if there is no block.
    write_text(study.data / "networks/features" / corpus / "corpus.txt", study.corpus().fingerprint)
    (study.data / f"code/networks@{corpus}").mkdir(exist_ok=True)
    if (study.further or MAIN) != corpus or not len(Corpus(study.corpus().require()).records):
        return print(f"{corpus} is not at hand as a further corpus.")
    for name in study.params.networks.blocks:
        if not study.block(name).is_fresh():
            extract_features.main(study, name)
