"""The report's front page and its machine-readable tables."""

import json

import pandas as pd

from pcgbench import style
from pcgbench.report import markdown, terms
from pcgbench.report.claims import ours_against_the_rest
from pcgbench.report.leaderboard import ABLATION, Leaderboard, leaderboard_table
from pcgbench.report.leaderboard_figures import headline_figure, population_figure
from pcgbench.report.patients import patients_section
from pcgbench.report.results import Results
from pcgbench.report.tables import FORMAT_VERSION, counts_table, populations_and_total, write_csv
from pcgbench.storage.files import write_text

_COLUMNS = (
    *("score", "score_sd", "ci_low", "ci_high", "sensitivity", "specificity", "auc"),
    *("within_population", "published", "wL", "unsure"),
)
_PATIENT_COLUMNS = ("score", "sensitivity", "specificity", "auc", "weighted_accuracy")


def scores_table(results: Results) -> pd.DataFrame:
    by_patient = {key: summary for key, (_, summary) in results.patients.items()}
    rows = [
        {"experiment": name, "protocol": protocol, "repeats": run.predictions["repeat"].nunique()}
        | results.summary(name, protocol)
        | {f"patient_{key}": value for key, value in by_patient.get((name, protocol), {}).items()}
        | {"origin": results.submissions.origin(name)}
        for (name, protocol), run in results.runs.items()
    ]
    patients = [f"patient_{column}" for column in _PATIENT_COLUMNS]
    return pd.DataFrame(rows, columns=["experiment", "protocol", *_COLUMNS, "repeats", *patients, "origin"])


def headline_metrics(board: Leaderboard) -> dict[str, dict[str, float]]:
    """The first two columns for the main methods: DVC prints every figure on one line."""
    results, table = board.results, board.table[board.shown[:2]].rename(columns={"lopo": "L"})
    own = [name for name in results.experiments if name in table.index]
    main = [name for name in own if name in results.study.params.external] or own
    return {name: table.loc[name].dropna().round(1).to_dict() for name in main}


def write_overview(results: Results) -> str:
    """Write README.md, both tables, metrics.json and both figures. Returns the leaderboard as text."""
    folder, board, about = results.folder, Leaderboard(results), results.corpus.about
    _write_tables(board)
    headline, by_population = _write_figures(board)
    table, left_out = leaderboard_table(board.table), markdown.bullets(results.submissions.left_out)
    text = results.document(
        "Results",
        f"Built by `dvc repro`. All figures are in percent. {terms.SCORE}",
        "In detail: " + ", ".join(f"[{page}]({page}/README.md)" for page in _pages(results)) + ". "
        "[scores.csv](scores.csv) has every run, and [leaderboard.csv](leaderboard.csv) the leaderboard.",
        "## Leaderboard",
        markdown.bullets(_column_notes(board)),
        table or "No method ran under `lopo`, `grouped` or `balanced`.",
        "\n".join(filter(None, [markdown.bullets(_row_notes(board)), results.skipped_protocols()])),
        headline,
        *ours_against_the_rest(board),
        by_population,
        *(["## Paired differences from the best of each column"] if table else []),
        leaderboard_table(board.table, gaps=True),
        *patients_section(board),
        f"## Corpus: {about['name']}",
        counts_table("Population", populations_and_total(results.corpus.records)),
        markdown.bullets(about["notes"]),
    )
    write_text(folder / "README.md", text)
    return results.document("Leaderboard", table, left_out, results.skipped_protocols())


def _write_tables(board: Leaderboard) -> None:
    results = board.results
    marks = {"corpus": results.corpus.about["name"], "simulated": results.simulated}
    write_csv(scores_table(results).assign(**marks), results.folder / "scores.csv")
    # DVC's plot needs one column that every corpus has.
    headline = board.table[board.shown[0]] if board.shown else None
    origin = [results.submissions.origin(name) for name in board.table.index]
    table = board.table.assign(headline=headline, origin=origin, **marks)
    write_csv(table.reset_index(), results.folder / "leaderboard.csv")
    metrics = headline_metrics(board) | {"format": FORMAT_VERSION}
    write_text(results.folder / "metrics.json", json.dumps(metrics, indent=1) + "\n")


def _write_figures(board: Leaderboard) -> tuple[str, str]:
    results, table = board.results, board.table
    paths = results.folder / "leaderboard.png", results.folder / "by_population.png"
    if not board.shown:
        for path in paths:
            results.figure(style.notice("The leaderboard is empty."), path, "")
        return "", ""
    return (
        results.figure(headline_figure(table), paths[0], "Each method, with 95% intervals"),
        results.figure(population_figure(results, table), paths[1], "Where each method is right"),
    )


def _pages(results: Results) -> list[str]:
    params = results.study.params
    filled = {params.experiments[name].page for name in results.experiments}
    transfer = params.repro_also.get("transfer") or (results.folder / "transfer").is_dir()
    return ["transfer"] * bool(transfer) + ["segmentation", *(p for p in params.pages if p in filled)]


def _column_notes(board: Leaderboard) -> list[str]:
    results, options = board.results, board.results.study.params.splits.protocols
    does = {name: f"`{name}` {terms.protocol_meaning(each)}" for name, each in options.items()}
    notes = {name: f"{text}." for name, text in does.items()}
    notes["lopo"] = f"**Unseen**: {terms.UNSEEN}"
    notes["grouped"] = f"**Grouped**: {does.get('grouped')}. " + (
        "A group is a subject in b and c, and probably several in a. The subjects of d, e and f cannot be "
        "recovered, so there it is a source recording, and one person may be on both sides."
        if results.is_2016
        else "A group is a subject where the corpus names one; elsewhere one person may be on both sides."
    )
    notes["within_population"] = (
        "**Within population**: the mean of the populations' own scores under `grouped`. Recognising the "
        "population earns nothing here."
    )
    notes["pooled"] = (
        f"**Pooled**: {does.get('balanced')}, so one subject can be on both sides. It is the mean of the "
        f"first {board.repeats.get('balanced')} repeats."
    )
    return [notes[column] for column in board.shown if column in notes]


def _row_notes(board: Leaderboard) -> list[str]:
    results = board.results
    notes = [terms.INTERVALS, terms.DIFFERENCES] if board.shown else []
    if results.is_2016:
        notes.append(
            "That tolerance was measured: a cold run of release 0.1 on another processor moved 26 of its 99 "
            "scores, L of `robust` by 0.4 and that of one ablation by 1.5."
        )
    if any(name.endswith("_population_weights") for name in results.experiments if name in board.names):
        notes.append(
            "Rows named `*_population_weights` weigh both classes alike inside each population, as `robust` "
            "does. `boosted` keeps its trees; the others give their features to one linear SVM, tuned on "
            "populations left out of the training fold."
        )
    if any(ABLATION in name for name in results.experiments):
        notes.append(f"Ablations, named `*{ABLATION}*`, are on their method's page.")
    notes += [
        f"`{name}` ran {ran} of the {whole} repeats of `{column.protocol}`, and is compared on those."
        for key, column in board.columns.items()
        for name in board.names
        if 0 < (ran := board.repeats_of(name, key)) < (whole := board.repeats[column.protocol])
    ]
    return list(dict.fromkeys(notes)) + results.submissions.notes()
