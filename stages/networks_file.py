"""Copy the runs of an experiment under `networks` to submissions/, where the report finds them."""

from dataclasses import replace

from pcgbench.evaluation.runs import Run
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.submitted import folder_of
from pcgbench.storage.files import atomic_folder
from stages import run


def main(name: str) -> None:
    study = Study.here()
    with atomic_folder(folder_of(study, name)) as folder:
        for path in (study.data / "networks/runs" / name).glob("*/run.json"):
            found = Run.load(path.parent)
            replace(found, config=found.config | {"origin": "networks"}).save(folder / found.protocol)


if __name__ == "__main__":
    run(main)
