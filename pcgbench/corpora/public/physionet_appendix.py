"""What the Online Appendix of the 2016 corpus says of each recording."""

from pathlib import Path
from typing import NamedTuple

from pcgbench.inputs.tables.columns import Layout, read_table

_FACTS = {
    "diagnosis": "Diagnosis",
    "sex": "Gender",
    "age_years": "Age",
    "state": "Recording state",
    "murmur": "Murmurs",
    "murmur_phase": "Murmur Location",
    "arrhythmia": "Arrhythmia",
}
# The legends in the headings. Codes that they do not explain are taken for not given.
_CODES = {
    "murmur": {"2": "none", "3": "weak", "4": "strong", "6": "unclear"},
    "murmur_phase": {"2": "systolic", "3": "diastolic", "4": "both"},
    "arrhythmia": {
        "2": "none",
        "3": "one beat",
        "7": "two beats",
        "4": "medium",
        "5": "severe",
        "6": "unclear",
    },
}
_LAYOUT = Layout(
    {
        "record": ["Challenge record name"],
        "original": ["Original record name"],
        "subject": ["Subject ID"],
        "raw": ["# Raw record"],
        "site": ["Transducer site on body"],
    }
    | {fact: [heading] for fact, heading in _FACTS.items()},
    required=("record", "original", "subject", "raw"),
)


class Described(NamedTuple):
    """`origin` is the nearest thing to a subject that the appendix gives. For c, d and f it is the record."""

    origin: str
    site: str
    facts: dict[str, str]


def read_appendix(path: Path) -> dict[str, Described]:
    table = read_table(path, _LAYOUT)
    described = {}
    for row in table.rows:
        record = table.cell(row, "record")
        known = {
            "a": table.cell(row, "original").partition("S")[0],
            "b": table.cell(row, "subject"),
            "e": table.cell(row, "raw"),
        }
        facts = {fact: table.cell(row, fact) for fact in _FACTS}
        facts |= {fact: codes.get(facts[fact], "") for fact, codes in _CODES.items()}
        described[record] = Described(known.get(record[:1]) or record, table.cell(row, "site"), facts)
    described.pop("", None)
    return described
