"""The public set of the PhysioNet/CinC Challenge 2016 (Liu et al., Physiol Meas 37:2181, 2016)."""

import hashlib
import re
from functools import partial
from pathlib import Path

from pcgbench.corpora.listing import Entry, Listing, Recording
from pcgbench.corpora.physionet_states import read_mat_states
from pcgbench.errors import PcgError
from pcgbench.inputs.answers import read_reference, reference_files
from pcgbench.inputs.audio import read_any_audio
from pcgbench.inputs.discovery import walk
from pcgbench.inputs.tables import Layout, raise_problems, read_table
from pcgbench.inputs.text import read_bytes
from pcgbench.types import LABEL_NAMES, RATE_HZ

POPULATIONS = "abcdef"

_STATE_FILES = {"reference": "{}_StateAns.mat", "springer_matlab": "{}_StateAns0.mat"}
_APPENDIX = Layout(
    {
        "record": ["Challenge record name"],
        "original": ["Original record name"],
        "subject": ["Subject ID"],
        "raw": ["# Raw record"],
    },
    required=("record", "original", "subject", "raw"),
)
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

    subjects = _subjects(appendix)
    reference = _reference(root, problems)
    annotated = {*subjects, *(name.partition("_")[0] for name in by_name if "_StateAns" in name)}
    withdrawn = _first_release(folders["e"]) - annotated
    reference = {record: value for record, value in reference.items() if record not in withdrawn}
    problems += _join_problems(root, appendix, set(audio) - withdrawn, set(reference), set(subjects))
    states = _state_files(root, sorted(reference), by_name, problems)
    raise_problems(problems)

    checksums = {name: digest for folder in folders.values() for name, digest in _checksums(folder).items()}
    entries = []
    for record, (label, clean) in sorted(reference.items()):
        population, subject = record[0], subjects[record]
        # The raw records of e are numbered afresh in each class.
        group = f"e-{LABEL_NAMES[label]}-{subject}" if population == "e" else f"{population}-{subject}"
        load = partial(_load, audio[record], checksums.get(f"{record}.wav"), states[record])
        entries.append(Entry(record, population, label, clean, group, load))
    # Worded alike for every copy, so that the corpus artifact does not depend on the mirror.
    notes = [
        "Left out: the 87 recordings of training-e that the organisers withdrew on 2016-07-25.",
        "Left out: the validation folder, whose 301 recordings are copies of training recordings.",
    ]
    return Listing("physionet2016", entries, notes)


def is_appendix(name: str) -> bool:
    """Whether a file of this name is the Online Appendix, which mirrors spell in several ways."""
    return re.sub(r"[ _]|%20", "", name).lower() == "onlineappendixtrainingset.csv"


def _subjects(appendix: Path) -> dict[str, str]:
    """The nearest thing to a subject that the appendix gives. For c, d and f it is the recording."""
    table = read_table(appendix, _APPENDIX)
    subjects = {}
    for row in table.rows:
        record = table.cell(row, "record")
        known = {
            "a": table.cell(row, "original").partition("S")[0],
            "b": table.cell(row, "subject"),
            "e": table.cell(row, "raw"),
        }
        subjects[record] = known.get(record[:1]) or record
    subjects.pop("", None)
    return subjects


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
        f"{path}: {fault} for {_some(sorted(records))}. Copy the corpus again."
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
            problems.append(f"{root}: no state annotation {_some(missing)}. {_GET_ANNOTATIONS}")
    return found


def _some(names: list[str]) -> str:
    return ", ".join(names[:10]) + (f" and {len(names) - 10} more" if len(names) > 10 else "")


def _checksums(folder: Path) -> dict[str, str]:
    if not (path := folder / "SHA256SUMS").exists():
        return {}
    lines = re.findall(r"([0-9a-f]{64}) [ *](?:\./)?(\S+\.wav)", read_bytes(path).decode("latin-1"))
    return {name: digest for digest, name in lines}


def _load(audio: Path, checksum: str | None, states: dict[str, Path]) -> Recording:
    signal = read_any_audio(audio)
    if checksum and hashlib.sha256(read_bytes(audio)).hexdigest() != checksum:
        raise PcgError(f"{audio}: damaged (it does not match SHA256SUMS). Copy or download it again.")
    duration_s = len(signal) / RATE_HZ
    return Recording(signal, {source: read_mat_states(path, duration_s) for source, path in states.items()})
