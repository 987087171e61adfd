"""The CirCor DigiScope set (Oliveira et al., IEEE JBHI 26:2524, 2022), labelled by audible murmur."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePath

from pcgbench.corpora.duplicates import merged_names
from pcgbench.corpora.listing import Entry, Listing, Recording
from pcgbench.corpora.loading import load_recording
from pcgbench.corpora.public.checksums import CHECKSUMS_NAME, read_checksums, verify
from pcgbench.corpora.public.circor_patients import (
    TABLE_NAME,
    VERDICTS,
    is_patient_file,
    is_table,
    read_patients,
)
from pcgbench.corpora.public.corpus import PublicCorpus, Settings
from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import find_audio, walk
from pcgbench.inputs.tables.state_files import read_states
from pcgbench.inputs.text import counted, raise_problems
from pcgbench.types import ABNORMAL, NORMAL, RATE_HZ, UNLABELLED

_RECORD = re.compile(r"(\d+)_([a-z]+)(_\d+)?")


class CirCor(PublicCorpus):
    variable, command = "PCGBENCH_CIRCOR", "make external CIRCOR=path"
    parts = ("circor.zip",)

    def recognise(self, folder: Path) -> list[str]:
        return ["circor"] if find_circor(folder) else []

    def read(self, roots: list[Path], settings: Settings) -> Listing:
        return list_circor(roots[0], skip_missing=settings["skip_missing"])

    def part_of(self, file: PurePath) -> str | None:
        return "circor.zip" if re.fullmatch(r"\d+_([APTM]V|Phc)(_\d+)?\.wav", file.name) else None

    def downloads(self, part: str, settings: Settings, raw_dir: Path) -> Iterator[Callable[[], Path]]:
        from pcgbench.corpora.public.fetching import fetch_files, fetch_zip

        for key, fetch, name in (("files_url", fetch_files, "circor"), ("zip_url", fetch_zip, part)):
            if settings.get(key):
                yield partial(fetch, settings[key], raw_dir / name)


def find_circor_table(root: Path) -> Path | None:
    """The shallowest training_data.csv under `root` that has CirCor's columns."""
    found = [root] if root.is_file() else [path for path in walk(root, []) if path.name == TABLE_NAME]
    if not found and root.name == "training_data" and root.with_suffix(".csv").is_file():
        found = [root.with_suffix(".csv")]
    return next(filter(is_table, sorted(found, key=lambda path: len(path.parts))), None)


def find_circor(root: Path) -> Path | None:
    """CirCor's table under `root`, or failing that the folder of its patients' text files."""
    return find_circor_table(root) or next((p.parent for p in walk(root, []) if is_patient_file(p)), None)


def list_circor(root: Path, *, skip_missing: bool = False) -> Listing:
    """Abnormal: a murmur is heard at the recording's site. Normal: the patient has none.

    The rest are UNLABELLED. `root` may be the table.
    """
    source = find_circor(root)
    if source is None:
        raise PcgError(
            f"{root}: has neither CirCor's {TABLE_NAME} nor its patients' text files, such as 2530.txt. "
            "Give CirCor's folder or its zip."
        )
    patients = read_patients(source)
    audio_dir = next(path for path in (source, source.with_suffix(""), source.parent) if path.is_dir())
    found = find_audio([audio_dir])
    raise_problems(found.problems)
    published = read_checksums(audio_dir.parent / CHECKSUMS_NAME) | read_checksums(audio_dir / CHECKSUMS_NAME)
    checksums = {Path(name).name: digest for name, digest in published.items()}

    groups = merged_names((name, patient.other or name) for name, patient in patients.items())
    entries, strangers, problems = [], [], []
    present: dict[str, Counter[str]] = defaultdict(Counter)
    unlabelled: Counter[str] = Counter()
    for file in sorted(found.files, key=lambda file: file.unique_name):
        parts = _RECORD.fullmatch(file.record.lower())
        if not parts or parts[1] not in patients:
            strangers.append(file)
            continue
        name, site, patient = parts[1], parts[2], patients[parts[1]]
        if file.unique_name != file.record:
            problems.append(f"{file.path}: there is another recording of this name. Keep one of them.")
        present[name][site] += 1
        label = NORMAL if patient.murmur == "absent" else ABNORMAL if site in patient.heard else UNLABELLED
        unlabelled[patient.murmur] += label == UNLABELLED
        sums = {path: checksums.get(path.name) for path in (file.path, file.path.with_suffix(".tsv"))}
        entry = Entry(
            file.record,
            patient.campaign or "circor",
            label,
            clean=patient.murmur != "unknown",
            group=f"circor-{groups[name]}",
            load=partial(_load, file.path, sums),
            subject=name,
            site="Phc" if site == "phc" else site.upper(),
            subject_label=VERDICTS[patient.murmur],
            facts=patient.facts,
        )
        entries.append(entry)
    gaps = [
        (patient.where, f"patient {name} at {site.upper()}")
        for name, patient in patients.items()
        for site in (Counter(patient.sites) - present[name]).elements()
    ]
    if not skip_missing:
        remedy = "Copy the corpus again, or add --skip-missing to use what is there."
        problems += [f"{where}: no audio of {gap}. {remedy}" for where, gap in gaps]
    raise_problems(problems)
    notes = [
        f"Listed without a label: {unlabelled['present']} "
        f"recordings where the patient's murmur is not heard, and {unlabelled['unknown']} of patients whose "
        "murmur is unknown.",
        *counted("Left out: audio of no known patient", [file.unique_name for file in strangers]),
        *counted("Left out: listed, but without audio", [gap for _, gap in gaps]),
    ]
    read = (source, audio_dir, audio_dir.parent / CHECKSUMS_NAME)
    meaning = "a murmur is heard at the recording's site"
    return Listing("circor", entries, notes, meaning=meaning, elsewhere=read)


def _load(audio: Path, checksums: dict[Path, str | None]) -> Recording:
    states = audio.with_suffix(".tsv")
    for path, checksum in checksums.items():
        if path.exists():
            verify(path, checksum)
    recording = load_recording(audio, None)
    try:
        recording.annotations["reference"] = read_states(states, len(recording.signal) / RATE_HZ)
    except PcgError:
        # A few of the published files are malformed, which users cannot mend and labels do not depend on.
        recording.remarks["Kept without states, because the .tsv is missing or malformed"] = ""
    return recording
