"""The public set of the PhysioNet/CinC Challenge 2016 (Liu et al., Physiol Meas 37:2181, 2016)."""

import re
from functools import partial
from pathlib import Path

from pcgbench.corpora.listing import Entry, Listing, Recording
from pcgbench.corpora.public.checksums import read_checksums, verify
from pcgbench.corpora.public.physionet_appendix import read_appendix
from pcgbench.corpora.public.physionet_states import read_mat_states
from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import walk
from pcgbench.inputs.audio.reading import read_any_audio
from pcgbench.inputs.tables.answers import read_reference, reference_files
from pcgbench.inputs.text import raise_problems, some
from pcgbench.types import LABEL_NAMES, RATE_HZ

POPULATIONS = "abcdef"

_STATE_FILES = {"reference": "{}_StateAns.mat", "springer_matlab": "{}_StateAns0.mat"}
_GET_ANNOTATIONS = "Add the Challenge's annotations.zip, zipped or unpacked, beside the training set."


def list_physionet(root: Path) -> Listing:
    """The 3,153 recordings that the organisers kept, from an unpacked copy anywhere under `root`."""
    problems: list[str] = []
    files = sorted(walk(root, problems), key=lambda path: len(path.parts), reverse=True)
    # Mirrors nest the folders differently, but file names are unique. The shallowest copy wins.
    by_name = {path.name: path for path in files}
    audio = {
        path.stem: path
        for path in files
        if re.fullmatch(r"training-([a-f])/\1\d+\.wav", f"{path.parent.name}/{path.name}")
    }
    folders = {record[0]: path.parent for record, path in audio.items()}
    if absent := [f"training-{population}" for population in POPULATIONS if population not in folders]:
        problems.append(f"{root}: no recordings of {', '.join(absent)}. Unpack all of training.zip there.")
    appendix = next((by_name[name] for name in sorted(by_name) if is_appendix(name)), None)
    if appendix is None:
        problems.append(f"{root}: no 'Online Appendix_training set.csv'. {_GET_ANNOTATIONS}")
    raise_problems(problems)
    assert appendix is not None

    described = read_appendix(appendix)
    reference = _reference(root, problems)
    annotated = {*described, *(name.partition("_")[0] for name in by_name if "_StateAns" in name)}
    withdrawn = _first_release(folders["e"]) - annotated
    reference = {record: value for record, value in reference.items() if record not in withdrawn}
    problems += _join_problems(root, appendix, set(audio) - withdrawn, set(reference), set(described))
    states = _state_files(root, sorted(reference), by_name, problems)
    raise_problems(problems)

    checksums: dict[str, str] = {}
    for folder in folders.values():
        checksums |= read_checksums(folder / "SHA256SUMS")
    entries = []
    for record, (label, clean) in sorted(reference.items()):
        population, about = record[0], described[record]
        # The raw records of e are numbered afresh in each class.
        group = (
            f"e-{LABEL_NAMES[label]}-{about.origin}" if population == "e" else f"{population}-{about.origin}"
        )
        # Only in b and c is a group known to be one person, and all of that person.
        subject = group if population in "bc" else ""
        load = partial(_load, audio[record], checksums.get(f"{record}.wav"), states[record])
        entries.append(
            Entry(record, population, label, clean, group, load, subject, about.site, facts=about.facts)
        )
    # Worded alike for every copy, so that the corpus artifact does not depend on the mirror.
    notes = [
        "Left out: the 87 recordings of training-e that the organisers withdrew on 2016-07-25.",
        "Left out: the validation folder, whose 301 recordings are copies of training recordings.",
    ]
    return Listing("physionet2016", entries, notes, meaning="a diagnosis of heart disease, heard or not")


def is_appendix(name: str) -> bool:
    """Whether a file of this name is the Online Appendix, which mirrors spell in several ways."""
    return re.sub(r"[ _]|%20", "", name).lower() == "onlineappendixtrainingset.csv"


def _reference(root: Path, problems: list[str]) -> dict[str, tuple[int, bool]]:
    reference: dict[str, tuple[int, bool]] = {}
    for path in reference_files(root):
        if "sqi" not in path.name.lower():
            problems.append(f"{path.parent}: no signal quality (REFERENCE_withSQI.csv). {_GET_ANNOTATIONS}")
        try:
            reference |= read_reference(path)
        except PcgError as error:
            problems.append(str(error))
    return reference


def _first_release(folder: Path) -> set[str]:
    """The records of training-e before the withdrawal. Not every copy lists the withdrawn ones."""
    table = folder / "REFERENCE.csv"
    return set(read_reference(table)) if table.exists() else {path.stem for path in folder.glob("e*.wav")}


def _join_problems(
    root: Path, appendix: Path, audio: set[str], labels: set[str], rows: set[str]
) -> list[str]:
    faults = (
        (root, labels - audio, "a label but no audio"),
        (root, (audio | rows) - labels, "no label"),
        (appendix, labels - rows, "no row in the appendix"),
    )
    return [
        f"{path}: {fault} for {some(sorted(records))}. Copy the corpus again."
        for path, records, fault in faults
        if records
    ]


def _state_files(
    root: Path, records: list[str], by_name: dict[str, Path], problems: list[str]
) -> dict[str, dict[str, Path]]:
    found: dict[str, dict[str, Path]] = {record: {} for record in records}
    for source, pattern in _STATE_FILES.items():
        missing = []
        for record in records:
            if path := by_name.get(pattern.format(record)):
                found[record][source] = path
            else:
                missing.append(pattern.format(record))
        if missing:
            problems.append(f"{root}: no state annotation {some(missing)}. {_GET_ANNOTATIONS}")
    return found


def _load(audio: Path, checksum: str | None, states: dict[str, Path]) -> Recording:
    signal = read_any_audio(audio, strict=True)
    verify(audio, checksum)
    duration_s = len(signal) / RATE_HZ
    return Recording(signal, {source: read_mat_states(path, duration_s) for source, path in states.items()})
