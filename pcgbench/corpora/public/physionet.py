"""The public set of the PhysioNet/CinC Challenge 2016 (Liu et al., Physiol Meas 37:2181, 2016)."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePath

from pcgbench.corpora.listing import Entry, Listing, Recording
from pcgbench.corpora.public.checksums import read_checksums, verify
from pcgbench.corpora.public.corpus import PublicCorpus, Settings, files_in
from pcgbench.corpora.public.physionet_appendix import read_appendix
from pcgbench.corpora.public.physionet_states import read_mat_states
from pcgbench.errors import PcgError
from pcgbench.inputs.audio.reading import read_any_audio
from pcgbench.inputs.tables.answers import read_reference, reference_files
from pcgbench.inputs.text import raise_problems, some
from pcgbench.types import LABEL_NAMES, RATE_HZ

POPULATIONS = "abcdef"

_STATE_FILES = {"reference": "{}_StateAns.mat", "springer_matlab": "{}_StateAns0.mat"}
_GET_ANNOTATIONS = "Add the Challenge's annotations.zip, zipped or unpacked, beside the training set."
# PhysioNet's own server is many times slower than its open bucket. A user's own address has no stand-in.
_FASTER = {
    "https://physionet.org/files/challenge-2016/1.0.0": (
        "https://physionet-open.s3.amazonaws.com/challenge-2016/1.0.0",
    )
}


class PhysioNet2016(PublicCorpus):
    variable, command = "PCGBENCH_DATA", "make repro DATA=path"
    parts = ("training.zip", "annotations.zip")

    def recognise(self, folder: Path) -> list[str]:
        files = list(files_in([folder]))
        names = {name for file in files for name in (file.name, file.parent.name)}
        whole = names >= {"training-a", "training-b"} or names >= {*self.parts}
        return ["physionet2016"] if whole or any(map(is_appendix, names)) else []

    def read(self, roots: list[Path], settings: Settings) -> Listing:
        return list_physionet(*roots)

    def part_of(self, file: PurePath) -> str | None:
        if file.suffix == ".wav":
            return "training.zip" if file.parent.name == "training-a" else None
        return "annotations.zip" if is_appendix(file.name) else None

    def downloads(self, part: str, settings: Settings, raw_dir: Path) -> Iterator[Callable[[], Path]]:
        from pcgbench.corpora.public.fetching import fetch_zip

        base_url = settings["base_url"].rstrip("/")
        for base in (*_FASTER.get(base_url, ()), base_url):
            yield partial(fetch_zip, f"{base}/{part}", raw_dir / part)


def list_physionet(root: Path, *others: Path) -> Listing:
    """The 3,153 recordings that the organisers kept, from an unpacked copy anywhere under these folders."""
    problems: list[str] = []
    files = sorted(files_in([root, *others]), key=lambda path: len(path.parts), reverse=True)
    # Mirrors nest the folders differently, but file names are unique. The shallowest copy wins.
    by_name = {path.name: path for path in files}
    audio = {
        path.stem: path
        for path in files
        if re.fullmatch(r"training-([a-f])/\1\d+\.wav", f"{path.parent.name}/{path.name}")
    }
    folders = {record[0]: path.parent for record, path in audio.items()}
    if absent := [f"training-{population}" for population in POPULATIONS if population not in folders]:
        problems.append(f"{root}: no recordings of {', '.join(absent)}. Put all of training.zip there.")
    appendix = next((by_name[name] for name in sorted(by_name) if is_appendix(name)), None)
    if appendix is None:
        problems.append(f"{root}: no 'Online Appendix_training set.csv'. {_GET_ANNOTATIONS}")
    raise_problems(problems)
    assert appendix is not None

    described = read_appendix(appendix)
    reference = _reference(files, problems)
    annotated = {*described, *(name.partition("_")[0] for name in by_name if "_StateAns" in name)}
    withdrawn = _first_release(folders["e"]) - annotated
    reference = {record: value for record, value in reference.items() if record not in withdrawn}
    faults = {
        "a label but no audio": {*reference} - {*audio},
        "no label": ({*audio} - withdrawn | {*described}) - {*reference},
        "no row in the appendix": {*reference} - {*described},
    }
    problems += [
        f"{root}: {fault} for {some(sorted(records))}. Copy the corpus again."
        for fault, records in faults.items()
        if records
    ]
    for pattern in _STATE_FILES.values():
        if missing := sorted({*map(pattern.format, reference)} - {*by_name}):
            problems.append(f"{root}: no state annotation {some(missing)}. {_GET_ANNOTATIONS}")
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
        states = {source: by_name[pattern.format(record)] for source, pattern in _STATE_FILES.items()}
        load = partial(_load, audio[record], checksums.get(f"{record}.wav"), states)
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


def _reference(files: list[Path], problems: list[str]) -> dict[str, tuple[int, bool]]:
    reference: dict[str, tuple[int, bool]] = {}
    for path in reference_files(files):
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


def _load(audio: Path, checksum: str | None, states: dict[str, Path]) -> Recording:
    signal = read_any_audio(audio, strict=True)
    verify(audio, checksum)
    duration_s = len(signal) / RATE_HZ
    return Recording(signal, {source: read_mat_states(path, duration_s) for source, path in states.items()})
