"""Write the recipe of each experiment under `networks`, with the fingerprints of what it reads."""

from typing import Any

from pcgbench.pipeline.config import compose_each
from pcgbench.pipeline.needs import artifacts_of
from pcgbench.pipeline.recipes import experiment_recipe, write_recipes
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.transfer import TRANSFER, training_corpora
from pcgbench.pipeline.trials import expand
from stages import run


def compose(study: Study, name: str) -> dict[str, Any]:
    """The experiment, with the cells of the transfer table if there is a second corpus."""
    config = compose_each([[f"experiment={name}"]], study.root)[0]
    protocols = [each for each in config["protocols"] if each != TRANSFER or study.corpus_names()[1:]]
    return config | {"name": name, "protocols": expand(study, protocols, config)}


def main() -> None:
    study, files = Study.here(), {}
    corpora, training = study.corpus_names(), training_corpora(study)
    for name in (study.params.get("networks") or {}).get("experiments") or ():
        config = compose(study, name)
        read = [a for c in corpora for a in artifacts_of(study.of(c), config, trains=c in training)]
        data = [a.fingerprint for a in (*read, study.splits()) if a.path.exists()]
        files[name] = experiment_recipe(study, config) | {"data": data}
    write_recipes(files, study.data / "networks/settings")


if __name__ == "__main__":
    run(main)
