"""Which of a user's label words are normal, abnormal or left out."""

import re
import shlex
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from pcgbench.corpora.choices import Choices
from pcgbench.corpora.own.claims import Claims
from pcgbench.inputs.tables.labels import label_word
from pcgbench.inputs.text import some
from pcgbench.types import ABNORMAL, NORMAL

_MAX_WORDS = 30
_LIKELY_NORMAL = re.compile(r"(-1|n|no|none|normal|healthy|controls?|absent|negative)([ _].*)?")


@dataclass(frozen=True)
class Reading:
    """By `label_word`: the label of each word that was understood, and the spelling of every word."""

    labels: dict[str, int]
    left_out: set[str]
    spellings: dict[str, str]
    problems: list[str]

    def tally(self, words: Iterable[str]) -> str:
        """As in "MR (12), AS (3)", the commonest first."""
        counts = sorted(Counter(words).items(), key=lambda item: (-item[1], item[0]))
        return some((f"{self.spellings[word] or 'empty'} ({n:,})" for word, n in counts), _MAX_WORDS)


def read_words(said: Claims, choices: Choices) -> Reading:
    """With `choices.normal` all other words are abnormal. Without it, only the usual ones are understood."""
    words = [label_word(claim.word) for claim in said.claims]
    spellings = dict(sorted((word, c.word[:40]) for word, c in zip(words, said.claims, strict=True)))
    normal, left_out = ({*map(label_word, values)} for values in (choices.normal, choices.leave_out))
    kept = set(words) - left_out - {""}
    if normal:
        labels = {word: NORMAL if word in normal or word == "normal" else ABNORMAL for word in kept}
    else:
        usual = {"normal": NORMAL, "abnormal": ABNORMAL, "-1": NORMAL, "1": ABNORMAL}
        # 0 is the other class beside 1 alone. Beside -1 it is the Challenge's unsure.
        usual |= {"0": NORMAL} if kept & {*usual, "0", "unsure"} == {"0", "1"} else {}
        labels = {word: usual[word] for word in kept if word in usual}
    reading = Reading(labels, left_out, spellings, [])

    problems, subject = reading.problems, f"{said.source}: the {said.label}"
    for flag, values in (("--normal", choices.normal), ("--leave-out", choices.leave_out)):
        if absent := [repr(value) for value in values if label_word(value) not in spellings]:
            problems.append(
                f"{subject} is never {' or '.join(absent)}, but {reading.tally(words)}. Correct {flag}."
                + said.advice
            )
    if both := normal & left_out:
        problems.append(f"{subject} {min(both)!r} is both normal and left out. Keep one of the two flags.")
    if strange := kept - set(labels):
        rows = [(word, c.row) for word, c in zip(words, said.claims, strict=True) if word in strange]
        first = f", first in row {rows[0][1]}" if rows[0][1] else ""
        guesses = sorted(filter(_LIKELY_NORMAL.fullmatch, kept), key=lambda word: (word != "normal", word))
        likely = spellings[guesses[0]] if guesses else "VALUE"
        problems.append(
            f"{subject} is neither normal nor abnormal in {len(rows):,} of {len(words):,}{first}: "
            f"{reading.tally(word for word, _ in rows)}. Add --normal {shlex.quote(likely)} for each value "
            f"that is normal, and --leave-out VALUE for each to drop; all others are then abnormal."
            + said.advice
        )
    elif said.reversed and not normal and "1" in kept:
        problems.append(f"{subject} says that 1 is normal, but here 1 is abnormal. Add --normal 1.")
    if "" in words and "" not in left_out:
        empty = list(dict.fromkeys(c.row for word, c in zip(words, said.claims, strict=True) if not word))
        problems.append(
            f"{subject} is missing in {len(empty):,} of the rows: {some(empty)}. "
            "Fill it in, or add --leave-out '' to drop those rows."
        )
    return reading
