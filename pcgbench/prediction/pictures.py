"""The pictures on the page of `pcgbench inspect`."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from pcgbench.dsp.bands import band_power, remove_rumble
from pcgbench.dsp.beats import envelope_beats, medoid
from pcgbench.dsp.cycle_slots import EDGES_HZ, SLOTS
from pcgbench.dsp.filters import zscore
from pcgbench.features.cycle_map import SLOT_NAMES
from pcgbench.prediction.model import Analysis, Model
from pcgbench.prediction.places import places_heard
from pcgbench.prediction.takes import Take
from pcgbench.states import Segmentation
from pcgbench.style import COLOURS, panels
from pcgbench.types import ABNORMAL, RATE_HZ, Signal

# In the order of the states' numbers.
_STATES = {
    "noise": "#999999",
    "S1": COLOURS[1],
    "systole": "#F0E442",
    "S2": COLOURS[0],
    "diastole": "#BFE8DA",
}
_POINTS, _MOST_BEATS = 480, 80


def strip_figure(take: Take, found: str) -> Figure:
    """The whole take at a glance: where a heart was heard, and where an abnormal verdict was `found`."""
    figure, axes = panels(size=(11, 0.85))
    layers = {
        "no usable heart sound": ("#DDDDDD", ((0, take.states.bounds_s[-1]),)),
        "usable heart sound": (COLOURS[5], take.usable_s),
        found: (COLOURS[1], take.heard_s if take.analysis.answer == ABNORMAL else ()),
    }
    for label, (colour, spans) in layers.items():
        axes.broken_barh([(start, end - start) for start, end in spans], (0, 1), color=colour, label=label)
    axes.set(xlim=(0, take.states.bounds_s[-1]), ylim=(0, 1), yticks=[])
    axes.xaxis.set_major_formatter("{x:g} s")
    figure.legend(loc="outside upper left", ncols=3)
    return figure


def signal_figure(signal: Signal, states: Segmentation) -> Figure:
    """Waveform and spectrogram. A long recording makes a wide picture, so that its beats stay apart."""
    duration_s, filtered = len(signal) / RATE_HZ, remove_rumble(signal)
    size = (max(11, 0.7 * duration_s), 3.4)
    figure, (wave, strip, spectrum) = panels(3, size=size, sharex=True, height_ratios=[10, 1, 10])
    wave.plot(np.arange(len(signal)) / RATE_HZ, filtered, color="black", linewidth=0.5)
    spans = np.column_stack([states.bounds_s[:-1], np.diff(states.bounds_s)])
    for state, colour in enumerate(_STATES.values()):
        shown = spans[(states.states == state) & (spans[:, 0] < duration_s)]
        for axes, alpha in ((wave, 0.35), (strip, 1)):
            axes.broken_barh(
                shown, (0, 1), transform=axes.get_xaxis_transform(), facecolor=colour, alpha=alpha
            )
    level_db = 10 * np.log10(band_power(filtered, np.arange(52) * 15.625).T + 1e-12)
    top = np.percentile(level_db, 99.8)
    extent = (0, duration_s, 0, 797)
    spectrum.imshow(
        level_db, origin="lower", aspect="auto", extent=extent, cmap="magma", vmin=top - 60, vmax=top
    )
    strip.set_axis_off()
    wave.set(yticks=[], ylabel="above 25 Hz", xlim=(0, duration_s))
    spectrum.set(ylabel="Hz", xticks=np.arange(int(duration_s) + 1))
    spectrum.set_xlabel("seconds", loc="left")
    handles = [Patch(color=colour, label=name) for name, colour in _STATES.items()]
    figure.legend(handles=[*handles[1:], handles[0]], loc="outside upper left", ncols=5)
    return figure


def beats_figure(signal: Signal, states: Segmentation) -> Figure:
    """The envelope of each cycle, from S1 to the next, and the one most like the others."""
    beats = zscore(envelope_beats(signal, states, points=_POINTS))
    typical = beats[medoid(beats, band=_POINTS // 10)[0]]
    figure, axes = panels(size=(5.4, 2.8))
    x = np.linspace(0, 100, _POINTS)
    axes.plot(x, beats[:: len(beats) // _MOST_BEATS + 1].T, color="#999999", linewidth=0.5, alpha=0.6)
    axes.plot(x, typical, color=COLOURS[1], linewidth=2, label="medoid")
    axes.set(
        xlabel="% of the cycle, from S1", ylabel="envelope", yticks=[], title=f"{len(beats)} aligned beats"
    )
    axes.legend(loc="upper right")
    return figure


def drivers_figure(drivers: Mapping[str, float]) -> Figure:
    """How far each group of features moved the log-odds from those of a typical normal recording."""
    ranked = sorted(drivers.items(), key=lambda item: abs(item[1]))[-8:]
    values = [value for _, value in ranked]
    figure, axes = panels(size=(5.4, 2.8))
    axes.barh(
        [name for name, _ in ranked], values, color=[COLOURS[1 if value > 0 else 2] for value in values]
    )
    axes.locator_params(axis="x", nbins=4)
    axes.axvline(0, color="black", linewidth=0.8)
    reach = 1.1 * max(1, *np.abs(values))
    axes.set(xlim=(-reach, reach), title="What drove the verdict")
    axes.set_xlabel("log-odds against a typical normal recording\n← normal          abnormal →")
    return figure


def murmur_figure(model: Model, analysis: Analysis) -> Figure | None:
    """The cycle map, with a frame where the murmur was heard; None without a cycle or for another model."""
    names = [[f"cycle_map/{slot}_{low}hz" for slot in SLOT_NAMES] for low in EDGES_HZ[:-1]]
    if analysis.features is None or not set(np.ravel(names)) <= set(model.columns):
        return None
    level_db = analysis.features[[[model.columns.index(name) for name in band] for band in names]]
    figure, axes = panels(size=(5.4, 2.8))
    extent = (0, len(SLOT_NAMES), 0, len(names))
    image = axes.imshow(level_db, origin="lower", aspect="auto", extent=extent, cmap="magma", vmin=0, vmax=25)
    figure.colorbar(image, label="dB above the quietest")
    ends = np.cumsum(SLOTS)
    axes.vlines(ends[:-1], 0, len(names), color="white", linewidth=0.6)
    axes.set_xticks(ends - np.divide(SLOTS, 2), list(_STATES)[1:])
    axes.set_yticks(range(len(EDGES_HZ)), map(str, EDGES_HZ))
    heard = places_heard(model, analysis) if analysis.answer == ABNORMAL else []
    for place in heard:
        corner, size = (place.slots.start, place.bands.start), (len(place.slots), len(place.bands))
        axes.add_patch(Rectangle(corner, *size, fill=False, edgecolor="#00E5FF", linewidth=2))
    title = "Murmur in " + "\nand in ".join(map(str, heard)) if heard else "The typical cycle"
    axes.set(ylabel="Hz", title=title)
    return figure
