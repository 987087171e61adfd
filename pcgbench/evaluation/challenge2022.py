"""Scoring a folder of output files as the PhysioNet Challenge 2022 scores its murmur task."""

from pathlib import Path

from pcgbench.corpora.public.circor_patients import VERDICTS, read_murmurs
from pcgbench.errors import PcgError
from pcgbench.evaluation.subjects import WEIGHTS
from pcgbench.inputs.tables.columns import Layout, read_table
from pcgbench.inputs.tables.labels import label_word
from pcgbench.inputs.text import counted, raise_problems

# A line with the patient, one of classes, one of 0 or 1 for each class, and one of probabilities.
_OUTPUT = Layout({murmur: [murmur] for murmur in VERDICTS}, required=tuple(VERDICTS))
_CHOSEN = {"1": True, "true": True, "t": True, "0": False, "false": False, "f": False}


def score_outputs(folder: Path, reference: Path) -> tuple[dict[str, float], list[str]]:
    """The weighted accuracy in percent, with the number of patients, and any warnings."""
    files = {path.stem: path for path in sorted(folder.glob("[!.]*.[cC][sS][vV]"))}
    if not files:
        raise PcgError(f"{folder}: has no output files, such as 2530.csv. Give their folder, or a table.")
    murmurs, problems, undecided, earned = read_murmurs(reference), [], [], 0
    for patient, murmur in murmurs.items():
        try:
            chosen = _chosen(files.get(patient, folder / f"{patient}.csv"))
        except PcgError as error:
            problems.append(str(error))
            continue
        undecided += [patient] * (len(chosen) != 1)
        earned += WEIGHTS[VERDICTS[murmur]] * (murmur == (chosen[0] if len(chosen) == 1 else "present"))
    raise_problems(problems)
    warnings = counted(
        f"{folder}: no murmur class or several, which the Challenge takes for Present", undecided
    )
    warnings += counted(f"{folder}: not in the reference, so not scored", sorted({*files} - {*murmurs}))
    most = sum(WEIGHTS[VERDICTS[murmur]] for murmur in murmurs.values())
    return {"weighted_accuracy": 100 * earned / most, "patients": len(murmurs)}, warnings


def _chosen(path: Path) -> list[str]:
    if not path.exists():
        raise PcgError(f"{path}: is missing. Answer every patient, or give a reference without them.")
    table = read_table(path, _OUTPUT)
    cells = {murmur: label_word(table.cell(table.rows[0], murmur)) for murmur in VERDICTS}
    if not {*cells.values()} <= {*_CHOSEN}:
        raise PcgError(f"{table.where(table.rows[0])}: is not 0 or 1 for each class. Put probabilities last.")
    return [murmur for murmur, cell in cells.items() if _CHOSEN[cell]]
