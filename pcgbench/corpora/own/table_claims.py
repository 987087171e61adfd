"""A user's label table, as one claim for each recording that it names."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pcgbench.corpora.own.claims import SOLE_POPULATION, Claim, Claims, printable
from pcgbench.corpora.own.matching import AudioIndex
from pcgbench.corpora.own.table_search import file_advice, label_advice
from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import AudioFile, name_key
from pcgbench.inputs.tables import labels
from pcgbench.inputs.tables.columns import Table
from pcgbench.inputs.text import counted, some

_NOT_GIVEN = ("", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "unknown")


def table_claims(path: Path, table: Table, audio: Sequence[AudioFile]) -> Claims:
    """A row with several file columns is one subject, whether or not the table names them."""
    if len(several := table.matches("label")) > 1:
        headings = some(table.header.cell(at) for at in several)
        raise PcgError(f"{table.source}: several columns fit --label-column ({headings}). Name one.")
    index, columns = AudioIndex(audio, path.parent), table.matches("file")
    problems: list[str] = []
    claims = []
    by_row = zip(table.rows, labels.read_clean(table, problems), _populations(table, problems), strict=True)
    for row, clean, population in by_row:
        names, subject = [row.cell(at) for at in columns], _name(table.cell(row, "subject"))
        subject = "" if subject in _NOT_GIVEN else subject
        if len(columns) > 1:
            names = [name for name in names if _name(name) not in _NOT_GIVEN] or [""]
            subject = subject or f"with {_name(min(names))}"
        word, site = (printable(table.cell(row, column)) for column in ("label", "site"))
        claim = Claim(None, word, "", row.number, clean, population, subject, site)
        claims += [_with_audio(claim, name, index, table.encoding_guessed) for name in names]
    if all(claim.missing for claim in claims) and (flag := file_advice(table.header, table.rows, index)):
        heading = table.header.cell(columns[0])
        raise PcgError(f"{table.source}: the column {heading!r} names no audio file. Add {flag}.")
    heading = printable(table.header.cell(table.columns["label"]))
    others = label_advice(table.header, table.rows, but=table.columns["label"])
    advice = f" For another column, add --label-column NAME: {others}." if others else ""
    if table.encoding_guessed and not all(claim.word.isascii() for claim in claims):
        advice += " The table is not Unicode: if its words look wrong here, save it as CSV UTF-8."
    return Claims(
        table.source,
        f"column {heading!r}" if heading else "label",
        claims,
        _notes(table, claims),
        problems,
        table=path,
        advice=advice,
        reversed=labels.says_one_is_normal(heading),
    )


def _with_audio(claim: Claim, name: str, index: AudioIndex, encoding_guessed: bool) -> Claim:
    files = index.match(name, encoding_guessed=encoding_guessed)
    if len(files) == 1:
        return replace(claim, name=name, file=files[0])
    if not files:
        return replace(claim, name=name, missing=True)
    options = " or ".join(str(file.path) for file in files[:3])
    fault = f"{name!r} could be {options}. Add its folder (./ for the table's own) or its extension."
    return replace(claim, name=name, fault=fault)


def _notes(table: Table, claims: list[Claim]) -> list[str]:
    notes = []
    if table.encoding_guessed:
        notes.append("The table is not Unicode. Labels, populations and subjects were read as Windows-1252.")
    if "subject" in table.columns:
        alone = [printable(claim.file.unique_name) for claim in claims if claim.file and not claim.subject]
        notes += counted("Without a subject, so each taken for a different person", alone)
    else:
        unit = "row" if len(table.matches("file")) > 1 else "recording"
        notes.append(f"The table has no subject column, so each {unit} is taken for a different person.")
    return notes + counted("Columns that were not used", list(map(printable, table.unused_headings())))


def _populations(table: Table, problems: list[str]) -> list[str]:
    """Spellings that differ only in case or spacing are one population, under the commonest of them."""
    cells = [" ".join(printable(table.cell(row, "population")).split()) for row in table.rows]
    if not any(cells):
        return [SOLE_POPULATION] * len(cells)
    problems += [
        f"{table.where(row)}: the population is missing. Fill it in for every row, or for none."
        for row, cell in zip(table.rows, cells, strict=True)
        if not cell
    ]
    counts = Counter(cells)
    spellings = {_name(cell): cell for cell in sorted(counts, key=lambda cell: (counts[cell], cell))}
    return [spellings[_name(cell)] for cell in cells]


def _name(cell: str) -> str:
    return name_key(" ".join(printable(cell).split()))
