"""Write one page of the report."""

from pcgbench.pipeline.study import Study
from pcgbench.report.pages import write_page
from pcgbench.report.results import Results
from pcgbench.storage.files import atomic_folder


def main(study: Study, page: str) -> None:
    results = Results(study, page)
    with atomic_folder(results.folder / page) as folder:
        write_page(page, results, folder)
    print(f"Wrote {results.folder / page / 'README.md'}")
