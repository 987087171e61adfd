"""`pcgbench inspect`: one self-contained HTML page. It holds no script and loads nothing."""

import base64
import io
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from pathlib import Path

import numpy as np
import soundfile
import soxr
from matplotlib.figure import Figure

from pcgbench.errors import PcgError
from pcgbench.prediction.api import ModelName, Prediction, analyse, prediction_of
from pcgbench.prediction.batch import Batch, analyse_files, fault_prediction
from pcgbench.prediction.model import Model
from pcgbench.prediction.overview import OVERVIEW_STYLE, badge, overview
from pcgbench.prediction.pictures import beats_figure, drivers_figure, murmur_figure, signal_figure
from pcgbench.storage.files import write_text
from pcgbench.types import RATE_HZ, Signal

# Browsers refuse audio below 3 or 8 kHz.
_PLAYBACK_HZ = 8000
# Pictures and audio cover this much, to keep the page small. The verdict covers the whole recording.
SHOWN_S = 120
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 1100px; margin: 1.5em auto; padding: 0 1em }
section { border-top: 1px solid #ccc; margin-top: 1.5em }
h2, p { overflow-wrap: anywhere }
h2 a { font-size: 14px; font-weight: normal; margin-left: 1em }
.warning { background: #fff4d6; padding: .3em .7em; border-radius: .3em }
.label { color: #fff; padding: .1em .6em; border-radius: .3em; white-space: nowrap }
.normal { background: #00795a } .abnormal { background: #b84e00 } .unsure { background: #666 }
.signal { overflow-x: auto } .signal img { height: 340px; display: block }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(420px, 100%), 1fr)) }
.figures img { width: 100% } audio { width: 100% } .note { color: #555 }
"""


@dataclass(frozen=True)
class View:
    prediction: Prediction
    html: str


def write_page(
    paths: Iterable[Path], model_path: ModelName, out: Path, channel: int | None = None
) -> Batch[View]:
    if out.suffix.lower() not in (".html", ".htm"):
        raise PcgError(f"{out}: the page is HTML. Give --out a name that ends in .html.")
    batch = analyse_files(paths, model_path, _view, channel)
    if batch.results:
        write_text(out, _page(batch).encode(errors="replace").decode())
    return batch


def _page(batch: Batch[View]) -> str:
    names = [result.file.unique_name for result in batch.results]
    predictions = [
        result.value.prediction if result.value else fault_prediction(result) for result in batch.results
    ]
    many, sections = len(names) > 1, []
    back = '<a href="#">to the table</a>' if many else ""
    for index, (result, prediction) in enumerate(zip(batch.results, predictions, strict=True)):
        body = result.value.html if result.value else f'<p class="note">{escape(str(result.file.path))}</p>'
        sections.append(
            f'<section id="r{index}"><h2>{escape(names[index])}{back}</h2>'
            f"<p>{_verdict(prediction)}</p>{_warnings(result.warnings)}{body}</section>"
        )
    told = {text for result in batch.results for text in (*result.warnings, str(result.fault))}
    general = [text for text in (*batch.problems, *batch.warnings) if text not in told]
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>pcgbench inspect</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; img-src data:; media-src data:; style-src 'unsafe-inline'\">"
        f"<style>{_STYLE}{OVERVIEW_STYLE}</style></head><body><h1>pcgbench inspect</h1>"
        '<p class="note">Research software, not a medical device. No verdict here is a diagnosis.</p>'
        + _warnings(general)
        + (overview(names, predictions) if many else "")
        + "\n".join(sections)
        + "</body></html>\n"
    )


def _warnings(texts: Iterable[str]) -> str:
    return "".join(f'<p class="warning">{escape(text)}</p>' for text in texts)


def _verdict(prediction: Prediction) -> str:
    numbers = {
        "probability of abnormal {:.2f}": prediction.probability,
        "systolic murmur {:.2f}": prediction.systolic_murmur,
        "diastolic murmur {:.2f}": prediction.diastolic_murmur,
        "{:.0f} bpm": prediction.heart_rate_bpm,
    }
    facts = [text.format(number) for text, number in numbers.items() if number is not None]
    words = filter(None, [prediction.reason, *facts, *prediction.remarks])
    return f"{badge(prediction)} {escape(' · '.join(words))}"


def _view(model: Model, signal: Signal) -> View:
    analysis, shown = analyse(model, signal), signal[: SHOWN_S * RATE_HZ]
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
        figures = {
            "Where in the cycle, and at what pitch, a murmur was heard": murmur_figure(model, analysis),
            "Aligned beats and their medoid": beats_figure(signal, analysis.states),
            "What drove the verdict": drivers_figure(model.drivers(analysis)),
        }
        images = [_image(figure, description) for description, figure in figures.items() if figure]
        html += f'<div class="figures">{"".join(images)}</div>'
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
