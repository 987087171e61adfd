"""Write each stage's recipe."""

from pcgbench.pipeline.checks import unchanged
from pcgbench.pipeline.plan import CODE, write_plan
from pcgbench.pipeline.study import Study


def main(study: Study) -> None:
    with unchanged(study.root / name for name in (*CODE, "conf", "params.yaml")):
        write_plan(Study.at(study.root))
