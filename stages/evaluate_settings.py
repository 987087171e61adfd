"""Compose each experiment from conf/, and write the recipe of every stage that follows the features."""

from typing import Any

from pcgbench.errors import PcgError
from pcgbench.parallel import parallel_map
from pcgbench.pipeline.config import compose_each, method_settings
from pcgbench.pipeline.needs import artifacts_of
from pcgbench.pipeline.recipes import experiment_recipe, measured, recipe, write_recipes
from pcgbench.pipeline.study import Study
from stages import run


def compose(overrides: list[str]) -> dict[str, Any]:
    return compose_each([overrides])[0]


def check_family(study: Study, name: str, config: dict[str, Any]) -> None:
    family = study.params["experiments"][name]["family"]
    for artifact in artifacts_of(study, config)[1:]:
        if not artifact.path.is_relative_to(study.data / "features" / family):
            raise PcgError(
                f"params.yaml: the experiment {name} reads {artifact.path}, outside its family "
                f"{family!r}. Give it `family: .` to depend on every block."
            )


def compose_all(study: Study) -> dict[str, dict[str, Any]]:
    """Every experiment that a stage runs, and under `size_curves` the method of those."""
    names = [*study.params["experiments"], *study.params["external"], "robust"]
    overrides = {name: [f"experiment={name}"] for name in names}
    overrides["size_curves"] = study.params["size_curves"]["method"]
    return dict(zip(overrides, parallel_map(compose, list(overrides.values())), strict=True))


def recipes(study: Study, configs: dict[str, dict[str, Any]]) -> dict[str, Any]:
    params, external, curves = study.params, study.params["external"], configs["size_curves"]
    # What the report reads. `published` is here and in no evaluation's recipe.
    shown = {
        n: method_settings(c) | {k: c[k] for k in ("protocols", "published")} for n, c in configs.items()
    }
    listed = [entry | shown[name] for name, entry in params["experiments"].items()]
    files = shown | {
        "size_curves": method_settings(curves),
        "evaluate_sizes": experiment_recipe(study, curves, "stages.evaluate_sizes"),
        "train_model": experiment_recipe(study, configs["robust"], "stages.export_model"),
        "report": recipe(study, ["stages.report"], [listed, external, params.get("repro_also")]),
    }
    for name in params["experiments"]:
        check_family(study, name, configs[name])
        files[f"evaluate@{name}"] = experiment_recipe(study, configs[name])
    for page in ("segmentation", *params["pages"]):
        on_page = [each for each in listed if each["page"] == page]
        files[f"paper@{page}"] = recipe(
            study, ["stages.report_page", f"pcgbench.report.pages.{page}"], on_page
        )
    for corpus in params.get("corpora") or ():
        artifacts = measured(study, corpus, [configs[name] for name in external])
        each = {artifact.path.as_posix(): artifact.recipe() for artifact in artifacts}
        files[f"measure@{corpus}"] = recipe(study, ["stages.measure"], each)
    return files


def main() -> None:
    study = Study.here()
    write_recipes(recipes(study, compose_all(study)), study.data / "settings")


if __name__ == "__main__":
    run(main)
