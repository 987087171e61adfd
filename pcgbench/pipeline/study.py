"""Where each stage's artifact lies, and which settings and code shape it."""

import json
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pcgbench.errors import PcgError
from pcgbench.pipeline.artifacts import Artifact
from pcgbench.storage.settings import read_yaml

DATA = Path("data")
# Stands for the main corpus, whatever its name.
MAIN = "main"

_CORPUS = ("source",), ("table", "normal", "leave_out", "label_column", "file_column", "skip_missing", "set")
_COPIES = ("seed", "seconds", "kinds", "blocks")
# The keys that each part of params.yaml must have, and those that it may; * stands for every entry.
_KEYS = {
    "corpus": _CORPUS,
    "corpora.*": _CORPUS,
    "segmenters.*": (("train_on", "settings"), ()),
    "blocks.*": (("family", "module", "reads"), ()),
    "beats": (("points", "band_share"), ()),
    "copies": (_COPIES, ()),
    "copy_sets.*": (("family", *_COPIES), ()),
    "splits": (("seed", "protocols"), ()),
    "size_curves": (("blocks", "protocol", "fixed_size", "method"), ("variant",)),
    "experiments.*": (("page", "family"), ()),
    "transfer": ((), ("train", "together", "blocks")),
}


@dataclass(frozen=True)
class Study:
    """The artifacts of the workspace `root` under `params`: of the main corpus, or of a `further` one."""

    params: dict[str, Any]
    root: Path = Path()
    further: str | None = None

    def __post_init__(self) -> None:
        for place, (keys, optional) in _KEYS.items():
            section, _, each = place.partition(".")
            found = self.params.get(section) or {}
            for name, entry in found.items() if each else [("", found)]:
                given, where = set(entry or ()), f"{section}.{name}".rstrip(".")
                if wrong := sorted(given - {*keys, *optional, "settings"}) or sorted(set(keys) - given):
                    fault = "has the unknown key" if wrong[0] in given else "lacks the key"
                    raise PcgError(
                        f"params.yaml: `{where}` {fault} {wrong[0]!r}. "
                        f"It takes: {', '.join(keys + optional)}."
                    )

    @classmethod
    def here(cls) -> "Study":
        """Under the current folder's params.yaml."""
        return cls.at(Path())

    @classmethod
    def at(cls, root: Path) -> "Study":
        """Under the params.yaml in `root`, whose own modules become importable."""
        if not ((root / "params.yaml").is_file() and (root / "dvc.yaml").is_file()):
            raise PcgError(
                f"{root.resolve()} is not a pcgbench workspace: it has no params.yaml and dvc.yaml. "
                "Use the top folder of one, or make one with `pcgbench init DIR`."
            )
        if str(root.resolve()) not in sys.path:
            sys.path.insert(0, str(root.resolve()))
        return cls(read_yaml(root / "params.yaml"), root)

    @property
    def data(self) -> Path:
        return self.root / DATA

    def entry(self, section: str, name: str) -> dict[str, Any]:
        """One named entry of a section of params.yaml."""
        entries = (self.params.get(section) or {}) | (self._network_blocks() if section == "blocks" else {})
        if name not in entries:
            known = f", or use one of: {', '.join(entries)}" if entries else ""
            raise PcgError(f"params.yaml has no {name!r} under `{section}`. Add it{known}.")
        return entries[name]

    def corpus_names(self) -> list[str]:
        """The main corpus, which must have been read, and then the further ones."""
        about = replace(self, further=None).corpus().require() / "about.json"
        name, further = json.loads(about.read_text())["name"], list(self.params.get("corpora") or {})
        # A public corpus that was made the main one is not a further one too.
        return [name, *(each for each in further if each != name)]

    def of(self, name: str) -> "Study":
        """The artifacts of the corpus `name`."""
        if name == MAIN or name == (names := self.corpus_names())[0]:
            return replace(self, further=None)
        if name not in names:
            raise PcgError(f"params.yaml has no corpus {name!r}. Choose one of: {', '.join(names)}.")
        return replace(self, further=name)

    def corpus(self) -> Artifact:
        code = ("stages.read_corpus",)
        if self.further is None:
            return self._artifact("corpus", "corpus", self.params["corpus"], (), code)
        folder, stage = self.data / "corpora" / self.further, f"external/dvc.yaml:corpus@{self.further}"
        settings = self.entry("corpora", self.further)
        return Artifact(folder / "corpus", stage, settings, (), code, self.root, folder / "code.json")

    def segmenter(self, name: str) -> Artifact:
        """Only the main corpus trains segmenters."""
        main, settings = replace(self, further=None), self.entry("segmenters", name)
        code = "stages.train_segmenter", f"pcgbench.segmentation.{name}"
        return main._artifact(
            f"segmenters/{name}", f"train_segmenter@{name}", settings, (main.corpus(),), code
        )

    def states(self, name: str) -> Artifact:
        inputs, code = (self.corpus(), self.segmenter(name)), f"pcgbench.segmentation.{name}.load"
        return self._artifact(f"states/{name}", f"segment@{name}", {}, inputs, ("stages.segment", code))

    def block(self, name: str) -> Artifact:
        entry = self.entry("blocks", name)
        segmenter = segmenter_of(entry)
        inputs = (self.corpus(), self.states(segmenter)) if segmenter else (self.corpus(),)
        code = "stages.extract_features", _block_code(entry)
        if name in self._network_blocks():
            folder = self.data / "networks/features" / (self.further or MAIN)
            stamp = folder / f"{name}.json"
            return Artifact(folder / name, "networks/dvc.yaml", entry, inputs, code, self.root, stamp)
        return self._artifact(f"features/{entry['family']}/{name}", f"features@{name}", entry, inputs, code)

    def beats(self) -> Artifact:
        inputs, code = (self.corpus(), self.states("springer")), ("stages.collect_beats",)
        return self._artifact("features/alignment/beats", "beats", self.params["beats"], inputs, code)

    def copies(self, name: str | None = None) -> Artifact:
        """The training copies under `copies`, or the set `name` under `copy_sets`."""
        entry = self.entry("copy_sets", name) if name else self.params["copies"]
        blocks = {block: self.entry("blocks", block) for block in entry["blocks"]}
        inputs = (self.corpus(), self.segmenter("adaptive"), self.states("adaptive"))
        code = (
            "stages.make_copies",
            "pcgbench.segmentation.adaptive.load",
            *map(_block_code, blocks.values()),
        )
        place, stage = (
            (f"{entry['family']}/copies_{name}", f"copy_set@{name}") if name else ("robust/copies", "copies")
        )
        return self._artifact(f"features/{place}", stage, entry | {"blocks": blocks}, inputs, code)

    def splits(self) -> Artifact:
        return self._artifact("splits", "split", self.params["splits"], (self.corpus(),), ("stages.split",))

    def evaluation_dir(self, experiment: str) -> Path:
        return self.data / "evaluations" / self.entry("experiments", experiment)["page"] / experiment

    def _artifact(
        self,
        place: str,
        stage: str,
        settings: dict[str, Any],
        inputs: tuple[Artifact, ...],
        code: tuple[str, ...],
    ) -> Artifact:
        folder = self.data if self.further is None else self.data / "corpora" / self.further / "measured"
        stamp = folder / "code" / f"{stage}.json"
        if self.further:
            stage = f"external/dvc.yaml:measure@{self.further}"
        return Artifact(folder / place, stage, settings, inputs, code, self.root, stamp)

    def _network_blocks(self) -> dict[str, Any]:
        return (self.params.get("networks") or {}).get("blocks") or {}


def segmenter_of(block: dict[str, Any]) -> str | None:
    """The segmenter whose states a block reads, if any."""
    return None if block["reads"] == "corpus" else block["reads"].removeprefix("states/")


def _block_code(entry: dict[str, Any]) -> str:
    from pcgbench.features import module_of

    return f"{module_of(entry)}.Block"
