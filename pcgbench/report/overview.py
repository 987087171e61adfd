"""The report's front page and its machine-readable tables."""

import json

from pcgbench import style
from pcgbench.report import figures, findings
from pcgbench.report.estimates import FLOOR
from pcgbench.report.leaderboard import Leaderboard
from pcgbench.report.papers import Paper, read_papers
from pcgbench.report.rendering import render
from pcgbench.report.results import Results
from pcgbench.report.tables import FORMAT_VERSION, counts, populations_and_total, scores_table, write_csv
from pcgbench.storage.files import write_text


def write_overview(results: Results) -> str:
    """Write every file at the top of the results' folder. Returns the leaderboard as text."""
    results.add_submissions()
    folder, params, board = results.folder, results.study.params, Leaderboard(results)
    papers = {
        page: p for page, p in read_papers(results.study.root).items() if p.experiment in results.experiments
    }
    adapted = findings.adaptation(results)
    _write_tables(board, papers)
    # DVC expects each file, even if there is nothing to draw and the page does not show it.
    for name, figure in {
        "leaderboard": board.headings and figures.headline_figure(board),
        "by_population": board.headings and figures.population_figure(board),
        "adapt": len(adapted) and figures.adapt_figure(adapted),
    }.items():
        style.save(
            figure or style.notice("No run has this."), folder / f"{name}.png", simulated=results.simulated
        )
    filled = {params.experiments[name].page for name in results.experiments}
    page = render(
        "front",
        results=results,
        board=board,
        papers=papers,
        pages=[page for page in params.pages if page in filled],
        external=[p for p in ("transfer", "murmur") if params.repro_also.get(p) or (folder / p).is_dir()],
        twins=findings.twins(results, papers),
        deaf=findings.deaf_baseline(board),
        lead=findings.lead(board),
        adapted=adapted,
        counts=counts(populations_and_total(results.corpus.records)),
        floor=FLOOR,
    )
    write_text(folder / "README.md", page)
    return render("leaderboard", results=results, board=board)


def _write_tables(board: Leaderboard, papers: dict[str, Paper]) -> None:
    results, table = board.results, board.table
    write_csv(scores_table(results), results.folder / "scores.csv")
    write_csv(findings.papers_table(results, papers), results.folder / "papers.csv")
    # DVC's plot needs one column that every corpus has.
    first = list(board.headings)[:2]
    marks = {"corpus": results.corpus.about["name"], "simulated": results.simulated}
    whole = table.assign(headline=table[first[0]] if first else None, **marks)
    write_csv(whole.reset_index(), results.folder / "leaderboard.csv")
    # Only the main methods, as DVC prints every figure on one line.
    own = [name for name in results.experiments if name in table.index]
    main = [name for name in own if name in results.study.params.external] or own
    heads = table[first].rename(columns={"lopo": "L"}).round(1)
    metrics = {
        name: heads.loc[name].dropna().to_dict()
        for name in [*main, *(p.experiment for p in papers.values())]
        if name in own
    }
    for paper in papers.values():
        if summary := results.summary(paper.experiment, paper.protocol):
            metrics.setdefault(paper.experiment, {})["score"] = round(summary["score"], 1)
    write_text(
        results.folder / "metrics.json", json.dumps(metrics | {"format": FORMAT_VERSION}, indent=1) + "\n"
    )
