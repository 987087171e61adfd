"""Take a further corpus along the main one's road, as far as the transfer study needs."""

from dataclasses import replace
from functools import partial

from pcgbench.corpora.store import Corpus
from pcgbench.pipeline.config import Experiment
from pcgbench.pipeline.needs import further_artifacts
from pcgbench.pipeline.study import Study
from stages import collect_beats, extract_features, make_copies, segment


def main(study: Study, corpus: str) -> None:
    own, params = replace(study, further=corpus), study.params
    for folder in (f"corpora/{corpus}/measured", f"code/measure@{corpus}"):
        (study.data / folder).mkdir(parents=True, exist_ok=True)
    if not len(Corpus(own.corpus().require()).records):
        return print(f"{corpus} is not at hand.")
    builders = {own.beats().path: partial(collect_beats.main, own)}
    builders |= {own.states(name).path: partial(segment.main, own, name) for name in params.segmenters}
    builders |= {own.block(name).path: partial(extract_features.main, own, name) for name in params.blocks}
    builders |= {own.copies(n).path: partial(make_copies.main, own, n) for n in (None, *params.copy_sets)}
    methods = [Experiment.planned(study, name).method for name in params.external]
    for artifact in further_artifacts(study, corpus, methods):
        if not artifact.is_fresh():
            builders[artifact.path]()
