"""Write each experiment's composed settings, so that an edit in conf/ reruns only those it changes."""

import json

from pcgbench.errors import PcgError
from pcgbench.evaluation.dataset import artifacts_of
from pcgbench.evaluation.settings import compose_each, method_settings
from pcgbench.storage.artifacts import atomic_folder
from pcgbench.study import DATA, Study
from stages import run


def main() -> None:
    study = Study.here()
    experiments = study.params["experiments"]
    overrides = [[f"experiment={name}"] for name in experiments]
    *configs, curves = compose_each([*overrides, study.params["size_curves"]["method"]])
    with atomic_folder(DATA / "settings") as folder:
        (folder / "size_curves.json").write_text(json.dumps(method_settings(curves), indent=1))
        for (name, entry), config in zip(experiments.items(), configs, strict=True):
            for artifact in artifacts_of(study, config)[1:]:
                if not artifact.path.is_relative_to(DATA / "features" / entry["family"]):
                    raise PcgError(
                        f"params.yaml: the experiment {name} reads {artifact.path}, outside its family "
                        f"{entry['family']!r}. Give it `family: .` to depend on every block."
                    )
            settings = method_settings(config) | {key: config[key] for key in ("protocols", "published")}
            (folder / f"{name}.json").write_text(json.dumps(settings, indent=1))


if __name__ == "__main__":
    run(main)
