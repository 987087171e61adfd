"""The model file: a zip archive of one JSON document and the segmenters' weights.

It holds numbers and names only, so loading it runs no code and needs no scikit-learn.
"""

import io
import json
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.features import make_block, module_of
from pcgbench.learning.checks import Check
from pcgbench.learning.scorers import decode, encode
from pcgbench.prediction.model import Gate, Model
from pcgbench.prediction.wording import REASONS
from pcgbench.segmentation import Segmenter, load_segmenter
from pcgbench.segmentation.weights import SHIPPED_FOLDER
from pcgbench.storage.files import atomic_file

# Format 2 added networks, checks and further segmenters; format 3 `by_stretches` and the check `levelled`.
FORMAT_VERSION = 3
SHIPPED_MODELS = {name: SHIPPED_FOLDER / f"{name}.zip" for name in ("murmur", "robust")}
SHIPPED = SHIPPED_MODELS["murmur"]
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
        "other_segmenters": list(model.other_segmenters),
        "check_columns": model.check_columns,
        "by_stretches": model.by_stretches,
        "checks": [vars(check) | {"scorer": encode(check.scorer)} for check in model.checks],
    }
    segmenters = {_SEGMENTER: model.segmenter} | {f"{n}.npz": s for n, s in model.other_segmenters.items()}
    with atomic_file(path) as partial, tempfile.TemporaryDirectory() as folder:
        members = {_DOCUMENT: json.dumps(document).encode()}
        for name, segmenter in segmenters.items():
            segmenter.save(Path(folder, name))
            members[name] = Path(folder, name).read_bytes()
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
    content = _content(path)
    with _blaming(path), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _LARGEST_BYTES:
            raise ValueError("it unpacks to more than any model")
        document = json.loads(archive.read(_DOCUMENT))
        if document["format"] > FORMAT_VERSION:
            raise PcgError(f"it has format {document['format']}, from a newer pcgbench. Upgrade pcgbench.")
        weights = {str(name): archive.read(f"{name}.npz") for name in document.get("other_segmenters", [])}
        weights[str(document["segmenter"])] = archive.read(_SEGMENTER)
        entries = [entry | {"module": module_of(entry["module"])} for entry in document["blocks"].values()]
    # The code is loaded, and the folder made, apart: should either fail, the machine is at fault.
    with _blaming(path, for_any_fault=False):
        for name in weights:
            load_segmenter(name)
        for entry in entries:
            make_block(entry)
    with tempfile.TemporaryDirectory() as folder:
        for name, packed in weights.items():
            Path(folder, f"{name}.npz").write_bytes(packed)
        with _blaming(path):
            return _checked(
                _model(document, {n: load_segmenter(n, Path(folder, f"{n}.npz")) for n in weights})
            )


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_LARGEST_BYTES)
    except OSError as error:
        raise PcgError(f"{path}: cannot be read ({error.strerror}). Check its permissions.") from error


@contextmanager
def _blaming(path: Path, *, for_any_fault: bool = True) -> Iterator[None]:
    try:
        yield
    except PcgError as error:
        raise PcgError(f"{path}: this model cannot be used: {error}") from error
    except Exception as error:  # Damaged bytes raise a dozen kinds, from zipfile, zlib, json and NumPy.
        if not for_any_fault or isinstance(error, MemoryError | ImportError):
            raise
        raise PcgError(
            f"{path}: is damaged or no pcgbench model ({error}). Restore it, or export it again."
        ) from error


def _model(document: dict[str, Any], segmenters: dict[str, Segmenter]) -> Model:
    gate, first = document["gate"], document["segmenter"]
    return Model(
        segmenter_name=first,
        segmenter=segmenters[first],
        blocks=document["blocks"],
        columns=document["columns"],
        classifier=decode(document["classifier"]),
        typical=np.array(document["typical"], dtype=float),
        gate=gate and Gate(gate["columns"], decode(gate["scorer"]), float(gate["threshold"])),
        about=document["about"],
        other_segmenters={name: segmenter for name, segmenter in segmenters.items() if name != first},
        checks=tuple(
            Check(check["name"], decode(check["scorer"]), float(check["lowest"]), float(check["highest"]))
            for check in document.get("checks", [])
        ),
        check_columns=document.get("check_columns", []),
        by_stretches=bool(document.get("by_stretches")),
    )


def _checked(model: Model) -> Model:
    """Try each part now, so that a fault is laid to the model and not to the first recording."""
    scorers = [(model.columns, model.classifier), *((model.check_columns, c.scorer) for c in model.checks)]
    if model.gate:
        scorers.append((model.gate.columns, model.gate.scorer))
    if unknown := {check.name for check in model.checks} - set(REASONS):
        raise ValueError(f"there is no check called {min(unknown)}")
    available = set(model.available_columns())
    for columns, scorer in scorers:
        if missing := set(columns) - available:
            raise ValueError(f"its blocks do not give {min(missing)}")
        if not np.isfinite(scorer(np.zeros((1, len(columns))))).all():
            raise ValueError("it holds a number that is not finite")
    if model.typical.shape != (len(model.columns),):
        raise ValueError("its parts differ in size")
    return model
