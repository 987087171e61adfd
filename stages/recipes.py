"""Write the settings and code hashes of each cached artifact, so that an edit reruns only what it shapes."""

from dataclasses import replace
from typing import Any

from pcgbench.pipeline.recipes import write_recipes
from pcgbench.pipeline.study import Study
from stages import run


def recipes(study: Study) -> dict[str, Any]:
    params = study.params
    artifacts = [
        *(study.corpus(), study.beats(), study.copies(), study.splits()),
        *map(study.segmenter, params["segmenters"]),
        *map(study.states, params["segmenters"]),
        *map(study.block, params["blocks"]),
        *map(study.copies, params.get("copy_sets") or ()),
        *(replace(study, further=name).corpus() for name in params.get("corpora") or ()),
    ]
    return {each.stage.rpartition(":")[2]: each.recipe() for each in artifacts}


def main() -> None:
    study = Study.here()
    write_recipes(recipes(study), study.data / "recipes")


if __name__ == "__main__":
    run(main)
