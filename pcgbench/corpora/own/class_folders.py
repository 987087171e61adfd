"""A corpus without a table, in which a folder's name is the label of all the audio under it."""

import re
from collections.abc import Sequence
from pathlib import Path

from pcgbench.corpora.own.claims import Claim, Claims, printable
from pcgbench.inputs.audio.discovery import AudioFile
from pcgbench.inputs.tables.labels import label_word

_SPLIT = re.compile(r"(train(ing)?|test(ing)?|val(id(ation)?)?|dev|eval(uation)?)([ _-]?(set|data))?")


def folder_claims(folder: Path, audio: Sequence[AudioFile], normal: Sequence[str]) -> Claims | None:
    """The classes are the level that has a normal folder, or else the first that has several names.

    Folders such as train and test are no level: the study draws its own splits.
    """
    above = {file: file.path.relative_to(folder).parent.parts for file in audio}
    splits = sorted({part for parts in above.values() for part in parts if _SPLIT.fullmatch(part.lower())})
    above = {file: tuple(part for part in parts if part not in splits) for file, parts in above.items()}
    levels = [
        {label_word(parts[depth]) for parts in above.values() if len(parts) > depth}
        for depth in range(max(map(len, above.values()), default=0))
    ]
    wanted = {"normal", *map(label_word, normal)}
    several = [depth for depth, names in enumerate(levels) if len(names) > 1]
    if not several:
        return None
    depth = next((depth for depth in several if levels[depth] & wanted), several[0])
    claims = [
        Claim(f, printable(parts[depth]), f.path.name) for f, parts in above.items() if len(parts) > depth
    ]
    notes = [
        "The folders' names are the labels. Each recording is taken for a different person; if some share "
        "one, scores will be too high, so add a table with the columns file, label and subject."
    ]
    if splits:
        notes.append(
            f"The folders {printable(', '.join(splits))} are pooled: the study draws its own splits."
        )
    advice = " If the folders are not classes, add a table with the columns file and label."
    return Claims(str(folder), "class folder", claims, notes, advice=advice)
