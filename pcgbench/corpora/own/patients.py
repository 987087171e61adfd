"""Finding each patient's recordings, for a table that names patients and not files."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from pcgbench.inputs.audio.discovery import AudioFile, below_shared, folders_of, name_key

_Words = tuple[str, ...]


def files_by_patient(patients: Iterable[str], audio: Sequence[AudioFile]) -> dict[str, list[AudioFile]]:
    """The files whose name, or whose folder's, begins with the patient's: H1 takes H1_AV and not H10_AV.

    One level holds for all files, that which finds most patients, as takes and batches are numbered too.
    """
    known = {_words(patient): patient for patient in patients}
    folders = below_shared([folders_of(file.path) for file in audio])
    levels = [
        [each[depth] if each[depth:] else "" for each in folders] for depth in range(max(map(len, folders)))
    ]
    levels += [[file.path.parent.name for file in audio], [file.record for file in audio]]
    options = []
    for level in levels:
        words = list(map(_words, level))
        # Also without the words that all begin with, as in rec_H1_AV.
        for names in (words, below_shared(words, keep=1)):
            found = defaultdict(list)
            for file, name in zip(audio, names, strict=True):
                if fitting := [name[:size] for size in range(len(name), 0, -1) if name[:size] in known]:
                    found[known[fitting[0]]].append(file)
            options.append(found)
    return max(options, key=len)


def _words(name: str) -> _Words:
    return tuple(re.findall(r"[^\s_.,()#-]+", name_key(name)))
