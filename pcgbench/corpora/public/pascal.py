"""The PASCAL Classifying Heart Sounds Challenge 2011 (Bentley, Nordehn, Coimbra and Mannor)."""

import os
import re
from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pcgbench.corpora.listing import Entry, Listing
from pcgbench.corpora.loading import load_recording
from pcgbench.corpora.public.corpus import PublicCorpus, Settings
from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import walk
from pcgbench.inputs.audio.reading import MIN_DURATION_S, read_duration_s
from pcgbench.inputs.text import counted
from pcgbench.types import ABNORMAL, NORMAL, NOT_HEART, UNLABELLED

_MEANING = "a murmur is heard"

_LABELS = {
    "normal": NORMAL,
    "murmur": ABNORMAL,
    "extrahls": UNLABELLED,
    "extrastole": UNLABELLED,
    "artifact": NOT_HEART,
}
_NOTES = {
    "extrahls": "Listed without a label: an extra heart sound",
    "extrastole": "Listed without a label: an extrasystole",
    "artifact": "Listed as not a heart: artefacts",
    "unlabelledtest": "Left out: test recordings, whose labels were not published",
}
_KIND = rf"(?P<noisy>noisy)?(?P<kind>{'|'.join(_LABELS)}|unlabelledtest)"
# The tables' names do not match the files. Most copies put the class before the name; the organisers'
# archives have it in the folder's, as in Btraining_murmur.
_PREFIX = re.compile(rf"{_KIND}_+$")
_FOLDER = re.compile(rf"(?:[ab]training_|training b |[ab](?=unlabelled)){_KIND}")
_NAMES = {
    "a": re.compile(r"(?P<prefix>\D*)(?P<id>201[01]\d{6,10})"),
    "b": re.compile(r"(?P<prefix>\D*)(?P<id>(?P<subject>\d+)_1\d{12}_(?P<site>[a-z])[\d_]*)"),
}


class _File(NamedTuple):
    """`record` is the name that most copies give it, whichever copy this is."""

    path: Path
    record: str
    kind: str
    noisy: bool
    subject: str
    site: str


class Pascal(PublicCorpus):
    """It states no licence, so it is never downloaded, and a study goes on without it."""

    variable, command = "PCGBENCH_PASCAL", "make external PASCAL=path"

    def recognise(self, folder: Path) -> list[str]:
        sets, audio = find_pascal(folder), sum(file.match("[!.]*.wav") for file in walk(folder, []))
        # A few of its recordings among others are part of a user's corpus.
        return [f"pascal_{which}" for which in sets] if sum(map(len, sets.values())) > 0.9 * audio else []

    def read(self, roots: list[Path], settings: Settings) -> Listing:
        sets = find_pascal(roots[0])
        if len(sets) > 1 and not settings["set"]:
            raise PcgError(f"{roots[0]}: holds both PASCAL sets. In params.yaml, add `set: a` or `set: b`.")
        return _list_set(roots[0], sets, settings["set"] or min(sets))

    def __call__(self, settings: Settings, raw_dir: Path) -> Listing:
        which = settings["set"]
        if given := os.environ.get(self.variable):
            (root,) = self.roots(Path(given).expanduser(), raw_dir)
            if not (sets := find_pascal(root)) or which in sets:
                return _list_set(root, sets, which)
        note = f"PASCAL's set {which.upper()} is not at hand. To add your copy, run: {self.command}"
        return Listing(f"pascal_{which}", [], [note], meaning=_MEANING)


def find_pascal(root: Path) -> dict[str, list[_File]]:
    """The recordings under `root` of each set that is there. Of several copies, the shallowest counts."""
    found: dict[str, dict[str, _File]] = defaultdict(dict)
    for path in sorted(walk(root, []), key=lambda path: len(path.parts)):
        if path.suffix.lower() != ".wav" or path.name.startswith("."):
            continue
        for which, pattern in _NAMES.items():
            name = pattern.fullmatch(path.stem.lower())
            said = name and (_PREFIX.search(name["prefix"]) or _FOLDER.fullmatch(path.parent.name.lower()))
            if name and said:
                subject, site = (name.groupdict().get(part, "") for part in ("subject", "site"))
                kind, noisy = said["kind"], bool(said["noisy"])
                record = f"{kind}_{f'noisy{kind}' if noisy else ''}_{name['id'].upper()}"
                found[which].setdefault(record, _File(path, record, kind, noisy, subject, site.upper()))
    return {which: [files[key] for key in sorted(files)] for which, files in sorted(found.items())}


def _list_set(root: Path, sets: dict[str, list[_File]], which: str) -> Listing:
    """Murmur against normal in the set `which`, a or b. The other classes are listed, but not scored."""
    found = sets.get(which, [])
    files = [file for file in found if file.kind in _LABELS]
    if not files:
        raise PcgError(
            f"{root}: no labelled recordings of PASCAL's set {which.upper()}. Give the folder or the zip "
            f"that holds set_{which}, or {which.upper()}training_normal and the other classes."
        )
    scored = [file for file in files if file.kind in ("normal", "murmur")]
    short = {file for file in scored if read_duration_s(file.path) < MIN_DURATION_S}
    # A murmur in a clip too short to score still makes its patient one with a murmur.
    verdicts = {file.subject: NORMAL for file in scored if file.subject and file not in short}
    verdicts |= {f.subject: ABNORMAL for f in scored if f.subject in verdicts and f.kind == "murmur"}
    name = f"pascal_{which}"
    entries = [
        Entry(
            file.record,
            name,
            UNLABELLED if file in short else _LABELS[file.kind],
            clean=file.kind != "artifact",
            group=f"{name}-{file.subject or file.record}",
            load=partial(load_recording, file.path, None),
            subject=file.subject,
            site=file.site,
            subject_label=verdicts.get(file.subject, UNLABELLED),
            facts={"class": file.kind, "noisy": "yes" if file.noisy else "no"},
        )
        for file in files
    ]
    notes = [
        note
        for kind, what in _NOTES.items()
        for note in counted(what, [f.record for f in found if f.kind == kind])
    ]
    notes += counted(f"Listed without a label: under {MIN_DURATION_S:g} s", sorted(f.record for f in short))
    folders, known = {file.path.parent for file in found}, {f.path for s in sets.values() for f in s}
    strays = [
        p.name for p in walk(root, []) if p.parent in folders and p not in known and p.match("[!.]*.wav")
    ]
    notes += counted("Left out: audio that is repeated, or not named as PASCAL's is", strays)
    notes.append(
        "The first number in a file's name is taken for the patient."
        if which == "b"
        else "Subjects are not known, so each recording is taken for a different person."
    )
    return Listing(name, entries, notes, meaning=_MEANING)
