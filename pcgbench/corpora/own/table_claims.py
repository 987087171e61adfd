"""A user's label tables, as one claim for each recording that they name."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from pcgbench.corpora.own.claims import SOLE_POPULATION, Claim, Claims, printable
from pcgbench.corpora.own.patients import files_by_patient
from pcgbench.corpora.own.table_search import audio_index, file_advice, label_advice
from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import AudioFile, folders_of, name_key
from pcgbench.inputs.tables import labels
from pcgbench.inputs.tables.columns import Table
from pcgbench.inputs.text import counted, some

_NOT_GIVEN = ("", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "unknown")


def table_claims(folder: Path, tables: Sequence[Table], audio: Sequence[AudioFile]) -> Claims:
    """Several tables, as of training and test sets, are pooled."""
    first, pooled = tables[0], len(tables) > 1
    names = [printable(table.source.removeprefix(f"{folder}/")) for table in tables]
    notes = counted("Tables that were pooled, as the study draws its own splits", names if pooled else [])
    problems: list[str] = []
    claims: list[Claim] = []
    for table, name in zip(tables, names, strict=True):
        own = _claims(table, _near(table, folder, audio) if pooled else [], audio, problems, notes)
        claims += [replace(claim, row=f"{claim.row} of {name}") for claim in own] if pooled else own
    source = str(folder) if pooled else first.source
    if any("subject" in table.columns for table in tables):
        alone = [printable(claim.file.unique_name) for claim in claims if claim.file and not claim.subject]
        notes += counted("Without a subject, so each taken for a different person", alone)
    headings = [printable(table.header.cell(table.columns["label"])) for table in tables]
    if len({*map(labels.says_one_is_normal, headings)}) > 1:
        problems.append(f"{source}: only some of the tables say that 1 is normal. Write words as labels.")
    others = label_advice(first.header, first.rows, but=first.columns["label"])
    advice = f" For another column, add --label-column NAME: {others}." if others else ""
    if any(table.encoding_guessed for table in tables):
        notes.append("The table is not Unicode. Labels, populations and subjects were read as Windows-1252.")
        if not all(claim.word.isascii() for claim in claims):
            advice += " The table is not Unicode: if its words look wrong here, save it as CSV UTF-8."
    unused = dict.fromkeys(printable(heading) for table in tables for heading in table.unused_headings())
    return Claims(
        source,
        f"column {headings[0]!r}" if headings[0] else "label",
        _with_populations(claims, source, problems),
        [*dict.fromkeys(notes), *counted("Columns that were not used", list(unused))],
        problems,
        tables=tuple(table.path for table in tables),
        advice=advice,
        reversed=labels.says_one_is_normal(headings[0]),
    )


def _near(table: Table, folder: Path, audio: Sequence[AudioFile]) -> list[AudioFile]:
    """The audio of one subset: under the table's own folder, or in one named like it or its sheet."""
    home = table.path.parent
    if home != folder and (under := [file for file in audio if home in file.path.parents]):
        return under
    words = {*re.split(r"[\W_]+", name_key(table.source.removeprefix(str(home)))), name_key(table.path.stem)}
    return [file for file in audio if words & {*map(name_key, file.path.relative_to(folder).parent.parts)}]


def _claims(
    table: Table, near: Sequence[AudioFile], audio: Sequence[AudioFile], problems: list[str], notes: list[str]
) -> list[Claim]:
    """A row with several file columns is one subject, whether or not the table names them."""
    if len(several := table.matches("label")) > 1:
        headings = some(table.header.cell(at) for at in several)
        raise PcgError(f"{table.source}: several columns fit --label-column ({headings}). Name one.")
    index, columns = audio_index(near or audio), table.matches("file")
    find = partial(index.match, home=folders_of(table.path), encoding_guessed=table.encoding_guessed)
    rows, claims = [], []
    for row, clean in zip(table.rows, labels.read_clean(table, problems), strict=True):
        names, subject = [row.cell(at) for at in columns], _name(table.cell(row, "subject"))
        subject = "" if subject in _NOT_GIVEN else subject
        if len(columns) > 1:
            names = [name for name in names if _name(name) not in _NOT_GIVEN] or [""]
            subject = subject or f"with {_name(min(names))}"
        word, site, population = (printable(table.cell(row, c)) for c in ("label", "site", "population"))
        rows.append(Claim(None, word, "", str(row.number), clean, population, subject, site))
        claims += [_with_audio(rows[-1], name, find(name)) for name in names]
    if all(claim.missing for claim in claims):
        key = table.columns.get("subject", table.columns.get("file", -1))
        if flag := file_advice(table.header, table.rows, find, but=(key, *columns)):
            heading = table.header.cell((*columns, key)[0])
            raise PcgError(f"{table.source}: the column {heading!r} names no audio file. Add {flag}.")
        patients = [_name(row.cell(key)) for row in table.rows]
        found = files_by_patient({*patients} - {*_NOT_GIVEN}, near or audio)
        if found or not columns:
            notes.append("A row is a patient, and labels each file whose name or folder begins with theirs.")
            unmatched: Sequence[AudioFile | None] = [None]
            return [
                replace(claim, name=patient, subject=patient, site="", file=file, missing=not file)
                for claim, patient in zip(rows, patients, strict=True)
                for file in found.get(patient, unmatched)
            ]
    if "subject" not in table.columns:
        unit = "row" if len(columns) > 1 else "recording"
        notes.append(f"The table has no subject column, so each {unit} is taken for a different person.")
    return claims


def _with_audio(claim: Claim, name: str, files: list[AudioFile]) -> Claim:
    if len(files) < 2:
        return replace(claim, name=name, file=files[0] if files else None, missing=not files)
    options = " or ".join(str(file.path) for file in files[:3])
    remedy = "Add its folder or its extension, or if it names a patient, head the column 'patient'."
    return replace(claim, name=name, fault=f"{name!r} could be {options}. {remedy}")


def _with_populations(claims: list[Claim], source: str, problems: list[str]) -> list[Claim]:
    """Spellings that differ only in case or spacing are one population, under the commonest of them."""
    counts = Counter(" ".join(claim.population.split()) for claim in claims)
    spellings = {_name(cell): cell for cell in sorted(counts, key=lambda cell: (counts[cell], cell))}
    problems += [
        f"{source}, row {row}: the population is missing. Fill it in for every row, or for none."
        for row in dict.fromkeys(claim.row for claim in claims if any(counts) and not claim.population)
    ]
    return [replace(c, population=spellings[_name(c.population)] or SOLE_POPULATION) for c in claims]


def _name(cell: str) -> str:
    return name_key(" ".join(printable(cell).split()))
