"""The part of Hydra's configuration that defines a method."""

from collections.abc import Iterable, Sequence
from contextlib import chdir
from pathlib import Path
from typing import Any, cast

from hydra import compose, initialize_config_dir
from omegaconf import DictConfig, OmegaConf

PARTS = ("features", "augment", "scale", "select", "balance", "model", "unsure")
_KEYS = (*PARTS, "name", "seed", "repeats")


def plain(config: DictConfig) -> dict[str, Any]:
    return cast(dict[str, Any], OmegaConf.to_container(config, resolve=True))


def method_settings(config: dict[str, Any]) -> dict[str, Any]:
    """All that shapes a method's predictions, besides the cached artifacts."""
    return {key: config[key] for key in _KEYS}


def compose_each(overrides: Iterable[Sequence[str]], root: Path = Path()) -> list[dict[str, Any]]:
    """The whole configuration for each list of overrides, from conf/ under `root`."""
    # conf/config.yaml finds params.yaml through the current folder.
    with chdir(root), initialize_config_dir(str(Path("conf").resolve()), version_base="1.3"):
        return [plain(compose("config", list(each))) for each in overrides]


def title(config: dict[str, Any], overrides: Sequence[str]) -> str:
    """A readable name: the experiment or else its main parts, and whatever was changed."""
    named = {
        "experiment",
        "protocol",
        "protocols",
        "train",
        "test",
        "output",
        "sweep",
        "cluster",
        "mlflow_experiment",
    }
    base = config["name"]
    if not base:
        base = "+".join(config[part]["name"] for part in ("features", "balance", "model"))
        named |= {"features", "balance", "model"}
    return " ".join([base, *(each for each in overrides if each.partition("=")[0] not in named)])
