"""`pcgbench inspect`: one self-contained HTML page. It holds no script and loads nothing."""

import base64
import io
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import soundfile
import soxr
from matplotlib.figure import Figure

from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import name_key
from pcgbench.inputs.audio.reading import Reading
from pcgbench.prediction import pictures
from pcgbench.prediction.api import ModelName, Prediction, prediction_of
from pcgbench.prediction.batch import Batch, Result, analyse_files, fault_prediction
from pcgbench.prediction.formats import spans_text
from pcgbench.prediction.model import Model
from pcgbench.prediction.takes import hear
from pcgbench.storage.files import write_text
from pcgbench.types import RATE_HZ, Signal

# Browsers refuse audio below 3 or 8 kHz.
_PLAYBACK_HZ = 8000
# The waveform and the audio cover this much, to keep the page small.
SHOWN_S = 120
_URGENCY = ("abnormal", "unsure", "normal")
# By heading: the field, its digits, and its words in a sentence.
_NUMBERS = {
    "probability": ("probability", 2, "probability of abnormal {}"),
    "systolic murmur": ("systolic_murmur", 2, "systolic murmur {}"),
    "diastolic murmur": ("diastolic_murmur", 2, "diastolic murmur {}"),
    "bpm": ("heart_rate_bpm", 0, "{} bpm"),
}


@dataclass(frozen=True)
class View:
    """The pictures and the audio are data URLs, and `figures` are by their descriptions."""

    prediction: Prediction
    duration_s: float
    strip: str
    signal: str
    audio: str
    figures: dict[str, str]


def write_page(paths: Iterable[Path], model: ModelName, out: Path, channel: int | None = None) -> Batch[View]:
    if out.suffix.lower() not in (".html", ".htm"):
        raise PcgError(f"{out}: the page is HTML. Give --out a name that ends in .html.")
    batch = analyse_files(paths, model, _view, channel)
    if batch.results:
        write_text(out, _page(batch).encode(errors="replace").decode())
    return batch


def _page(batch: Batch[View]) -> str:
    rows = list(map(_row, batch.results))
    numbers = [heading for heading in _NUMBERS if any(heading in row["cells"] for row in rows)]
    by_verdict, ranks = sorted(range(len(rows)), key=lambda at: rows[at]["keys"]["verdict"]), {}
    for heading in ("recording", "verdict", *numbers, "notes"):
        keys = [row["keys"].get(heading, 1) for row in rows]
        ranks[heading] = {at: rank for rank, at in enumerate(sorted(by_verdict, key=keys.__getitem__), 1)}
    told = {text for result in batch.results for text in (*result.warnings, str(result.fault))}
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True)
    return environment.get_template("page.html.jinja").render(
        rows=rows,
        ranks=ranks,
        counts=", ".join(f"{sum(row['label'] == label for row in rows)} {label}" for label in _URGENCY),
        warnings=[text for text in (*batch.problems, *batch.warnings) if text not in told],
        shown_s=SHOWN_S,
    )


def _row(result: Result[View]) -> dict[str, Any]:
    """The `cells` of the table and their sorting `keys`, by heading, and the `facts` beside the verdict."""
    said, name = (
        result.value.prediction if result.value else fault_prediction(result),
        result.file.unique_name,
    )
    notes = "; ".join(filter(None, (said.reason, *said.remarks)))
    cells, facts = {"notes": notes}, [said.reason]
    keys: dict[str, Any] = {"recording": name_key(name), "notes": (not notes, notes)}
    for heading, (field, digits, words) in _NUMBERS.items():
        if (value := getattr(said, field)) is not None:
            cells[heading], keys[heading] = f"{value:.{digits}f}", -value
            facts.append(words.format(cells[heading]))
    keys["verdict"] = _URGENCY.index(said.label), keys.get("probability", 1)
    facts += [*said.remarks, f"heard at {spans_text(said.heard_s)} s" if said.heard_s else ""]
    return {"name": name, "label": said.label, "result": result, "cells": cells, "keys": keys, "facts": facts}


def _view(model: Model, reading: Reading) -> View:
    take, shown = hear(model, reading), reading.signal[: SHOWN_S * RATE_HZ]
    analysis, figures = take.analysis, {}
    if np.isfinite(analysis.probability):
        figures = {
            "Where in the cycle, and at what pitch, a murmur was heard": pictures.murmur_figure(
                model, analysis
            ),
            "Aligned beats and their medoid": pictures.beats_figure(take.stretch.signal, analysis.states),
            "What drove the verdict": pictures.drivers_figure(model.drivers(analysis)),
        }
    return View(
        prediction_of(take),
        len(reading.signal) / RATE_HZ,
        _image(pictures.strip_figure(take, "murmur" if model.checks else "abnormal")),
        _image(pictures.signal_figure(shown, take.states)),
        _audio(shown),
        {description: _image(figure) for description, figure in figures.items() if figure},
    )


def _image(figure: Figure) -> str:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png")
    return _data_url("image/png", buffer)


def _audio(signal: Signal) -> str:
    playable, buffer = soxr.resample(signal, RATE_HZ, _PLAYBACK_HZ), io.BytesIO()
    playable *= 0.9 / max(np.abs(playable).max(), 1e-30)
    soundfile.write(buffer, playable, _PLAYBACK_HZ, format="WAV", subtype="PCM_16")
    return _data_url("audio/wav", buffer)


def _data_url(kind: str, buffer: io.BytesIO) -> str:
    return f"data:{kind};base64,{base64.b64encode(buffer.getvalue()).decode()}"
