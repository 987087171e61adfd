"""Where each stage's artifact lies, and which part of params.yaml shapes it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from omegaconf import OmegaConf

from pcgbench.errors import PcgError
from pcgbench.storage.artifacts import Artifact

DATA = Path("data")

# The keys that each part of params.yaml must have; * stands for every entry.
_KEYS = {
    "corpus": ("source", "table"),
    "segmenters.*": ("train_on", "settings"),
    "blocks.*": ("family", "module", "reads"),
    "beats": ("points", "band_share"),
    "copies": ("seed", "seconds", "kinds", "blocks"),
    "splits": ("seed", "protocols"),
    "size_curves": ("blocks", "protocol", "fixed_size", "method"),
    "experiments.*": ("page", "family"),
}


def read_yaml(path: Path) -> dict[str, Any]:
    """A YAML mapping, read as Hydra reads it."""
    return cast(dict[str, Any], OmegaConf.to_container(OmegaConf.load(path), resolve=True))


@dataclass(frozen=True)
class Study:
    """The artifacts of the workspace in the current folder, under `params`."""

    params: dict[str, Any]

    def __post_init__(self) -> None:
        for place, keys in _KEYS.items():
            section, _, each = place.partition(".")
            found = self.params.get(section) or {}
            for name, entry in found.items() if each else [("", found)]:
                given, where = set(entry or ()), f"{section}.{name}".rstrip(".")
                if wrong := sorted(given - {*keys, "settings"}) or sorted(set(keys) - given):
                    fault = "has the unknown key" if wrong[0] in given else "lacks the key"
                    raise PcgError(
                        f"params.yaml: `{where}` {fault} {wrong[0]!r}. It needs: {', '.join(keys)}."
                    )

    @classmethod
    def here(cls) -> "Study":
        """Under the current folder's params.yaml."""
        if not (Path("params.yaml").is_file() and Path("dvc.yaml").is_file()):
            raise PcgError(
                f"{Path.cwd()} is not a pcgbench workspace: it has no params.yaml and dvc.yaml. "
                "Change to the top folder of one, or make one with `pcgbench init DIR`."
            )
        return cls(read_yaml(Path("params.yaml")))

    def entry(self, section: str, name: str) -> dict[str, Any]:
        """One named entry of a section of params.yaml."""
        if name not in self.params[section]:
            known = ", ".join(self.params[section])
            raise PcgError(f"params.yaml has no {name!r} under `{section}`. Add it, or use one of: {known}.")
        return self.params[section][name]

    def corpus(self) -> Artifact:
        return Artifact(DATA / "corpus", "corpus", self.params["corpus"])

    def segmenter(self, name: str) -> Artifact:
        settings = self.entry("segmenters", name)
        return Artifact(DATA / "segmenters" / name, f"train_segmenter@{name}", settings, (self.corpus(),))

    def states(self, name: str) -> Artifact:
        return Artifact(DATA / "states" / name, f"segment@{name}", {}, (self.corpus(), self.segmenter(name)))

    def block(self, name: str) -> Artifact:
        entry = self.entry("blocks", name)
        segmenter = segmenter_of(entry)
        inputs = (self.corpus(), self.states(segmenter)) if segmenter else (self.corpus(),)
        return Artifact(DATA / "features" / entry["family"] / name, f"features@{name}", entry, inputs)

    def beats(self) -> Artifact:
        inputs = (self.corpus(), self.states("springer"))
        return Artifact(DATA / "features/alignment/beats", "beats", self.params["beats"], inputs)

    def copies(self) -> Artifact:
        blocks = {name: self.entry("blocks", name) for name in self.params["copies"]["blocks"]}
        settings = self.params["copies"] | {"blocks": blocks}
        inputs = (self.corpus(), self.segmenter("adaptive"), self.states("adaptive"))
        return Artifact(DATA / "features/robust/copies", "copies", settings, inputs)

    def splits(self) -> Artifact:
        return Artifact(DATA / "splits", "split", self.params["splits"], (self.corpus(),))

    def evaluation_dir(self, experiment: str) -> Path:
        return DATA / "evaluations" / self.entry("experiments", experiment)["page"] / experiment


def segmenter_of(block: dict[str, Any]) -> str | None:
    """The segmenter whose states a block reads, if any."""
    return None if block["reads"] == "corpus" else block["reads"].removeprefix("states/")
