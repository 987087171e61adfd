"""Where each stage's artifact lies, and which settings, inputs and code shape it."""

import json
import sys
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from pcgbench.errors import PcgError
from pcgbench.features import module_of
from pcgbench.pipeline.artifacts import Artifact
from pcgbench.pipeline.settings import MAIN, BlockEntry, CopySet, Params
from pcgbench.storage.hashes import hash_files
from pcgbench.storage.settings import read_yaml, typed

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class Study:
    """The artifacts of the workspace `root` under `params`: of the main corpus, or of a `further` one.

    `written` is params.yaml as it stands, a user's own sections included.
    """

    params: Params
    written: dict[str, Any]
    root: Path = Path()
    further: str | None = None

    @classmethod
    def under(cls, written: dict[str, Any], root: Path = Path()) -> "Study":
        return cls(typed(Params, written, "params.yaml"), written, root)

    @classmethod
    def at(cls, root: Path = Path()) -> "Study":
        """Under the params.yaml in `root`, whose own modules become importable."""
        if not ((root / "params.yaml").is_file() and (root / "dvc.yaml").is_file()):
            raise PcgError(
                f"{root.resolve()} is not a pcgbench workspace: it has no params.yaml and dvc.yaml. "
                "Use the top folder of one, or make one with `pcgbench init DIR`."
            )
        if str(root.resolve()) not in sys.path:
            sys.path.insert(0, str(root.resolve()))
        return cls.under(read_yaml(root / "params.yaml"), root)

    @classmethod
    def here(cls) -> "Study":
        return cls.at(Path())

    @property
    def data(self) -> Path:
        return self.root / "data"

    def corpus_names(self) -> list[str]:
        """The main corpus, which must have been read, and then the further ones."""
        about = replace(self, further=None).corpus().require() / "about.json"
        name = json.loads(about.read_text())["name"]
        # A public corpus that was made the main one is not a further one too.
        return [name, *(each for each in self.params.corpora if each != name)]

    def of(self, name: str) -> "Study":
        """The artifacts of the corpus `name`."""
        if name == MAIN or name == (names := self.corpus_names())[0]:
            return replace(self, further=None)
        if name not in names:
            raise PcgError(f"params.yaml has no corpus {name!r}. Choose one of: {', '.join(names)}.")
        return replace(self, further=name)

    def block_entry(self, name: str) -> BlockEntry:
        return _entry("blocks", self.params.blocks | self.params.networks.blocks, name)

    def copy_set(self, name: str | None) -> CopySet:
        """The training copies under `copies`, or the set `name` under `copy_sets`."""
        return _entry("copy_sets", self.params.copy_sets, name) if name else self.params.copies

    def corpus(self) -> Artifact:
        code = ["stages.read_corpus"]
        if self.further is None:
            return self._artifact("corpus", "corpus", asdict(self.params.corpus), [], code)
        settings = asdict(_entry("corpora", self.params.corpora, self.further))
        artifact = self._artifact("", f"corpus@{self.further}", settings, [], code)
        folder, stage = self.data / "corpora" / self.further, f"external/dvc.yaml:corpus@{self.further}"
        stamp = self.data / f"code/corpus@{self.further}.json"
        return replace(artifact, path=folder / "corpus", stage=stage, stamp=stamp)

    def segmenter(self, name: str) -> Artifact:
        """Only the main corpus trains segmenters."""
        main, settings = replace(self, further=None), _entry("segmenters", self.params.segmenters, name)
        code = ["stages.train_segmenter", f"pcgbench.segmentation.{name}"]
        stage = f"train_segmenter@{name}"
        return main._artifact(f"segmenters/{name}", stage, asdict(settings), [main.corpus()], code)

    def states(self, name: str) -> Artifact:
        inputs = [self.corpus(), self.segmenter(name)]
        code = ["stages.segment", f"pcgbench.segmentation.{name}"]
        return self._artifact(f"states/{name}", f"segment@{name}", {}, inputs, code)

    def block(self, name: str) -> Artifact:
        entry = self.block_entry(name)
        inputs = [self.corpus(), *([self.states(entry.segmenter)] if entry.segmenter else [])]
        code = ["stages.extract_features", module_of(entry.module)]
        place, stage = f"features/{entry.family}/{name}", f"features@{name}"
        artifact = self._artifact(place, stage, asdict(entry), inputs, code)
        if name not in self.params.networks.blocks:
            return artifact
        corpus = self.further or MAIN
        folder, stamp = self.data / "networks/features" / corpus, self.data / f"code/networks@{corpus}"
        return replace(artifact, path=folder / name, stage="networks/dvc.yaml", stamp=stamp / f"{name}.json")

    def beats(self) -> Artifact:
        inputs, code = [self.corpus(), self.states("springer")], ["stages.collect_beats"]
        return self._artifact("features/alignment/beats", "beats", asdict(self.params.beats), inputs, code)

    def copies(self, name: str | None = None) -> Artifact:
        entry = self.copy_set(name)
        blocks = {block: self.block_entry(block) for block in entry.blocks}
        settings = asdict(entry) | {"blocks": {block: asdict(each) for block, each in blocks.items()}}
        inputs = [self.corpus(), self.segmenter("adaptive"), self.states("adaptive")]
        code = ["stages.make_copies", "pcgbench.segmentation.adaptive"]
        code += [module_of(each.module) for each in blocks.values()]
        place = f"features/{entry.family}/copies_{name}" if name else "features/robust/copies"
        return self._artifact(place, f"copy_set@{name}" if name else "copies", settings, inputs, code)

    def splits(self) -> Artifact:
        settings = asdict(self.params.splits)
        if tables := [path for path in self.split_tables() if path.is_file()]:
            settings["tables"] = hash_files(tables)
        return self._artifact("splits", "split", settings, [self.corpus()], ["stages.split"])

    def split_tables(self) -> list[Path]:
        """The files from which protocols take their folds."""
        protocols = self.params.splits.protocols.values()
        return [self.root / Path(str(each["path"])).expanduser() for each in protocols if "path" in each]

    def planned_experiment(self, name: str) -> Path:
        return self.data / "plan/experiments" / f"{name}.json"

    def evaluation_dir(self, name: str) -> Path:
        return self.data / "evaluations" / _entry("experiments", self.params.experiments, name).page / name

    def _artifact(
        self, place: str, stage: str, settings: dict[str, Any], inputs: list[Artifact], code: list[str]
    ) -> Artifact:
        folder, stamp = self.data, self.data / "code" / f"{stage}.json"
        if self.further:
            folder = self.data / "corpora" / self.further / "measured"
            stamp = self.data / "code" / f"measure@{self.further}" / stamp.name
            stage = f"external/dvc.yaml:measure@{self.further}"
        return Artifact(folder / place, stage, settings, tuple(inputs), tuple(code), self.root, stamp)


def _entry(section: str, entries: Mapping[str, Entry], name: str) -> Entry:
    if name not in entries:
        known = f", or use one of: {', '.join(entries)}" if entries else ""
        raise PcgError(f"params.yaml has no {name!r} under `{section}`. Add it{known}.")
    return entries[name]
