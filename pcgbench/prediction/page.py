"""`pcgbench inspect`: one self-contained HTML page. It holds no script and loads nothing."""

import base64
import io
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from html import escape
from pathlib import Path

import numpy as np
import soundfile
import soxr
from matplotlib.figure import Figure

from pcgbench.errors import PcgError
from pcgbench.prediction.api import Prediction, prediction_of
from pcgbench.prediction.batch import Batch, Result, process_files
from pcgbench.prediction.formats import fault_prediction
from pcgbench.prediction.model import Model
from pcgbench.prediction.model_file import load_model
from pcgbench.prediction.pictures import beats_figure, drivers_figure, signal_figure
from pcgbench.storage.files import write_text
from pcgbench.types import RATE_HZ, Signal

# Browsers refuse audio below 3 or 8 kHz.
_PLAYBACK_HZ = 8000
# Pictures and audio cover this much, to keep the page small. The verdict covers the whole recording.
SHOWN_S = 120
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 1100px; margin: 1.5em auto; padding: 0 1em }
section { border-top: 1px solid #ccc; margin-top: 1.5em }
h2, td, p { overflow-wrap: anywhere }
td, th { text-align: left; padding: .1em 1.5em .1em 0 }
.label { color: #fff; padding: .1em .6em; border-radius: .3em; white-space: nowrap }
.normal { background: #00795a } .abnormal { background: #b84e00 } .unsure { background: #666 }
.signal { overflow-x: auto } .signal img { height: 340px; display: block }
.pair img { width: 49%; min-width: 300px } audio { width: 100% } .note { color: #555 }
"""


@dataclass(frozen=True)
class View:
    prediction: Prediction
    html: str


def write_page(paths: Iterable[Path], model_path: Path | None, out: Path) -> Batch[View]:
    if out.suffix.lower() not in (".html", ".htm"):
        raise PcgError(f"{out}: the page is HTML. Give --out a name that ends in .html.")
    batch = process_files(paths, partial(_view, load_model(model_path)))
    if batch.results:
        write_text(out, _page(batch).encode(errors="replace").decode())
    return batch


def _page(batch: Batch[View]) -> str:
    rows, sections = [], []
    for index, result in enumerate(batch.results):
        name, verdict = escape(result.file.unique_name), _verdict(result)
        rows.append(f'<tr><td><a href="#r{index}">{name}</a></td><td>{verdict}</td></tr>')
        body = result.value.html if result.value else f'<p class="note">{escape(str(result.file.path))}</p>'
        sections.append(f'<section id="r{index}"><h2>{name}</h2><p>{verdict}</p>{body}</section>')
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>pcgbench inspect</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; img-src data:; media-src data:; style-src 'unsafe-inline'\">"
        f"<style>{_STYLE}</style></head><body><h1>pcgbench inspect</h1>"
        '<p class="note">Research software, not a medical device. No verdict here is a diagnosis.</p>'
        + (f"<table>{''.join(rows)}</table>" if len(rows) > 1 else "")
        + "\n".join(sections)
        + "</body></html>\n"
    )


def _verdict(result: Result[View]) -> str:
    prediction = result.value.prediction if result.value else fault_prediction(result)
    facts = [escape(prediction.reason)] if prediction.reason else []
    if prediction.probability is not None:
        facts += [
            f"probability of abnormal {prediction.probability:.2f}",
            f"{prediction.heart_rate_bpm:.0f} bpm",
        ]
    return f'<span class="label {prediction.label}">{prediction.label}</span> {" · ".join(facts)}'


def _view(model: Model, signal: Signal) -> View:
    analysis, shown = model.analyse(signal), signal[: SHOWN_S * RATE_HZ]
    picture = _image(signal_figure(shown, analysis.states), "Waveform and spectrogram with the states shaded")
    html = f'<div class="signal">{picture}</div><audio controls src="{_audio(shown)}"></audio>'
    notes = ["Heart sounds are deep: listen with headphones."]
    if len(shown) > 15 * RATE_HZ:
        notes.append("The picture scrolls sideways.")
    if len(shown) < len(signal):
        notes.append(
            f"The first {SHOWN_S} s of {len(signal) / RATE_HZ:.0f} s are shown; the verdict covers them all."
        )
    html += f'<p class="note">{" ".join(notes)}</p>'
    if np.isfinite(analysis.probability):
        beats = _image(beats_figure(signal, analysis.states), "Aligned beats and their medoid")
        drivers = _image(drivers_figure(model.drivers(analysis)), "What drove the verdict")
        html += f'<div class="pair">{beats} {drivers}</div>'
    return View(prediction_of(analysis), html)


def _image(figure: Figure, description: str) -> str:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png")
    return f'<img alt="{description}" src="{_data_url("image/png", buffer)}">'


def _audio(signal: Signal) -> str:
    playable, buffer = soxr.resample(signal, RATE_HZ, _PLAYBACK_HZ), io.BytesIO()
    playable *= 0.9 / max(np.abs(playable).max(), 1e-30)
    soundfile.write(buffer, playable, _PLAYBACK_HZ, format="WAV", subtype="PCM_16")
    return _data_url("audio/wav", buffer)


def _data_url(kind: str, buffer: io.BytesIO) -> str:
    return f"data:{kind};base64,{base64.b64encode(buffer.getvalue()).decode()}"
