"""Score the scaled time-frequency blocks at each of their sizes, for the paper's size curves."""

from dataclasses import replace
from functools import partial

import pandas as pd

from pcgbench.errors import PcgError
from pcgbench.evaluation.metrics import by_fold
from pcgbench.evaluation.settings import Features, MethodSettings
from pcgbench.features.scaled_tfr import Block
from pcgbench.parallel import parallel_map
from pcgbench.pipeline.config import Experiment
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.trials import Trial
from pcgbench.storage.files import atomic_folder

RATES = ["sensitivity", "specificity", "score"]
# A block, and its size in time and in frequency.
Point = tuple[str, int, int]


def points_of(study: Study) -> list[Point]:
    settings, points = study.params.size_curves, []
    for name in settings.blocks:
        block = Block(**study.block_entry(name).settings)
        if (variant := settings.variant) and variant not in block.variants:
            raise PcgError(
                f"params.yaml: `size_curves` needs the variant {variant!r}. "
                f"Add it under `blocks.{name}.settings.variants`."
            )
        sizes = block.variants.get(variant or "", {}).get("sizes", block.sizes)
        points += [(name, t, f) for t, f in sizes if settings.fixed_size in (t, f)]
    return points


def rates_at(study: Study, method: MethodSettings, trials: list[Trial], point: Point) -> list[float]:
    (block, time, frequency), variant = point, study.params.size_curves.variant
    columns = f"{block}/{f'{variant}_' if variant else ''}t{time}f{frequency}_*"
    (result,) = Job(study, replace(method, features=Features(block, [columns]))).run(trials)
    return by_fold(result.predictions)[RATES].mean().tolist()


def main(study: Study) -> None:
    method = Experiment.planned(study, "size_curves").method
    trials, skipped = Job(study, method).plan([study.params.size_curves.protocol])
    for protocol, reason in skipped.items():
        print(f"size curves {protocol}: skipped, as {reason}")
    points = points_of(study) if trials else []
    rates = list(parallel_map(partial(rates_at, study, method, trials), points, title="size curves"))
    rows = [[*point, *each] for point, each in zip(points, rates, strict=True)]
    with atomic_folder(study.data / "evaluations/scaled_tfr/sizes") as folder:
        pd.DataFrame(rows, columns=["block", "time", "frequency", *RATES]).to_parquet(
            folder / "curves.parquet"
        )
