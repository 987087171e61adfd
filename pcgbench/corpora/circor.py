"""The CirCor DigiScope set (Oliveira et al., IEEE JBHI 26:2524, 2022), labelled by audible murmur."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pcgbench.corpora.listing import Entry, Listing
from pcgbench.corpora.loading import counted, load_recording
from pcgbench.errors import PcgError
from pcgbench.inputs.audio import read_duration_s
from pcgbench.inputs.discovery import find_audio, walk
from pcgbench.inputs.state_files import read_states
from pcgbench.inputs.tables import Layout, NotThisTable, parse_number, raise_problems, read_table
from pcgbench.types import ABNORMAL, NORMAL, UNSURE

TABLE_NAME = "training_data.csv"

_LAYOUT = Layout(
    {
        "patient": ["Patient ID"],
        "locations": ["Recording locations", "Locations"],
        "murmur": ["Murmur"],
        "heard": ["Murmur locations"],
        "other": ["Additional ID"],
    },
    required=("patient", "locations", "murmur", "heard", "other"),
)
_LOCATIONS = {"av", "pv", "tv", "mv", "phc"}
_RECORD = re.compile(r"(\d+)_([a-z]+)(_\d+)?")


@dataclass(frozen=True)
class _Patient:
    """`other` is the ID under which the same child took part in the other campaign."""

    locations: tuple[str, ...]
    murmur: str
    heard: frozenset[str]
    other: str


def find_circor_table(root: Path) -> Path | None:
    """The shallowest training_data.csv under `root` that has CirCor's columns."""
    found = [root] if root.is_file() else [path for path in walk(root, []) if path.name == TABLE_NAME]
    if not found and root.name == "training_data" and root.with_suffix(".csv").is_file():
        found = [root.with_suffix(".csv")]
    for path in sorted(found, key=lambda path: len(path.parts)):
        try:
            read_table(path, _LAYOUT)
        except NotThisTable:
            continue
        return path
    return None


def list_circor(root: Path, *, include_unlabelled: bool = False) -> Listing:
    """Abnormal: a murmur is heard at the recording's location. Normal: the patient has none.

    The rest are left out, or with `include_unlabelled` listed with label 0. `root` may be the table.
    """
    table = find_circor_table(root)
    if table is None:
        raise PcgError(f"{root}: no {TABLE_NAME} with CirCor's columns. Give the unpacked CirCor folder.")
    problems: list[str] = []
    patients, places = _patients(table, problems)
    raise_problems(problems)
    audio_dir = table.with_suffix("") if table.with_suffix("").is_dir() else table.parent
    found = find_audio([audio_dir])
    raise_problems(found.problems)

    groups = _groups(patients)
    entries, strangers, unannotated = [], [], []
    present: dict[str, Counter[str]] = defaultdict(Counter)
    left_out: Counter[str] = Counter()
    for file in sorted(found.files, key=lambda file: file.unique_name):
        parts = _RECORD.fullmatch(file.record.lower())
        if not parts or parts[1] not in patients:
            strangers.append(file.unique_name)
            continue
        name, location, patient = parts[1], parts[2], patients[parts[1]]
        if file.unique_name != file.record:
            problems.append(f"{file.path}: there is another recording of this name. Keep one of them.")
        present[name][location] += 1
        label = NORMAL if patient.murmur == "absent" else ABNORMAL if location in patient.heard else UNSURE
        if label == UNSURE:
            left_out[patient.murmur] += 1
            if not include_unlabelled:
                continue
        if (states := _usable_states(file.path)) is None:
            unannotated.append(file.record)
        load = partial(load_recording, file.path, states)
        entries.append(Entry(file.record, "circor", label, True, f"circor-{groups[name]}", load))
    for name, patient in patients.items():
        if missing := Counter(patient.locations) - present[name]:
            at = ", ".join(missing).upper()
            problems.append(f"{places[name]}: no audio of patient {name} at {at}. Copy the corpus again.")
    raise_problems(problems)
    notes = [
        f"{'Listed without a label' if include_unlabelled else 'Left out'}: {left_out['present']} recordings "
        f"where the patient's murmur is not heard, and {left_out['unknown']} of patients whose murmur is "
        "unknown.",
        *counted("Left out: audio of no patient in the table", strangers),
        *counted("Kept without states, because the .tsv is missing or malformed", unannotated),
    ]
    return Listing("circor", entries, notes)


def _patients(path: Path, problems: list[str]) -> tuple[dict[str, _Patient], dict[str, str]]:
    """Each patient, and the place of their row."""
    table = read_table(path, _LAYOUT)
    patients: dict[str, _Patient] = {}
    places: dict[str, str] = {}
    for row in table.rows:
        cells = {column: table.cell(row, column).casefold() for column in table.columns}
        name, murmur, other = _identifier(cells["patient"]), cells["murmur"], _identifier(cells["other"])
        locations, heard = _places(cells["locations"]), frozenset(_places(cells["heard"]))
        patient = _Patient(locations, murmur, heard if murmur == "present" else frozenset(), other)
        if not name or (not other and cells["other"] not in ("", "nan", "na", "n/a")):
            fault = "an ID is not a whole number"
        elif murmur not in ("present", "absent", "unknown"):
            fault = f"the murmur is {murmur!r}, not Present, Absent or Unknown"
        elif not locations or not {*locations, *heard} <= _LOCATIONS or (murmur == "present" and not heard):
            fault = "the locations are missing, or not like AV+PV+TV+MV"
        elif patients.setdefault(name, patient) != patient:
            fault = f"patient {name} disagrees with {places[name]}"
        else:
            places.setdefault(name, table.where(row))
            continue
        problems.append(f"{table.where(row)}: {fault}. Correct the row or copy the table again.")
    return patients, places


def _places(cell: str) -> tuple[str, ...]:
    return () if cell in ("", "nan", "na", "n/a") else tuple(part.strip() for part in cell.split("+"))


def _identifier(cell: str) -> str:
    """Digits, even if a data frame saved them as 50782.0. Empty for anything else."""
    number = parse_number(cell) if re.fullmatch(r"'?\d+([.,]0{1,2})?", cell) else None
    return "" if number is None else str(int(number))


def _groups(patients: dict[str, _Patient]) -> dict[str, str]:
    """The smallest of the IDs that Additional ID links to each patient's own."""
    linked = {name: {name} for name in patients}
    for name, patient in patients.items():
        if patient.other:
            merged = linked[name] | linked.get(patient.other, {patient.other})
            linked |= dict.fromkeys(merged, merged)
    return {name: min(linked[name], key=int) for name in patients}


def _usable_states(audio: Path) -> Path | None:
    """A few of the published files are malformed, which users cannot mend and labels do not depend on."""
    path = audio.with_suffix(".tsv")
    try:
        read_states(path, read_duration_s(audio))
    except PcgError:
        return None
    return path
