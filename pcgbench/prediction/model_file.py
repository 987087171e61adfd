"""The model file: a zip archive of one JSON document and the segmenter's weights.

It holds numbers and names only, so loading it runs no code and needs no scikit-learn.
"""

import json
import tempfile
import zipfile
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.learning.scorers import decode, encode
from pcgbench.prediction.model import Gate, Model
from pcgbench.segmentation import load_segmenter
from pcgbench.storage.files import atomic_file

FORMAT_VERSION = 1
SHIPPED_MODELS = {
    name: Path(__file__).parents[1] / "weights" / f"{name}.zip" for name in ("murmur", "robust")
}
SHIPPED = SHIPPED_MODELS["robust"]
_DOCUMENT, _SEGMENTER = "model.json", "segmenter.npz"
_LARGEST_BYTES = 100_000_000


def save_model(model: Model, path: Path) -> None:
    """Equal models give equal bytes."""
    gate = model.gate
    document = {
        "format": FORMAT_VERSION,
        "about": model.about,
        "segmenter": model.segmenter_name,
        "blocks": model.blocks,
        "columns": model.columns,
        "typical": model.typical.tolist(),
        "classifier": encode(model.classifier),
        "gate": gate
        and {"columns": gate.columns, "scorer": encode(gate.scorer), "threshold": gate.threshold},
    }
    with atomic_file(path) as partial, tempfile.TemporaryDirectory() as folder:
        model.segmenter.save(Path(folder, _SEGMENTER))
        members = {
            _DOCUMENT: json.dumps(document).encode(),
            _SEGMENTER: Path(folder, _SEGMENTER).read_bytes(),
        }
        with zipfile.ZipFile(partial, "w") as archive:
            for name, content in members.items():
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)


def load_model(path: str | PathLike[str] | None = None) -> Model:
    """The model in `path`, the shipped one of that name, or else the default.

    A file that is itself called `murmur` or `robust` is reached by a `Path`, or as `./robust`.
    A damaged or newer file is refused by name.
    """
    if not path:
        path = SHIPPED
    elif isinstance(path, str) or not Path(path).is_file():
        path = SHIPPED_MODELS.get(str(path), path)
    path = Path(path)
    if not path.is_file():
        raise PcgError(
            f"{path}: no such model file. Check the path, name a shipped model "
            f"({', '.join(SHIPPED_MODELS)}), or make one with `pcgbench export`."
        )
    try:
        with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
            if sum(member.file_size for member in archive.infolist()) > _LARGEST_BYTES:
                raise ValueError("it unpacks to more than any model")
            document = json.loads(archive.read(_DOCUMENT))
            if document["format"] > FORMAT_VERSION:
                raise PcgError(
                    f"it has format {document['format']}, from a newer pcgbench. Upgrade pcgbench."
                )
            Path(folder, _SEGMENTER).write_bytes(archive.read(_SEGMENTER))
            return _checked(_model(document, Path(folder, _SEGMENTER)))
    except PcgError as error:
        raise PcgError(f"{path}: this model cannot be used: {error}") from error
    except Exception as error:  # Damaged bytes raise a dozen kinds, from zipfile, zlib, json and NumPy.
        raise PcgError(
            f"{path}: is damaged or no pcgbench model ({error}). Restore it, or export it again."
        ) from error


def _model(document: dict[str, Any], segmenter: Path) -> Model:
    gate = document["gate"]
    return Model(
        segmenter_name=document["segmenter"],
        segmenter=load_segmenter(document["segmenter"], segmenter),
        blocks=document["blocks"],
        columns=document["columns"],
        classifier=decode(document["classifier"]),
        typical=np.array(document["typical"], dtype=float),
        gate=gate and Gate(gate["columns"], decode(gate["scorer"]), float(gate["threshold"])),
        about=document["about"],
    )


def _checked(model: Model) -> Model:
    """Try each part now, so that a fault is laid to the model and not to the first recording."""
    scorers = [(model.columns, model.classifier)] + (
        [(model.gate.columns, model.gate.scorer)] if model.gate else []
    )
    available = set(model.available_columns())
    for columns, scorer in scorers:
        if missing := set(columns) - available:
            raise ValueError(f"its blocks do not give {min(missing)}")
        if not np.isfinite(scorer(np.zeros((1, len(columns))))).all():
            raise ValueError("it holds a number that is not finite")
    if model.typical.shape != (len(model.columns),):
        raise ValueError("its parts differ in size")
    return model
