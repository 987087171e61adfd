"""Write the leaderboard and the table of all scores."""

from pcgbench.pipeline.study import Study
from pcgbench.report.overview import write_overview
from pcgbench.report.results import Results


def main(study: Study) -> None:
    results = Results(study)
    print(write_overview(results), f"The whole report starts at {results.folder / 'README.md'}", sep="\n")
