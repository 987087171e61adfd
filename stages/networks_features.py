"""Compute the blocks under `networks` for one corpus, unless they are up to date."""

from pcgbench.corpora.store import Corpus
from pcgbench.study import MAIN, Study
from stages import extract_features, run


def main(corpus: str) -> None:
    study = Study.here().of(corpus)
    (study.data / "networks/features" / corpus).mkdir(parents=True, exist_ok=True)
    if (study.further or MAIN) != corpus or not len(Corpus(study.corpus().require()).records):
        return print(f"{corpus} is not at hand as a further corpus.")
    for name in (study.params.get("networks") or {}).get("blocks") or ():
        if not study.block(name).is_fresh():
            extract_features.build(study, name)


if __name__ == "__main__":
    run(main)
