"""What CirCor says of each patient, from its table or from the text file beside their recordings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import walk
from pcgbench.inputs.tables.columns import Layout, NotThisTable, parse_number, read_table
from pcgbench.inputs.text import decode, raise_problems, read_bytes
from pcgbench.types import ABNORMAL, NORMAL, UNSURE

TABLE_NAME = "training_data.csv"
VERDICTS = {"present": ABNORMAL, "unknown": UNSURE, "absent": NORMAL}

_FACTS = {
    "age": "Age",
    "sex": "Sex",
    "pregnant": "Pregnancy status",
    "loudest_site": "Most audible location",
    "grade": "Systolic murmur grading",
    "timing": "Systolic murmur timing",
    "diastolic_murmur": "Diastolic murmur timing",
    "outcome": "Outcome",
}
_HEADINGS = {
    "murmur": "Murmur",
    "heard": "Murmur locations",
    "other": "Additional ID",
    "campaign": "Campaign",
}
_HEADINGS |= _FACTS
_LAYOUT = Layout(
    {"patient": ["Patient ID"], "sites": ["Recording locations", "Locations"]}
    | {column: [heading] for column, heading in _HEADINGS.items()},
    required=("patient", "sites", "murmur", "heard", "other"),
)
_SITES = {"av", "pv", "tv", "mv", "phc"}
_NOT_GIVEN = ("", "nan", "na", "n/a")


@dataclass(frozen=True)
class Patient:
    """`other` is the ID under which the same child took part in the other campaign."""

    sites: tuple[str, ...]
    murmur: str
    heard: frozenset[str]
    other: str
    campaign: str
    facts: dict[str, str]
    where: str = field(compare=False)


def is_table(path: Path) -> bool:
    try:
        read_table(path, _LAYOUT)
    except NotThisTable:
        return False
    return True


def is_patient_file(path: Path) -> bool:
    """Whether `path` is like 2530.txt, which lists that patient's recordings."""
    if not re.fullmatch(r"\d+\.txt", path.name):
        return False
    try:
        return bool(re.search(r"^#\s*Murmur locations:", _text(path), re.MULTILINE | re.IGNORECASE))
    except PcgError:
        return False


def read_patients(source: Path) -> dict[str, Patient]:
    """By ID, from the table `source`, or from the text files in the folder `source`."""
    problems: list[str] = []
    patients: dict[str, Patient] = {}
    for where, written in _from_files(source) if source.is_dir() else _from_table(source):
        cells = {key: "" if cell.casefold() in _NOT_GIVEN else cell for key, cell in written.items()}
        name, other = _identifier(cells["patient"]), _identifier(cells["other"])
        murmur, sites, heard = cells["murmur"].casefold(), _sites(cells["sites"]), _sites(cells["heard"])
        facts = {"murmur": murmur.capitalize()} | {fact: cells[fact] for fact in _FACTS}
        audible = frozenset(heard if murmur == "present" else ())
        patient = Patient(sites, murmur, audible, other, cells["campaign"].upper(), facts, where)
        if not name or (cells["other"] and not other):
            fault = "an ID is not a whole number"
        elif murmur not in VERDICTS:
            fault = f"the murmur is {murmur!r}, not Present, Absent or Unknown"
        elif not sites or not {*sites, *heard} <= _SITES or (murmur == "present" and not heard):
            fault = "the locations are missing, or not like AV+PV+TV+MV"
        elif patients.setdefault(name, patient) != patient:
            fault = f"patient {name} disagrees with {patients[name].where}"
        else:
            continue
        problems.append(f"{where}: {fault}. Correct it or copy the file again.")
    raise_problems(problems)
    return patients


def read_murmurs(source: Path) -> dict[str, str]:
    """Each patient's murmur alone, from a table or from the text files under a folder."""
    if source.is_dir():
        folders = dict.fromkeys(path.parent for path in walk(source, []))
        said = [each for folder in folders for each in _from_files(folder)]
    else:
        said = list(_from_table(source, replace(_LAYOUT, required=("patient", "murmur"))))
    murmurs: dict[str, str] = {}
    problems = [] if said else [f"{source}: has no text files such as 2530.txt. Give them, or {TABLE_NAME}."]
    for where, cells in said:
        name, murmur = _identifier(cells["patient"]) or cells["patient"], cells["murmur"].casefold()
        if murmur not in VERDICTS or murmurs.setdefault(name, murmur) != murmur:
            problems.append(f"{where}: the murmur is {murmur!r}. Write Present, Unknown or Absent, once.")
    raise_problems(problems)
    return murmurs


def _from_table(path: Path, layout: Layout = _LAYOUT) -> Iterator[tuple[str, dict[str, str]]]:
    table = read_table(path, layout)
    for row in table.rows:
        yield table.where(row), {column: table.cell(row, column) for column in _LAYOUT.headings}


def _from_files(folder: Path) -> Iterator[tuple[str, dict[str, str]]]:
    for path in sorted(path for path in folder.glob("*.txt") if path.stem.isdecimal()):
        text = _text(path)
        said = {key.strip().casefold(): value.strip() for key, value in re.findall(r"#(.+?):(.*)", text)}
        sites = re.findall(r"^\s*(\w+)[ \t].*\.wav\b", text, re.MULTILINE)
        cells = {column: said.get(heading.casefold(), "") for column, heading in _HEADINGS.items()}
        yield str(path), cells | {"patient": path.stem, "sites": "+".join(sites)}


def _text(path: Path) -> str:
    return decode(path, read_bytes(path))[0]


def _sites(cell: str) -> tuple[str, ...]:
    return tuple(part.strip() for part in cell.casefold().split("+")) if cell else ()


def _identifier(cell: str) -> str:
    """Digits, even if a data frame saved them as 50782.0. Empty for anything else."""
    number = parse_number(cell) if re.fullmatch(r"'?\d+([.,]0{1,2})?", cell) else None
    return "" if number is None else str(int(number))
