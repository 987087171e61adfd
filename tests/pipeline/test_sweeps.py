import pandas as pd

SWEEP = ("stages.evaluate", "-m", "features=mfcc,intra", "protocol=lopo")


def test_a_parallel_sweep_on_a_new_database_logs_every_run_and_resumes(workspace):
    sweep = (*SWEEP, "balance=none,smote,adasyn", "cluster=local")
    workspace.run(*sweep)
    client, runs = workspace.logged_runs()
    assert {(run.data.params["features"], run.data.params["balance"], run.info.status) for run in runs} == {
        (features, balance, "FINISHED")
        for features in ("mfcc", "intra")
        for balance in ("none", "smote", "adasyn")
    }
    assert len(runs) == 6

    client.update_run(runs[0].info.run_id, status="RUNNING")  # As an interruption leaves it.
    output = workspace.run(*sweep)
    assert (output.count("finished it before"), output.count(": score")) == (5, 1)

    workspace.run("pcgbench", "compare", "--out", "ranked")
    ranking = pd.read_csv(workspace.path / "ranked/ranking.csv")
    assert list(ranking.columns[:3]) == ["features", "balance", "score"]
    assert ranking.score.tolist() == sorted(
        (round(run.data.metrics["score"], 2) for run in runs), reverse=True
    )
    assert (workspace.path / "ranked/heat_map.png").read_bytes().startswith(b"\x89PNG")


def test_a_failing_combination_is_a_failed_run_and_the_sweep_goes_on(workspace):
    output = workspace.run(*SWEEP, "model=logistic", "model.estimator.solver=mistyped,lbfgs", fails=True)
    assert "2 runs finished, 2 failed" in output
    failed = [run for run in workspace.logged_runs()[1] if run.info.status == "FAILED"]
    assert len(failed) == 2 and all("mistyped" in run.data.tags["reason"] for run in failed)
    assert workspace.run("pcgbench", "compare").count("Failed: ") == 2


def test_submitit_runs_a_sweep_locally(workspace):
    assert "2 runs finished, 0 failed" in workspace.run(*SWEEP, "hydra/launcher=submitit_local")
