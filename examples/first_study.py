"""A tour of the Python interface. Run `pcgbench demo`, then `python examples/first_study.py demo`."""

import sys

from sklearn.linear_model import LogisticRegression

import pcgbench


def main(folder: str) -> None:
    study = pcgbench.open_study(folder)
    print(study.records.groupby(["population", "label"]).size().unstack())

    samples = study.audio(study.records["record"].iloc[0])
    print(pcgbench.predict(samples, rate_hz=2000))
    print(f"{pcgbench.segment(samples, rate_hz=2000).heart_rate_bpm():.0f} beats per minute")

    print(study.features("mfcc").iloc[:3, :3])
    print(study.folds("lopo").groupby(["fold", "role"]).size().unstack())

    # Under `lopo` each population is new to the classifier; under `grouped` only each subject is.
    for protocol in ("grouped", "lopo"):
        result = study.evaluate(LogisticRegression(max_iter=1000), features="mfcc", protocol=protocol)
        print(f"{protocol}: score {result.score:.1f}, AUC {result.auc:.1f}")


# Folds run in worker processes, which on macOS import this file again.
if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else ".")
