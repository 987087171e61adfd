"""Write one page of the report."""

from pcgbench.pipeline.study import Study
from pcgbench.report.pages import write_page
from pcgbench.report.results import Results
from pcgbench.storage.files import atomic_folder
from stages import run


def main(page: str) -> None:
    results = Results(Study.here(), page)
    with atomic_folder(results.folder / page) as folder:
        write_page(page, results, folder)
    print(f"Wrote {results.folder / page / 'README.md'}")


if __name__ == "__main__":
    run(main)
