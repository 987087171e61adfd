"""Hash a path of watched.yaml, for the plan."""

from pcgbench.pipeline.checks import unchanged
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.watched import watched
from pcgbench.storage.files import write_text
from pcgbench.storage.hashes import digest, hash_files


def main(study: Study, key: str) -> None:
    path = study.root / watched(study.root)[key]
    with unchanged([path]):
        files = [file for file in (path, *sorted(path.rglob("*"))) if file.is_file()]
        found = [[file.relative_to(path).as_posix() for file in files], hash_files(files)]
    write_text(study.data / "watched" / key, digest(found))
