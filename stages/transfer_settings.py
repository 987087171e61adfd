"""Write the recipe of each stage of the transfer study, with the fingerprints of what it reads."""

import json

from pcgbench.pipeline.needs import artifacts_of
from pcgbench.pipeline.recipes import experiment_recipe, recipe, write_recipes
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.transfer import training_corpora, transfer_protocols
from stages import run


def main() -> None:
    study = Study.here()
    corpora, training = study.corpus_names(), training_corpora(study)
    about = {corpus: study.of(corpus).corpus().fingerprint for corpus in corpora}
    files = {"report_transfer": recipe(study, ["stages.report_transfer"], [study.params["external"], about])}
    for name in study.params["external"]:
        config = json.loads((study.data / f"settings/{name}.json").read_text())
        config["protocols"] = transfer_protocols(study, config)
        read = [a for c in corpora for a in artifacts_of(study.of(c), config, trains=c in training)]
        data = {
            "seed": study.params["splits"]["seed"],
            "data": [a.fingerprint for a in read if a.path.exists()],
        }
        files[f"transfer@{name}"] = experiment_recipe(study, config) | data
    for stage, script in (("train_murmur", "stages.export_model"), ("report_murmur", "stages.report_murmur")):
        files[stage] = recipe(study, [script], files.get("transfer@murmur"))
    write_recipes(files, study.data / "transfer_settings")


if __name__ == "__main__":
    run(main)
