"""The report's terms, each defined once for every page."""

from collections.abc import Mapping
from typing import Any

from pcgbench.report.estimates import TOLERANCE

SCORE = (
    "The **score** is the 2016 Challenge's: the mean of sensitivity (Se) and specificity (Sp), so 50 is "
    "chance. An unsure answer is right on a noisy recording and wrong on a clean one."
)
UNSEEN = (
    "**L** is the mean of the populations' scores under `lopo`, in which each is left out of training in "
    "turn. **wL** weights them by their numbers of recordings, and **mean AUC** is the mean of their areas "
    "under the ROC curve, which needs no threshold."
)
INTERVALS = (
    "Square brackets hold 95% intervals from 1,000 resamples of the groups within each population. They "
    "cover the choice of test subjects, not that of training set or of populations."
)
DIFFERENCES = (
    "Differences are paired: both methods get the same folds and resamples. One marked ≈ is no finding, as "
    f"its interval holds 0 or it is within {TOLERANCE} points, by which another processor can move a score."
)
PATIENTS = (
    "A patient is answered abnormal if any of their recordings is, normal if most are, and otherwise "
    "unsure. The AUC ranks patients by their most abnormal recording."
)
WEIGHTED_ACCURACY = (
    "**Weighted accuracy** is the 2022 Challenge's murmur score: the share of right answers, in which a "
    "patient counts 5 times if the murmur is Present, 3 times if Unknown (where unsure is right) and once if "
    "Absent. The other columns leave Unknown patients out."
)


def protocol_meaning(options: Mapping[str, Any]) -> str:
    """What an entry of `splits.protocols` does, to follow its name."""
    match options["kind"]:
        case "balanced":
            return f"tests on a random {options['test_share']:.0%} of each population's recordings"
        case "balanced_except":
            unseen = " and ".join(options["unseen"])
            return f"never trains on {unseen}, and tests there and on recordings held out of the others"
        case "holdout":
            return (
                f"tests on {options['recordings']} random recordings, or {options['largest_share']:.0%} of "
                "the corpus if that is fewer"
            )
        case "kfold" if options.get("grouped"):
            return f"is {options['folds']}-fold cross-validation with no group on both sides"
        case "kfold":
            return f"is {options['folds']}-fold cross-validation over recordings"
    return "leaves each population out of training in turn, and tests on it"
