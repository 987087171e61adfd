"""What a public corpus declares, and the one way in which a copy of it is found, unpacked or downloaded."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path, PurePath
from typing import Any

from pcgbench.corpora.listing import Listing
from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import walk
from pcgbench.inputs.fetch.archives import UNPACKED_PREFIX, is_zip, names_in, unzipped

Settings = Mapping[str, Any]


class PublicCorpus(ABC):
    """`variable` names a user's copy, and `command` is how make sets it.

    `parts` are the archives in which it is published. A copy may hold each of them zipped or unpacked.
    """

    variable: str
    command: str
    parts: tuple[str, ...] = ()

    @abstractmethod
    def recognise(self, folder: Path) -> list[str]:
        """Its name if `folder` is a copy, or those of its sets that are there."""

    @abstractmethod
    def read(self, roots: list[Path], settings: Settings) -> Listing:
        """The corpus, from the folders that hold its parts."""

    def part_of(self, file: PurePath) -> str | None:
        """The part that a file of this name shows to be there."""
        return None

    def downloads(self, part: str, settings: Settings, raw_dir: Path) -> Iterable[Callable[[], Path]]:
        """The ways to fetch a part, the best first. Each gives its folder or its zip."""
        return ()

    def __call__(self, settings: Settings, raw_dir: Path) -> Listing:
        """From the user's copy, or else from one in `raw_dir`, or else downloaded into that."""
        # The place comes from the environment, so that no path of one machine enters dvc.lock.
        if given := os.environ.get(self.variable):
            return self.read(self.roots(Path(given).expanduser(), raw_dir), settings)
        places = [path for path in sorted(raw_dir.glob("[!.]*")) if not path.name.startswith(UNPACKED_PREFIX)]
        found = self._search(places, {}, raw_dir)
        for part in self.parts:
            if part not in found:
                self._search([self._download(part, settings, raw_dir)], found, raw_dir)
        # An unpacked copy may lie in `raw_dir` itself, as several folders.
        return self.read([*found.values(), *places], settings)

    def roots(self, given: Path, raw_dir: Path) -> list[Path]:
        """The folders of the copy `given`. If it is one part, the others may lie beside it."""
        if not given.exists():
            raise PcgError(f"{given}: no such file or folder. Correct `{self.command}` or {self.variable}.")
        found = self._search([given], {}, raw_dir)
        self._search(self.beside(given) if found else [], found, raw_dir)
        return list(dict.fromkeys(found.values())) or [unzipped(given, raw_dir)]

    def beside(self, given: Path) -> list[Path]:
        names = [name for part in self.parts for name in (part, part.removesuffix(".zip"))]
        return [path for name in names if (path := given.resolve().parent / name).exists()]

    def _search(self, places: Sequence[Path], found: dict[str, Path], raw_dir: Path) -> dict[str, Path]:
        """Add to `found` the place of each part that it lacks. A zip is unpacked only if it has one."""
        files = [(place, file) for place in places for file in files_in([place])]
        for place, file in files:
            if part := self.part_of(file):
                found.setdefault(part, place)
        damage = []
        for _, file in files:
            if (missing := {*self.parts} - {*found}) and is_zip(file):
                try:
                    names = names_in(file)
                except PcgError as error:
                    damage.append(error)
                    continue
                if any(missing & {name.name, self.part_of(name)} for name in names):
                    self._search([unzipped(file, raw_dir)], found, raw_dir)
        if damage and len(found) < len(self.parts):
            raise damage[0]
        return found

    def _download(self, part: str, settings: Settings, raw_dir: Path) -> Path:
        from pcgbench.inputs.fetch.download import DownloadError

        faults = []
        for fetch in self.downloads(part, settings, raw_dir):
            try:
                return fetch()
            except DownloadError as error:
                faults.append(str(error))
        advice = (
            f"To use a copy of the corpus instead, zipped or unpacked, run `{self.command}`, "
            f"set {self.variable}=path, or put it in {raw_dir}."
        )
        raise PcgError("\n".join([*faults, advice]))


def files_in(places: Iterable[Path]) -> Iterator[Path]:
    """Each of `places` that is a file, and the files under the others."""
    for place in places:
        yield from walk(place, []) if place.is_dir() else [place]
