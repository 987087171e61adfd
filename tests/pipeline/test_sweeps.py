import json

import pandas as pd

from pcgbench.tracking.sweeps import read_sweep

SWEEP = ("stages.evaluate", "-m", "features=mfcc,intra", "protocol=lopo")


def test_a_parallel_sweep_on_a_new_database_logs_every_run_and_resumes(artifacts_only):
    sweep = (*SWEEP, "balance=none,adasyn", "cluster=local")
    artifacts_only.run(*sweep)
    client, runs = artifacts_only.logged_runs()
    assert {(run.data.params["features"], run.data.params["balance"], run.info.status) for run in runs} == {
        (features, balance, "FINISHED") for features in ("mfcc", "intra") for balance in ("none", "adasyn")
    }
    assert len(runs) == 4

    client.update_run(runs[0].info.run_id, status="RUNNING")  # As an interruption leaves it.
    output = artifacts_only.run(*sweep)
    assert (output.count("finished it before"), output.count(": score")) == (3, 1)

    artifacts_only.run("pcgbench", "compare", "--out", "ranked")
    ranking = pd.read_csv(artifacts_only.path / "ranked/ranking.csv")
    assert list(ranking.columns[:3]) == ["features", "balance", "score"]
    assert ranking.score.tolist() == sorted(
        (round(run.data.metrics["score"], 2) for run in runs), reverse=True
    )
    assert (artifacts_only.path / "ranked/heat_map.png").read_bytes().startswith(b"\x89PNG")


def test_a_failing_combination_is_a_failed_run_and_the_sweep_goes_on(artifacts_only):
    output = artifacts_only.run(*SWEEP, "model=logistic", "model.estimator.solver=mistyped,lbfgs", fails=True)
    assert "2 runs finished, 2 failed" in output
    failed = [run for run in artifacts_only.logged_runs()[1] if run.info.status == "FAILED"]
    assert len(failed) == 2 and all("mistyped" in run.data.tags["reason"] for run in failed)
    assert artifacts_only.run("pcgbench", "compare").count("Failed: ") == 2


def test_submitit_runs_a_sweep_locally(artifacts_only):
    assert "2 runs finished, 0 failed" in artifacts_only.run(*SWEEP, "hydra/launcher=submitit_local")


def test_a_sweep_varies_the_corpora_and_mlflow_logs_them(artifacts_only):
    main, child = (next(artifacts_only.path.glob(f"data/{f}/hashes.json")) for f in ("corpus", "corpora/*/*"))
    child.write_text(json.dumps(json.loads(main.read_text())[:2] + json.loads(child.read_text())[2:]))
    sweep = (
        "experiment=robust",
        "protocol=transfer",
        "train=main,main+simulated_children",
        "test=simulated_children",
    )
    output = artifacts_only.run("stages.evaluate", "-m", *sweep)
    assert "2 runs finished, 0 failed" in output
    assert "warning: simulated_children repeats 2 of the recordings of simulated" in output
    runs = artifacts_only.logged_runs()[1]
    assert {tuple(run.data.params[key] for key in ("protocol", "train", "test")) for run in runs} == {
        ("transfer", train, "simulated_children") for train in ("simulated", "simulated+simulated_children")
    }
    assert all(
        run.data.metrics["auc"] > 60 and "patient_weighted_accuracy" in run.data.metrics for run in runs
    )


def test_a_sweep_shows_only_its_latest_launch(artifacts_only):
    place, sweep = (
        artifacts_only,
        ("stages.evaluate", "-m", "features=mfcc", "model=logistic", "protocol=lopo"),
    )
    original = (place.path / "conf/model/logistic.yaml").read_text()

    def launch(text, **options):
        (place.path / "conf/model/logistic.yaml").write_text(text)
        return place.run(*sweep, **options), read_sweep("pcgbench", None)[1]

    _, first = launch(original)
    output, _ = launch(original.replace("LogisticRegression", "LogisticRegresion"), fails=True)
    assert "0 runs finished, 1 failed" in output
    output, again = launch(original)
    assert "finished it before" in output and "1 runs finished, 0 failed" in output
    pd.testing.assert_frame_equal(again, first)
