"""The report's front page and its machine-readable tables."""

import pandas as pd

from pcgbench.report import markdown
from pcgbench.report.leaderboard import fall_figure, leaderboard, leaderboard_table, population_figure
from pcgbench.report.results import Results
from pcgbench.report.style import panels
from pcgbench.storage.files import write_text
from pcgbench.types import ABNORMAL

# Of scores.csv and leaderboard.csv. Later versions may add columns, and keep these.
FORMAT_VERSION = 1
_COLUMNS = (
    *("score", "score_sd", "ci_low", "ci_high", "sensitivity", "specificity", "auc"),
    *("within_population", "published", "wL", "unsure"),
)


def scores_table(results: Results) -> pd.DataFrame:
    rows = [
        {"experiment": experiment, "protocol": protocol}
        | {column: results.summary(experiment, protocol).get(column) for column in _COLUMNS}
        | {"repeats": run.predictions["repeat"].nunique()}
        for (experiment, protocol), run in results.runs.items()
    ]
    return pd.DataFrame(rows).astype(dict.fromkeys(_COLUMNS, float))


def write_overview(results: Results) -> str:
    """Write README.md, both tables and both figures. Returns the leaderboard as text."""
    folder, board = results.folder, leaderboard(results)
    marks = {"corpus": results.corpus.about["name"], "simulated": results.simulated, "format": FORMAT_VERSION}
    for name, table in (("scores", scores_table(results)), ("leaderboard", board.reset_index())):
        write_text(folder / f"{name}.csv", table.assign(**marks).to_csv(index=False, float_format="%.2f"))
    figures = []
    for name, draw, protocol, caption in (
        ("leaderboard", fall_figure, "lopo", "From each method's own protocol to an unseen population"),
        ("by_population", population_figure, "grouped", "Method by population"),
    ):
        if protocol in board:
            figures.append(results.figure(draw(results, board), folder / f"{name}.png", caption))
        else:
            # DVC expects the file.
            figure, axes = panels(size=(6, 0.8))
            axes.set_title(f"This figure needs the protocol {protocol}, which did not run.")
            axes.set_axis_off()
            results.figure(figure, folder / f"{name}.png", caption)
    pages = ["segmentation", *results.study.params["pages"]]
    text = results.document(
        "Results",
        "Built by `dvc repro`. All figures are in percent; the score is the Challenge's final one. "
        "[scores.csv](scores.csv) has every run, and [leaderboard.csv](leaderboard.csv) the tables below.",
        "In detail: " + ", ".join(f"[{page}]({page}/README.md)" for page in pages) + ".",
        "## Leaderboard",
        leaderboard_table(board),
        markdown.bullets(_reading_notes(board)),
        results.skipped_protocols(),
        *figures,
        "## Paired differences from the best of each column",
        leaderboard_table(board, gaps=True),
        f"## Corpus: {results.corpus.about['name']}",
        _corpus_table(results.corpus.records),
        markdown.bullets(results.corpus.about["notes"]),
    )
    write_text(folder / "README.md", text)
    return results.document("Leaderboard", leaderboard_table(board), results.skipped_protocols())


def _reading_notes(board: pd.DataFrame) -> list[str]:
    notes = {
        "pooled": f"**Pooled**: the first {board.attrs.get('pooled_repeats')} repeats of `balanced`, "
        "which every method ran. One subject can be on both sides.",
        "grouped": "**Grouped**: folds with no subject or source recording on both sides.",
        "within_population": "**Within population**: the mean of the populations' own scores under "
        "`grouped`. Recognising the population earns nothing here.",
        "lopo": "**LOPO**: the mean score on each population when it is left out of training.",
    }
    return [note for column, note in notes.items() if column in board] + [
        "Brackets hold 95% intervals from 1,000 resamples of the groups within each population. They "
        "cover the choice of test subjects, not that of training set or of populations."
    ]


def _corpus_table(records: pd.DataFrame) -> str:
    parts = [*records.groupby("population"), ("all", records)]
    rows = [
        [name, len(r), (r["label"] == ABNORMAL).sum(), (~r["clean"]).sum(), r["group"].nunique()]
        for name, r in parts
    ]
    return markdown.table(["Population", "Recordings", "Abnormal", "Noisy", "Groups"], rows)
