"""What params.yaml and an experiment's file may hold. The comments in those files say what each key means."""

from dataclasses import dataclass, field
from typing import Any

from omegaconf import MISSING

# Stands for the main corpus, whatever its name.
MAIN = "main"


@dataclass
class CorpusEntry:
    source: str = MISSING
    set: str | None = None
    # `Choices` checks these, as a label may look like a number or a truth value.
    table: Any = None
    normal: Any = None
    leave_out: Any = None
    label_column: Any = None
    file_column: Any = None
    skip_missing: Any = None


@dataclass
class SegmenterEntry:
    train_on: str | None = MISSING
    settings: dict[str, Any] = MISSING


@dataclass
class BlockEntry:
    family: str = MISSING
    module: str = MISSING
    reads: str = MISSING
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def segmenter(self) -> str | None:
        """The one whose states the block reads, if any."""
        return None if self.reads == "corpus" else self.reads.removeprefix("states/")


@dataclass
class BeatSettings:
    points: int = MISSING
    band_share: float = MISSING


@dataclass
class CopySet:
    seed: int = MISSING
    seconds: int | float = MISSING
    kinds: dict[str, int] = MISSING
    blocks: list[str] = MISSING
    family: str | None = None


@dataclass
class SplitSettings:
    seed: int = MISSING
    # The arguments of each protocol's `kind`.
    protocols: dict[str, dict[str, Any]] = MISSING


@dataclass
class SizeCurves:
    blocks: list[str] = MISSING
    protocol: str = MISSING
    fixed_size: int = MISSING
    method: list[str] = MISSING
    variant: str | None = None


@dataclass
class Placement:
    page: str = MISSING
    family: str = MISSING


@dataclass
class TransferSettings:
    train: list[str] = field(default_factory=lambda: [MAIN])
    together: list[str] = field(default_factory=list)
    blocks: list[str] = field(default_factory=list)


@dataclass
class Networks:
    blocks: dict[str, BlockEntry] = field(default_factory=dict)
    experiments: dict[str, Any] = field(default_factory=dict)


@dataclass
class Params:
    """params.yaml."""

    corpus: CorpusEntry = MISSING
    beats: BeatSettings = MISSING
    copies: CopySet = MISSING
    splits: SplitSettings = MISSING
    size_curves: SizeCurves = MISSING
    results: str = "results"
    corpora: dict[str, CorpusEntry] = field(default_factory=dict)
    segmenters: dict[str, SegmenterEntry] = field(default_factory=dict)
    blocks: dict[str, BlockEntry] = field(default_factory=dict)
    copy_sets: dict[str, CopySet] = field(default_factory=dict)
    pages: list[str] = field(default_factory=list)
    experiments: dict[str, Placement] = field(default_factory=dict)
    external: list[str] = field(default_factory=list)
    transfer: TransferSettings = field(default_factory=TransferSettings)
    repro_also: dict[str, Any] = field(default_factory=dict)
    networks: Networks = field(default_factory=Networks)


@dataclass
class About:
    """How the report shows an experiment. A variant names its `baseline`, and says what it `change`s."""

    title: str | None = None
    reading: str | None = None
    baseline: str | None = None
    change: str | None = None
    leaderboard: bool | None = None


@dataclass
class Launch:
    """The keys of conf/config.yaml that shape no run: which runs to make, where to, and how to show them."""

    protocol: str | None = None
    protocols: list[str] = field(default_factory=list)
    train: str | None = None
    test: str | None = None
    output: str | None = None
    sweep: str | None = None
    mlflow_experiment: str = "pcgbench"
    about: About = field(default_factory=About)
    published: dict[str, float | None] = field(default_factory=dict)
