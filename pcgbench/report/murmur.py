"""The page on the shipped model: its targets, whom it misses, and how it bears stress."""

from pathlib import Path

import numpy as np
import pandas as pd

from pcgbench import style
from pcgbench.evaluation.metrics import GroupBootstrap, not_heart_unsure
from pcgbench.evaluation.runs import Run
from pcgbench.evaluation.subjects import by_subject
from pcgbench.pipeline.transfer import training_corpora
from pcgbench.pipeline.trials import stack_records
from pcgbench.prediction import stress
from pcgbench.report import markdown
from pcgbench.report import murmur_tables as tables
from pcgbench.report.estimates import estimate
from pcgbench.report.results import SIMULATED
from pcgbench.report.tables import write_csv
from pcgbench.report.transfer_scores import Transfer
from pcgbench.storage.files import write_text
from pcgbench.types import ABNORMAL, NORMAL, UNSURE

_NAME = "murmur"
# Corpus, measure, target, and the words for them.
_TARGETS = (
    ("circor", "auc", 97, "CirCor, grouped cross-validation: AUC by recording"),
    ("circor", "weighted_accuracy", 81, "CirCor, grouped cross-validation: weighted accuracy by patient"),
    ("pascal_a", "auc", 88, "PASCAL A, murmur against normal: AUC"),
    ("pascal_b", "auc", 95, "PASCAL B, murmur against normal: AUC"),
    ("pascal_a", "not_heart_unsure", 95, "PASCAL's artefacts answered unsure"),
)
_MOST_TURNED_NORMAL, _LEAST_VERDICTS = 10, 90
_AGES = ("Neonate", "Infant", "Child", "Adolescent", "Young Adult")


class MurmurPage:
    """`run` is the grouped cross-validation, on the last corpus that trains, of the model trained on all."""

    def __init__(self, transfer: Transfer) -> None:
        self.transfer, self.training = transfer, training_corpora(transfer.study)
        self.main, self.corpus, self.train = (
            next(iter(transfer.corpora)),
            self.training[-1],
            "+".join(self.training),
        )
        self.run = self._run(self.corpus) if self.corpus != self.main else None

    def _run(self, test: str, train: str = "", name: str = _NAME) -> Run | None:
        return self.transfer.runs.get((name, f"{train or self.train}-to-{test}"))

    def write(self, stressed: pd.DataFrame | None, folder: Path) -> None:
        blocks = [f"`{_NAME}` was not cross-validated on a second corpus, so there is nothing to show."]
        if self.run and stressed is not None:
            conditions = tables.stress_table(stressed)
            write_csv(conditions, folder / "stress.csv")
            blocks = [
                f"Trained on {markdown.listed(self.training)}, and never scored on a patient that it trained "
                "on. Figures are in percent, with 95% intervals.",
                *self._targets(self.run, conditions, folder),
                *self._patients(self.run),
                *self._reliability(folder),
                *self._populations(),
                *_stress(conditions, self.corpus),
            ]
        warning = SIMULATED if self.transfer.simulated else ""
        write_text(folder / "README.md", markdown.document("# The murmur model", warning, *blocks))

    def _measured(self, run: Run | None, test: str, measure: str) -> tuple[float, str]:
        if run is None:
            return np.nan, "-"
        if measure == "not_heart_unsure":
            share = not_heart_unsure(run.everything)
            return share, markdown.number(share)
        table = by_subject(run.everything) if measure == "weighted_accuracy" else run.predictions
        found = estimate(GroupBootstrap(stack_records(self.transfer.study, [test])), table, measure)
        return found.value, str(found)

    def _targets(self, run: Run, conditions: pd.DataFrame, folder: Path) -> list[str]:
        lines = []
        for test, measure, target, words in _TARGETS:
            if self._run(test):
                value, text = self._measured(self._run(test), test, measure)
                other = self._measured(self._run(test, self.main, "robust"), test, measure)[1]
                lines.append((words, other, text, f"{target} or more", value >= target, value))
        turned = conditions.set_index("condition")["turned_normal"][stress.NOISE_AT_10_DB]
        words, target_text = "Sure murmurs turned normal by noise at 10 dB", f"{_MOST_TURNED_NORMAL} at most"
        lines.append(
            (words, "-", markdown.number(turned), target_text, turned <= _MOST_TURNED_NORMAL, turned)
        )
        other_run = self._run(self.corpus, self.main, "robust")
        verdicts, other_verdicts = (_verdicts(each) for each in (run, other_run))
        lines.append(
            (
                f"Clean recordings of {self.corpus} that get a verdict",
                markdown.number(other_verdicts),
                markdown.number(verdicts),
                f"{_LEAST_VERDICTS} or more",
                verdicts >= _LEAST_VERDICTS,
                verdicts,
            )
        )
        table = pd.DataFrame(lines, columns=["measure", "robust", _NAME, "target", "met", "value"])
        write_csv(table[["measure", "value", "target", "met"]], folder / "targets.csv")
        rows = table.assign(met=table["met"].map({True: "yes", False: "**no**"})).drop(columns="value")
        return [
            "## Targets",
            markdown.filled_table(
                ["Measure", "`robust`", f"`{_NAME}`", "Target", "Met"], rows.to_numpy().tolist()
            ),
            f"`robust` trains on {self.main} alone. [The transfer table](../transfer/README.md) compares "
            "methods that train alike.",
        ]

    def _patients(self, run: Run) -> list[str]:
        corpus = self.transfer.corpora[self.corpus]
        facts = corpus.facts().assign(subject=corpus.records["subject"]).drop_duplicates("subject")
        patients = by_subject(run.everything)
        if patients.empty:
            return []
        patients = patients.merge(facts.drop(columns="record"), on="subject", suffixes=("", "_fact"))
        blocks = [
            f"## Patients of {self.corpus}",
            "By the rule of `predict --per-subject`. The share of murmurs answered abnormal is the "
            "sensitivity.",
            tables.answers_table(
                "Population", dict(list(patients.groupby("population"))) | {"all": patients}
            ),
        ]
        if "grade" in patients:
            graded = patients[(patients["label"] == ABNORMAL) & (patients["grade"] != "")]
            blocks.append(tables.answers_table("Systolic grade", dict(list(graded.groupby("grade")))))
        if "age" in patients:
            ages = dict(list(patients.groupby(patients["age"].replace("", "not given"))))
            blocks.append(tables.answers_table("Age", {a: ages[a] for a in (*_AGES, *ages) if a in ages}))
        if "diastolic_murmur" in patients:
            highest = run.everything.groupby("subject")["finding_diastolic"].max()
            found, has_one = patients["subject"].map(highest) > 0, patients["diastolic_murmur"] != ""
            blocks.append(
                "The diastolic finding is learned from simulation. In some recording it passes 0.5 for "
                f"{found[has_one].sum()} of the {has_one.sum()} patients with a diastolic murmur, and for "
                f"{tables.percent(found[patients['label'] == NORMAL]):.1f}% of those with no murmur."
            )
        return blocks

    def _reliability(self, folder: Path) -> list[str]:
        runs = {name: self._run(name) for name in self.transfer.corpora if name != self.main}
        figure = tables.reliability_figure({name: run.predictions for name, run in runs.items() if run})
        style.save(figure, folder / "reliability.png", simulated=self.transfer.simulated)
        return [
            "## Reliability",
            "![Share with a murmur against the probability given](reliability.png)",
            "Both classes weigh the same, as `probability` assumes. A dot grows with its recordings, and "
            "one of fewer than five is left out.",
        ]

    def _populations(self) -> list[str]:
        runs = {train: self._run(self.main, train) for train in (self.train, self.corpus)}
        scores = {
            train: tables.scores_by(run.predictions, "population") for train, run in runs.items() if run
        }
        rows = sorted([name, train, *line] for train, lines in scores.items() for name, line in lines.items())
        corpus, run = self.transfer.corpora[self.main], runs[self.corpus]
        blocks = [
            f"## Populations of {self.main}",
            f"Here abnormal means {corpus.about['meaning']}, which need not be a murmur. Where {self.main} "
            "trains too, the folds are grouped.",
            markdown.filled_table(["Population", "Trained on", "Score", "Se", "Sp", "AUC", "Unsure"], rows),
        ]
        if run and "diagnosis" in corpus.facts():
            table = run.predictions.merge(corpus.facts()[["record", "diagnosis"]], on="record")
            shares = [
                [
                    *key,
                    len(part),
                    *(markdown.number(tables.percent(part["answer"] == a)) for a in (ABNORMAL, UNSURE)),
                ]
                for key, part in table[table["label"] == ABNORMAL].groupby(["population", "diagnosis"])
            ]
            header = ["Population", "Diagnosis", "Recordings", "Abnormal", "Unsure"]
            blocks += [
                f"By the organisers' diagnosis, trained on {self.corpus} alone:",
                markdown.table(header, shares),
            ]
        return blocks


def _verdicts(run: Run | None) -> float:
    return tables.percent(run.predictions.query("clean")["answer"] != UNSURE) if run else np.nan


def _stress(conditions: pd.DataFrame, corpus: str) -> list[str]:
    hearts, others = (conditions[conditions["simulated_sound"] == side] for side in (False, True))
    columns = {
        "verdict": "Verdict",
        "auc": "AUC",
        "murmurs_abnormal": "Murmurs abnormal",
        "turned_normal": "Turned normal",
        "normals_normal": "Normals normal",
        "turned_abnormal": "Turned abnormal",
    }
    rows = [
        [line["condition"], *(markdown.number(line[c]) for c in columns)] for _, line in hearts.iterrows()
    ]
    sounds = [
        [line["condition"], line["cases"], markdown.number(100 - line["verdict"])]
        for _, line in others.iterrows()
    ]
    return [
        "## Stress",
        f"The middle {stress.SECONDS} s of {hearts['cases'].iloc[0]} recordings of {corpus}, with and "
        f"without a murmur, from {stress.FOLDS} folds. Each is heard by a model that never trained on its "
        "patient. The degradations are simulated, by the code that also makes the training copies. **Turned "
        "normal** is of the murmurs that were abnormal as recorded, and **turned abnormal** of the normal "
        "recordings that were normal.",
        markdown.table(["Condition", *columns.values()], rows),
        "The noise is of a random colour from white to brown. The automatic gain levels every peak and "
        "recovers in 0.3 s. Spectral subtraction takes up to 20 dB off. The gate takes 30 dB off all but "
        "the loudest third.",
        "**Simulated sounds** without a heart, 3 to 10 s long. Training saw other draws of the same kinds, "
        "so real sounds will fare worse.",
        markdown.table(["Simulated sound", "Cases", "Unsure"], sounds),
    ]
