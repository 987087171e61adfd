"""How far a rerun moves a figure: `python -m benchmarks.reruns EXPERIMENT:PROTOCOL...`, in a built study.

Each experiment is fitted again with its features changed in their last bit, as another processor would
leave them, and again under other seeds. Both are set beside the stored run and its interval.
"""

import sys
from dataclasses import replace

import numpy as np

from pcgbench.evaluation.dataset import Dataset
from pcgbench.evaluation.metrics import GroupBootstrap, by_fold, interval
from pcgbench.evaluation.runs import Run
from pcgbench.pipeline.config import Experiment
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.trials import Trial


class Rounded(Job):
    def dataset(self, trial: Trial) -> Dataset:
        data = super().dataset(trial)
        towards = np.random.default_rng(0).choice([-np.inf, np.inf], data.values.shape).astype(np.float32)
        return replace(data, values=np.where(data.values, np.nextafter(data.values, towards), 0))


def main() -> None:
    study = Study.here()
    for name, protocol in (argument.split(":") for argument in sys.argv[1:]):
        method = Experiment.planned(study, name).method
        folder = study.data / "transfer" / name if "-to-" in protocol else study.evaluation_dir(name)
        stored = Run.load(folder / protocol).predictions
        (trial,), _ = Job(study, method).plan([protocol])
        bootstrap = GroupBootstrap(trial.records)
        tables = {f"{name} {protocol}, as stored": stored}
        if "seed" in stored:
            tables |= {f"  its seed {seed}": part for seed, part in stored.groupby("seed")}
        jobs = {
            "  the first seed, last bit changed": Rounded(study, replace(method, seeds={})),
            "  other seeds": Job(study, replace(method, seed=method.seed + 100)),
        }
        tables |= {title: job.run(job.plan([protocol])[0])[0].predictions for title, job in jobs.items()}
        for title, table in tables.items():
            score, auc = by_fold(table).dropna()[["score", "auc"]].mean()
            ends = [*interval(bootstrap.scores(table)), *interval(bootstrap.aucs(table))]
            print("{}: score {:.1f} [{:.1f}, {:.1f}],".format(title, score, *ends[:2]), end=" ")
            print("AUC {:.1f} [{:.1f}, {:.1f}]".format(auc, *ends[2:]), flush=True)


if __name__ == "__main__":
    main()
