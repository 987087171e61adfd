"""Workspaces whose runs are drawn at random around the labels, so that a report takes no training."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from omegaconf import OmegaConf

from pcgbench.evaluation.runs import Run, save_experiment
from pcgbench.evaluation.settings import MethodSettings
from pcgbench.evaluation.split_files import write_splits
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.trials import plan_trials
from pcgbench.storage.settings import read_yaml
from pcgbench.types import ABNORMAL, NORMAL, NOT_HEART, UNLABELLED, UNSURE

ROOT = Path(__file__).parents[2]
PARAMS = read_yaml(ROOT / "params.yaml")


def records(populations, *, patients=30, unknown=0, artefacts=0):
    """Two recordings of each patient. The IDs are the same in every corpus."""
    rows = []
    for index in range(patients * len(populations)):
        label = UNSURE if index < unknown else ABNORMAL if index % 3 == 0 else NORMAL
        person = {"population": populations[index // patients], "group": f"p{index}", "subject": f"p{index}"}
        own = {"subject_label": label, "label": UNLABELLED if label == UNSURE else label}
        rows += [person | own | {"record": f"p{index}_{site}"} for site in "ab"]
    for index in range(artefacts):
        noise = {"record": f"n{index}", "group": f"n{index}", "subject": "", "population": populations[0]}
        rows.append(noise | {"subject_label": UNLABELLED, "label": NOT_HEART})
    names = ["record", "population", "label", "group", "subject", "subject_label"]
    return pd.DataFrame(rows, columns=names).assign(clean=True, site="", samples=1)


class Toy:
    """`experiments` gives each one's skill, protocols and settings; `corpora` the arguments of `records`."""

    def __init__(self, root, corpora, experiments, external=(), *, protocols=(), networks=(), page="robust"):
        _, *further = corpora
        own = [name for name in experiments if name not in networks]
        params = PARAMS | {
            "corpora": {name: {"source": name} for name in further},
            "experiments": {name: {"page": page, "family": "."} for name in own},
            "external": list(external),
            "transfer": {"train": ["main", *further[:1]], "together": ["murmur"]},
            "pages": [page],
            "networks": {"experiments": {name: {} for name in networks}},
        }
        usual = {name: params["splits"]["protocols"][name] for name in ("grouped", "lopo", "kfold5")}
        balanced = {"kind": "balanced", "repeats": 3, "test_share": 0.3, "inner": 1}
        params["splits"] = {"seed": 0, "protocols": usual | {"balanced": balanced} | dict(protocols)}
        OmegaConf.save(params, root / "params.yaml")
        (root / "dvc.yaml").touch()
        (root / "networks").mkdir(exist_ok=True)
        shutil.copy(ROOT / "networks/summary.csv", root / "networks")
        self.study, self.root = Study.under(params, root), root
        for name, options in corpora.items():
            self._write_corpus(replace(self.study, further=name if name in further else None), name, options)
        with self.study.splits().build() as folder:
            write_splits(records(**next(iter(corpora.values()))), params["splits"], folder)
        (root / "data/plan/experiments").mkdir(parents=True, exist_ok=True)
        for name, (skill, protocols, *more) in experiments.items():
            settings = {"protocols": protocols, "published": {}} | dict(*more)
            self.study.planned_experiment(name).write_text(json.dumps(settings))
            folder = (
                root / "data/networks/runs" / name if name in networks else self.study.evaluation_dir(name)
            )
            save_experiment(*self.runs(name, skill, protocols, **dict(*more)), folder)
            if name in external:
                save_experiment(
                    *self.runs(name, skill, ["transfer"], **dict(*more)), root / "data/transfer" / name
                )

    def _write_corpus(self, study, name, options):
        table = records(**options)
        with study.corpus().build() as folder:
            table.to_parquet(folder / "records.parquet")
            (folder / "hashes.json").write_text(json.dumps([f"{name}{record}" for record in table["record"]]))
            about = {"name": name, "simulated": False, "notes": ["A note."], "meaning": f"a toy of {name}"}
            (folder / "about.json").write_text(json.dumps(about))
        outcomes = table.assign(outcome="segmented", reference_tp=9, reference_fp=1, reference_fn=1)
        for segmenter in study.params.segmenters:
            if not study.further:
                with study.segmenter(segmenter).build():
                    pass
            with study.states(segmenter).build() as folder:
                outcomes.to_parquet(folder / "outcomes.parquet")

    def runs(self, name, skill, protocols, **config):
        rng, runs = np.random.default_rng(list(name.encode())), []
        method = MethodSettings(name=name, repeats=config.get("repeats", {}), seeds=config.get("seeds", {}))
        trials, skipped = plan_trials(self.study, protocols, method)
        for trial in trials:
            for protocol, folds in trial.folds.items():
                results = []
                for fold in folds:
                    label = trial.records["label"].to_numpy()[fold.test]
                    decision = (skill * np.sign(label) + rng.normal(size=len(label))).round(1)
                    answer = np.where(label == NOT_HEART, np.arange(len(label)) % 2, np.sign(decision))
                    results.append(({"decision": decision, "answer": answer.astype(np.int8)}, {}))
                runs.append(Run.of(protocol, {"name": name} | config, trial.records, folds, results))
        return runs, skipped

    def submit(self, name, skill, protocol, origin="submitted", **config):
        [run], _ = self.runs(name, skill, [protocol], origin=origin, **config)
        run.save(self.root / "submissions" / name / protocol)
        return self.root / "submissions" / name / protocol


@pytest.fixture
def toy(tmp_path):
    return lambda *arguments, **options: Toy(tmp_path, *arguments, **options)


@pytest.fixture(scope="session")
def first_table():
    def read(text, heading):
        """The first table under `heading`, by its first column."""
        after = text.partition(f"{heading}\n")[2]
        lines = after[after.index("\n|") + 1 :].partition("\n\n")[0].splitlines()
        header, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
        return pd.DataFrame(rows, columns=header).set_index(header[0])

    return read
