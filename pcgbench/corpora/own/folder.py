"""A user's own corpus: a folder of recordings, labelled by a table or by their subfolders."""

import difflib
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from pcgbench.corpora.choices import Choices
from pcgbench.corpora.listing import Entry, Listing, plain_name
from pcgbench.corpora.loading import load_recording
from pcgbench.corpora.own.claims import Claim, Claims, printable
from pcgbench.corpora.own.class_folders import folder_claims
from pcgbench.corpora.own.label_words import Reading, read_words
from pcgbench.corpora.own.table_claims import table_claims
from pcgbench.corpora.own.table_search import NoTable, find_tables
from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import AudioFile, Found, find_audio, name_key
from pcgbench.inputs.audio.reading import MIN_DURATION_S, read_duration_s
from pcgbench.inputs.tables.answers import without_audio_suffix
from pcgbench.inputs.tables.labels import label_word
from pcgbench.inputs.text import MAX_OF_A_KIND, counted, raise_problems
from pcgbench.types import ABNORMAL, LABEL_NAMES, NORMAL


def list_folder(folder: Path, choices: Choices) -> Listing:
    """The labelled recordings under `folder`."""
    found, said = read_claims(folder, choices)
    reading = read_words(said, choices)
    claimed = {claim.file for claim in said.claims}
    unclaimed = [file for file in found.files if file not in claimed]
    kept = [claim for claim in said.claims if label_word(claim.word) not in reading.left_out]
    missing = [claim for claim in kept if claim.missing]
    problems = [] if choices.skip_missing else _missing_problems(said.source, missing, unclaimed)
    labelled = _agreed(said, reading, problems)
    raise_problems(reading.problems + said.problems + problems)
    if not labelled:
        raise PcgError(f"{said.source}: no labelled recording is left. Check the names and the flags.")

    entries = []
    for file in sorted(labelled, key=lambda file: file.unique_name):
        claim, record = labelled[file], printable(file.unique_name)
        word = label_word(claim.word)
        entry = Entry(
            record,
            claim.population,
            reading.labels[word],
            claim.clean,
            # Not prefixed by population: a subject recorded with two stethoscopes is still one subject.
            group=f"subject-{claim.subject}" if claim.subject else f"record-{record}",
            load=partial(load_recording, file.path, _states_beside(file.path, said.tables), strict=False),
            subject=claim.subject,
            site=claim.site,
            facts={"class": reading.spellings[word]},
            file=file.path,
        )
        entries.append(entry)
    words = {file: label_word(claim.word) for file, claim in labelled.items()}
    notes = [
        f"{LABEL_NAMES[label].capitalize()}, by the {said.label}: "
        f"{reading.tally(word for word in words.values() if reading.labels[word] == label) or 'none'}."
        for label in (NORMAL, ABNORMAL)
    ]
    if dropped := [word for claim in said.claims if (word := label_word(claim.word)) in reading.left_out]:
        notes.append(f"Left out as asked: {reading.tally(dropped)}.")
    without = [printable(claim.name) or f"row {claim.row}" for claim in missing]
    notes += counted("Left out: named in the table, but without audio", without)
    unlabelled = "without a row in the table" if said.tables else "outside the class folders"
    notes += counted(f"Left out: audio {unlabelled}", [printable(file.unique_name) for file in unclaimed])
    beside = {file.path.with_suffix("") for file in found.files}
    others = [path for path in found.others if path not in said.tables and path.with_suffix("") not in beside]
    notes += counted("Passed over: files that are not audio", [printable(path.name) for path in others])
    if found.skipped:
        notes.append(f"Left out: {len(found.skipped)} macOS ._ files, which hold no audio.")
    notes += _short_notes(words, reading) + said.notes
    name, meaning = plain_name(folder.resolve().name), _meaning(said, reading, choices)
    return Listing(name, entries, notes, meaning=meaning, elsewhere=said.tables)


def read_claims(folder: Path, choices: Choices) -> tuple[Found, Claims]:
    """The audio under `folder`, and what its tables, or else its subfolders, say of it."""
    found = find_audio([folder])
    raise_problems(found.problems)

    def by_tables(key: str) -> Claims:
        return table_claims(folder, find_tables(folder, found.files, choices, key), found.files)

    try:
        return found, by_tables("file")
    except NoTable as error:
        named = choices.table or choices.label_column or choices.file_column
        said = None if named else folder_claims(folder, found.files, choices.normal)
        # Folders may be patients or batches. Beside a table, it takes a normal one to show classes.
        normal = {"normal", *map(label_word, choices.normal)}
        if not (said and any(label_word(claim.word) in normal for claim in said.claims)):
            with suppress(NoTable):
                return found, by_tables("subject")
            if said and error.names_audio:
                raise NoTable(f"{error}\nIf the folders are the classes, add --normal FOLDER.") from error
        if not said:
            raise
        if error.names_audio:
            said.notes.append("A table names the recordings but was not used. --label-column would use it.")
        return found, said


def _agreed(said: Claims, reading: Reading, problems: list[str]) -> dict[AudioFile, Claim]:
    """The first claim on each file that has a label. Later ones must say the same."""

    def gist(claim: Claim) -> tuple[object, ...]:
        word = label_word(claim.word)
        return (
            reading.labels.get(word, word in reading.left_out),
            claim.clean,
            claim.population,
            claim.subject,
        )

    first: dict[AudioFile, Claim] = {}
    for claim in said.claims:
        where = f"{said.source}, row {claim.row}"
        if claim.fault and label_word(claim.word) not in reading.left_out:
            problems.append(f"{where}: {claim.fault}")
        elif claim.file and gist(other := first.setdefault(claim.file, claim)) != gist(claim):
            remedy = "Keep one, or name one table with --table." if said.tables[1:] else "Keep one."
            problems.append(f"{where}: disagrees with row {other.row} on {claim.file.path.name}. {remedy}")
    return {file: claim for file, claim in first.items() if label_word(claim.word) in reading.labels}


def _missing_problems(source: str, missing: list[Claim], unclaimed: Sequence[AudioFile]) -> list[str]:
    spare = {name_key(file.record): file.path.name for file in unclaimed}
    remedy = "Add the file, correct the name, or add --skip-missing to leave such rows out."
    if any(claim.name.isdecimal() for claim in missing):
        remedy += " A spreadsheet may have removed leading zeros."
    problems = []
    for count, claim in enumerate(missing):
        fault = f"no audio file for {claim.name[:200]!r}" if claim.name else "the file name is missing"
        stem = name_key(without_audio_suffix(claim.name.replace("\\", "/").rpartition("/")[2]))
        # Only for those that are shown: each search compares with every spare file.
        if count < MAX_OF_A_KIND and (near := difflib.get_close_matches(stem[:200], spare, 1, 0.4)):
            fault += f"; the nearest unmatched file is {spare[near[0]]!r}"
        problems.append(f"{source}, row {claim.row}: {fault}. {remedy}")
    return problems


def _short_notes(words: dict[AudioFile, str], reading: Reading) -> list[str]:
    short = [word for file, word in words.items() if _is_short(file.path)]
    if not short:
        return []
    counts, totals = (Counter(reading.labels[word] for word in each) for each in (short, words.values()))
    (low, _), (high, label) = sorted((counts[c] / max(1, totals[c]), c) for c in (NORMAL, ABNORMAL))
    note = (
        f"{len(short):,} of the recordings are too short, under {MIN_DURATION_S} s: {reading.tally(short)}."
    )
    if len(totals) < 2 or high < 2 * low:
        return [note]
    return [
        f"Warning: {note} They are {high:.1%} of the {LABEL_NAMES[label]} class and {low:.1%} of the other, "
        "so a method can score by length alone."
    ]


def _is_short(audio: Path) -> bool:
    try:
        return read_duration_s(audio) < MIN_DURATION_S
    except PcgError:  # Damaged files are named together when the corpus is read.
        return False


def _meaning(said: Claims, reading: Reading, choices: Choices) -> str:
    if not choices.normal:
        return f"abnormal, as its {'table says' if said.tables else 'folders say'}"
    normal = sorted(reading.spellings[word] for word, label in reading.labels.items() if label == NORMAL)
    return f"anything but {' or '.join(normal)} in the {said.label}"


def _states_beside(audio: Path, tables: Sequence[Path]) -> Path | None:
    options = (audio.with_suffix(suffix) for suffix in (".tsv", ".TSV"))
    return next((path for path in options if path.is_file() and not any(map(path.samefile, tables))), None)
