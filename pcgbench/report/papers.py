"""What each paper says of itself, from conf/paper/<page>.yaml."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from pcgbench.errors import PcgError


@dataclass
class Paper:
    """`published` is the figure that `experiment`, the best-supported reading, answers under `protocol`.

    With `hidden`, that figure is from the hidden test set, and `protocol` is our nearest. `gap` is one
    sentence on how the two differ; it and all figures hold for the 2016 corpus only. `replica` is the
    experiment that copies a flaw of the paper's protocol. `figures` are other published ones, by row and
    column, for the paper's page. `citation` is Markdown.
    """

    title: str
    citation: str
    experiment: str
    protocol: str
    published: float
    gap: str = ""
    hidden: bool = False
    hidden_score: float | None = None
    replica: str | None = None
    figures: dict[str, Any] = field(default_factory=dict)


def read_papers(root: Path) -> dict[str, Paper]:
    """The papers of the workspace at `root`, by the name of their page."""
    return {path.stem: _read(path) for path in sorted((root / "conf/paper").glob("*.yaml"))}


def _read(path: Path) -> Paper:
    try:
        return cast(Paper, OmegaConf.to_object(OmegaConf.merge(Paper, OmegaConf.load(path))))
    except (OmegaConfBaseException, YAMLError, TypeError) as error:
        reason = str(error).splitlines()[0]
        raise PcgError(f"{path}: {reason}. Model it on another file of that folder.") from error
