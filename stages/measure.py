"""Take a further corpus along the main one's road, as far as the transfer study needs."""

import json
from dataclasses import replace
from functools import partial

from pcgbench.corpora.store import Corpus
from pcgbench.pipeline.recipes import measured
from pcgbench.pipeline.study import Study
from stages import collect_beats, extract_features, make_copies, run, segment


def main(corpus: str) -> None:
    study = replace(Study.here(), further=corpus)
    params = study.params
    (study.corpus().path.parent / "measured").mkdir(exist_ok=True)
    if not len(Corpus(study.corpus().require()).records):
        return print(f"{corpus} is not at hand.")
    builders = {study.beats().path: partial(collect_beats.build, study)}
    for name in params["segmenters"]:
        builders[study.states(name).path] = partial(segment.build, study, name)
    for name in params["blocks"]:
        builders[study.block(name).path] = partial(extract_features.build, study, name)
    for name in [None, *(params.get("copy_sets") or ())]:
        builders[study.copies(name).path] = partial(make_copies.build, study, name)
    configs = [json.loads((study.data / f"settings/{name}.json").read_text()) for name in params["external"]]
    for artifact in measured(study, corpus, configs):
        if not artifact.is_fresh():
            builders[artifact.path]()


if __name__ == "__main__":
    run(main)
