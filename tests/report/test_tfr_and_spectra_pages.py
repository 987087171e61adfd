import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ttest_ind

from pcgbench import style
from pcgbench.evaluation.runs import Run, save_experiment
from pcgbench.evaluation.split_files import write_splits
from pcgbench.features import make_block
from pcgbench.pipeline.config import Experiment, own_settings
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.study import Study
from pcgbench.report.pages import write_page
from pcgbench.report.results import Results
from pcgbench.report.spectra_selection import candidates, lowest_p_hz
from stages import evaluate_sizes

ROOT = Path(__file__).parents[2]
PRINTED = ["scaled_tfr_stft_printed", "scaled_tfr_stft_no_selection_printed", "cycle_spectra_printed"]


@pytest.fixture(scope="module")
def configs():
    names = [*PRINTED, "cycle_spectra"]
    quick = [["model.estimator.max_iter=5"] * name.startswith("cycle") for name in names]
    composed = [
        own_settings(Study.at(ROOT), [f"experiment={n}", *more]) for n, more in zip(names, quick, strict=True)
    ]
    return dict(zip(names, composed, strict=True))


@pytest.fixture
def pages(toy, configs, tmp_path, monkeypatch):
    """Both pages, after real runs on random features. The first four recordings are all zero."""
    monkeypatch.setenv("DVC_STAGE", "test")
    monkeypatch.setenv("PCGBENCH_JOBS", "1")
    monkeypatch.setattr(style, "save", lambda *_, **__: None)

    def pages(corpus, experiments):
        params = toy({corpus: {"populations": ["all"]}}, {}).study.written
        holdout = {"kind": "holdout", "repeats": 2, "recordings": 304, "largest_share": 0.25, "inner": 2}
        params["splits"]["protocols"]["holdout304"] = holdout
        params["size_curves"] = params["size_curves"] | {"blocks": ["tfr_stft"]}
        small = {"sizes": [[1, 1]], "variants": {"printed": {"sizes": [[28, 28], [28, 2], [3, 3]]}}}
        blocks = {"tfr_stft": params["blocks"]["tfr_stft"] | {"settings": small}}
        blocks |= {name: params["blocks"][name] for name in ("cycle_spectra", "cycle_spectra_printed")}
        entries = {name: {"page": re.match("scaled_tfr|cycle_spectra", name)[0]} for name in experiments}
        entries = {name: entry | {"family": "."} for name, entry in entries.items()}
        study = Study.under(params | {"blocks": blocks, "experiments": entries}, tmp_path)
        records = pd.read_parquet(study.corpus().path / "records.parquet")
        with study.splits().build() as folder:
            write_splits(records, params["splits"], folder)
        for name, entry in blocks.items():
            names = make_block(entry).names()
            values = np.random.default_rng(0).uniform(size=(len(records), len(names))).astype(np.float32)
            with study.block(name).build() as folder:
                np.save(folder / "values.npy", values * (records.index >= 4)[:, None])
                (folder / "names.json").write_text(json.dumps(names))
        for name in experiments:
            config = configs[name]
            job, protocols = Job(study, Experiment.of(study, config).method), config["protocols"][:1]
            save_experiment(job.run(job.plan(protocols)[0]), {}, study.evaluation_dir(name))
            settings = {"protocols": protocols, "published": config["published"]}
            study.planned_experiment(name).write_text(json.dumps(settings))
        if PRINTED[1] in experiments:
            unselected = configs[PRINTED[1]]
            study.planned_experiment("size_curves").write_text(json.dumps(unselected))
            evaluate_sizes.main(study)
        texts = []
        for page in ("scaled_tfr", "cycle_spectra"):
            write_page(page, Results(study, page), tmp_path)
            texts.append((tmp_path / "README.md").read_text())
        return texts

    return pages


def test_on_2016_the_printed_methods_lead_beside_the_published_figures(pages, first_table, tmp_path):
    tfr, spectra = pages("physionet2016", PRINTED)
    assert first_table(tfr, "## As printed")["Score"].item().endswith("(85.40)")
    assert first_table(spectra, "## As printed")["Accuracy"].item().endswith("(86.5)")
    assert all("## The gap to the paper" in text for text in (tfr, spectra))
    shares = first_table(spectra, "## Confusion table").iloc[:, :3].map(lambda cell: float(cell.split()[0]))
    np.testing.assert_allclose(shares.sum(axis=1), 100, atol=0.2)
    curves = pd.read_csv(tmp_path / "sizes.csv").set_index(["time", "frequency"])
    assert curves.index.tolist() == [(28, 28), (28, 2)]
    assert f"scores {curves['score'][28, 28]:.2f} (84.31) without ReliefF" in tfr


@pytest.mark.parametrize("experiments", [PRINTED, ["cycle_spectra"], []])
def test_another_corpus_gets_no_published_figure_and_nothing_empty(pages, experiments):
    for text in pages("clinic", experiments):
        assert not re.search(r"\(\d+\.\d+\)|3,153|[Pp]ublished|hidden|\bnan\b|\| - ", text)
        assert not re.search(r"^## .*\n+(##|\Z)|\| -[-| ]*\|\n\n", text, re.MULTILINE)


def test_frequencies_are_ranked_by_p_value_and_selection_is_a_share_of_folds():
    labels, names = np.repeat([1, -1], 20), ["part1_8hz", "part2_16hz", "pair1_4hz", "pair1_24hz"]
    values = np.random.default_rng(0).normal(size=(40, 4)) + np.outer(labels, [0, -2, 0.5, 1])
    folds = [{"selected": ["x/part2_16hz", "x/pair1_4hz"]}, {"selected": ["x/part2_16hz"]}]
    table = candidates(values, names, labels, Run("holdout304", {}, pd.DataFrame(), folds))
    p_values = ttest_ind(values[:20], values[20:]).pvalue
    assert lowest_p_hz(table, 3) == np.array([8, 16, 4, 24])[p_values.argsort()[:3]].tolist()
    assert table["selected"].tolist() == [0, 1, 0.5, 0]
