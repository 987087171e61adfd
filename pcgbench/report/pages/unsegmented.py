"""Table 1 of the unsegmented-ensemble paper, and the steps that led to it."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from pcgbench.evaluation.metrics import by_fold
from pcgbench.features.unsegmented import Block
from pcgbench.report import markdown, terms
from pcgbench.report.estimates import estimate
from pcgbench.report.results import Results
from pcgbench.report.variants import WIDE_GAP

_PRINTED, _SELECTED = "unsegmented_ensemble_printed", "unsegmented_ensemble_selected"
_PROTOCOL = "kfold10"
_RATES = ("sensitivity", "specificity", "score")
# The mean and SD of each rate.
_PUBLISHED = {
    "average": ((89.82, 2.79), (92.53, 1.23), (91.17, 1.67)),
    "vote": ((94.23, 2.22), (88.76, 1.96), (91.50, 1.35)),
}
# By experiment and rule.
_VARIANTS = {
    (_PRINTED, "vote"): "As printed",
    (_SELECTED, "given_votes"): "18 of 40 features selected inside each fold",
    (_SELECTED, "vote"): "The same, and the vote thresholds learned there",
    ("unsegmented_ensemble_undersampled", "vote"): "Undersampling in place of the bootstrap",
    ("unsegmented_ensemble", "vote"): "Frames every 10 ms; the entry's cepstra and band percentages",
    ("unsegmented_ensemble_coded", "vote"): "Every feature as the authors' entry computes it",
}
_DEVIATIONS = (
    "As printed, cepstral frames last 25 ms and overlap by 10, and the 14 coefficients are c1 to c14. The "
    "two bands are areas under the power spectral density, from 700 to 800 and from 900 to 1,000 Hz.",
    "The paper gives no number of mel filters or of histogram bins. We take 26 and 50 from the authors' "
    "Challenge entry.",
    "`unsegmented_ensemble` steps its frames by 10 ms, and takes from that entry pre-emphasis, liftering, c0 "
    "and bands as percentages of all power. As c0 is nearly always a frame's largest coefficient, the spread "
    "of the maximum is then a spread of loudness.",
    "`unsegmented_ensemble_coded` follows the entry throughout. Its entropies sum over samples, and so grow "
    "with a recording's length; its wavelet entropies are often undefined; its frames last 50 ms; its "
    "spreads are fourth moments; and its two bands lie below 20 Hz.",
    "The paper's 18 features and its vote thresholds were chosen on the Challenge's corpus, so there "
    "they have seen the test folds. `unsegmented_ensemble_selected` chooses both inside each fold.",
    "The paper lists 18 of its 40 candidates and does not name the classifier that its selection wraps. Our "
    "other 22 are of the same five families, and we wrap a linear discriminant.",
    "The paper learned its vote thresholds in a 10-fold cross-validation. Inside a fold, we learn them from "
    "a second committee, on a fifth of the training rows that it never saw.",
    "The paper gives no stopping rule. Each network takes a fixed number of Levenberg-Marquardt steps. "
    "That number, the starting weights and the damping were compared once on a development split of the 2016 "
    "corpus, where more steps did not help. The split overlaps that corpus's test folds, so it can flatter "
    "its scores slightly.",
)


def write(results: Results, folder: Path) -> str:
    hidden = " Its score on the hidden test set, 85.90, cannot be reproduced, as that set was never released."
    return results.document(
        "Unsegmented ensemble",
        "Zabihi et al., *Heart Sound Anomaly and Quality Detection using Ensemble of Neural Networks without "
        "Segmentation*, Computing in Cardiology 43 (2016). A committee of networks judges class and quality "
        f"from 18 features of the whole recording.{hidden * results.is_2016}",
        *_table_1(results),
        *_variants(results),
        *_inside_the_folds(results),
        "## Readings and deviations",
        markdown.bullets([*_DEVIATIONS, *_for_time(results)]),
        *(["## All runs", results.all_scores()] if results.runs else []),
    )


def _for_time(results: Results) -> Iterator[str]:
    settings = {name: results.settings[name] for name in results.experiments}
    models = {name: each.get("model", {}).get("estimator", {}) for name, each in settings.items()}
    if quick := [f"`{name}`" for name, model in models.items() if model.get("step_tolerance")]:
        yield (
            f"For time, most steps in {markdown.listed(quick)} are solved approximately, by conjugate "
            "gradients, and the weight decay is estimated half as often. docs/methods.md has the effect."
        )
    if any(each.get("repeats") for each in settings.values()):
        yield "For time, `balanced` runs at most the repeats that its experiment names."


def _under(results: Results, experiment: str, rule: str) -> pd.DataFrame | None:
    """The predictions, with the answers of one combination rule."""
    run, column = results.runs.get((experiment, _PROTOCOL)), f"answer_{rule}"
    if run is None or column not in run.predictions:
        return None
    return run.predictions.assign(answer=run.predictions[column])


def _table_1(results: Results) -> list[str]:
    name = next((name for name, _ in _VARIANTS if (name, _PROTOCOL) in results.runs), "")
    rows, gaps = [], []
    for rule, published in _PUBLISHED.items():
        if (table := _under(results, name, rule)) is not None:
            folds, cells = by_fold(table).dropna(), []
            for rate, (mean, sd) in zip(_RATES, published, strict=True):
                ours = f"{markdown.number(folds[rate].mean(), 2)} ± {markdown.number(folds[rate].std(), 2)}"
                cells.append(ours + f" ({mean:.2f} ± {sd:.2f})" * results.is_2016)
                if abs(gap := folds[rate].mean() - mean) > WIDE_GAP:
                    gaps.append(f"{rate} under `{rule}` ({gap:+.1f})")
            rows.append([rule, *cells])
    blocks = [
        "## Table 1" + ", as printed" * (name == _PRINTED),
        f"`{name}` under `{_PROTOCOL}`: the mean and SD over folds"
        f"{', with the published ones in brackets' * results.is_2016}. Both rules come from one fit: "
        "`average` follows the networks' mean outputs, and `vote` counts their verdicts.",
        markdown.table(["Rule", "Sensitivity", "Specificity", "Score"], rows),
        results.define(_PROTOCOL),
        _gaps(gaps) if results.is_2016 else "",
    ]
    return blocks if rows else []


def _gaps(gaps: list[str]) -> str:
    causes = (
        "The paper's 3,454 recordings are our 3,153 and the 301 validation files, which are copies of "
        "training recordings. It does not say that it kept twins in one fold; if not, about a sixth of its "
        "test rows had a twin in training, and a third of the abnormal ones. We have not measured that.",
        "The authors' own features differ from the printed ones, as their Challenge entry shows. The next "
        "table weighs the differences.",
        "The paper gives no rule for when a network stops training, so ours may differ.",
    )
    if not gaps:
        return f"No figure is over {WIDE_GAP} points from the paper's. {causes[0]}"
    lead = (
        f"Over {WIDE_GAP} points from the paper: {markdown.listed(gaps)}. Possible causes, none established:"
    )
    return f"{lead}\n\n{markdown.bullets(causes)}"


def _variants(results: Results) -> list[str]:
    tables = {key: table for key in _VARIANTS if (table := _under(results, *key)) is not None}
    if len(tables) < 2:
        return []
    scores = {key: estimate(results.bootstrap, table) for key, table in tables.items()}
    first, rows = next(iter(scores.values())), []
    for key, score in scores.items():
        folds = by_fold(tables[key]).dropna()
        figures = map(markdown.number, (folds["score"].std(), *folds[list(_RATES[:2])].mean()))
        rows.append(
            [
                _VARIANTS[key],
                key[0],
                score,
                *figures,
                "" if score is first else (score - first).as_difference(),
            ]
        )
    return [
        "## What each change is worth",
        f"The rule `vote` under `{_PROTOCOL}`, each against the first row. The paper reports that "
        f"undersampling did worse than its bootstrap, and gives no figure. {terms.DIFFERENCES}",
        markdown.table(["Variant", "Experiment", "Score [95%]", "SD", "Se", "Sp", "Difference"], rows),
    ]


def _inside_the_folds(results: Results) -> list[str]:
    run = results.runs.get((_SELECTED, _PROTOCOL))
    if run is None or not {"selected", "unsure_votes"} <= set(run.folds[0]):
        return []
    counts = Counter(name.partition("/")[2] for fold in run.folds for name in fold["selected"])
    papers, given = Block().names(), run.config["model"]["estimator"]
    votes = pd.DataFrame(run.folds)[["unsure_votes", "abnormal_votes"]].agg(["median", "min", "max"])
    unsure, abnormal = ("{:g} (range {:g} to {:g})".format(*votes[column]) for column in votes)
    by_chance = len(run.folds[0]["selected"]) * len(papers) / len(Block("literal").names())
    rows = []
    for count in sorted({counts[name] for name in (*papers, *counts)}, reverse=True):
        others = [name for name in counts if name not in papers]
        cells = [", ".join(name for name in names if counts[name] == count) for names in (papers, others)]
        rows.append([count, *cells])
    return [
        "## What the folds chose",
        f"Of {given['networks']} networks, the median fold answers unsure at {unsure} votes, and abnormal "
        f"at {abnormal}; one more than there are networks means never. The paper asks for 17 and 7 of 20. "
        f"A fold's selection holds on average {sum(counts[name] for name in papers) / len(run.folds):.1f} of "
        f"the paper's 18 features, where a random one would hold {by_chance:.1f}.",
        markdown.filled_table([f"Folds, of {len(run.folds)}", "The paper's features", "Others"], rows),
    ]
