import base64
import json
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import numpy as np
import pandas as pd
import psutil
import pytest
import requests
import soundfile

import pcgbench
from pcgbench.corpora.simulated.populations import list_simulated
from pcgbench.corpora.simulated.synthesis import simulate_recording

PAPERS = {
    "alignment_mfcc_intra",
    "cycle_spectra_standardised",
    "diastolic_bands_printed",
    "unsegmented_ensemble_coded",
    "scaled_tfr_stft_inferred",
}


def test_the_demo_scores_all_five_papers_and_says_that_it_is_simulated(demo):
    scores = pd.read_csv(demo.path / "results-simulated/scores.csv")
    assert set(scores.experiment) >= PAPERS
    assert scores.simulated.all() and scores.published.isna().all()
    assert ((scores.ci_low <= scores.score) & (scores.score <= scores.ci_high)).all()
    within = scores[scores.protocol == "grouped"].set_index("experiment").within_population
    assert within["population_prior"] == pytest.approx(50, abs=5)
    assert within["robust"] > 70
    assert "SIMULATED" in demo.output and "mlflow ui" in demo.output
    assert demo.output.rstrip().endswith("viewStateShareKey=best")
    assert not (demo.path / "results").exists()


def test_every_page_is_marked_and_every_link_leads_somewhere(demo):
    pages = list((demo.path / "results-simulated").rglob("README.md"))
    assert len(pages) == 9
    for page in pages:
        assert "Simulated recordings" in page.read_text()
        assert all((page.parent / link).exists() for link in re.findall(r"\]\(([^)#]+)", page.read_text()))


def test_mlflow_holds_each_run_with_its_figures(demo):
    client, runs = demo.logged_runs()
    scores = pd.read_csv(demo.path / "results-simulated/scores.csv").set_index(["experiment", "protocol"])
    transfer = pd.read_csv(demo.path / "results-simulated/transfer/scores.csv").query("level == 'recording'")
    assert set(transfer.test) == {"simulated", "simulated_children"}
    assert len(runs) == len(scores) + len(transfer)
    run = next(run for run in runs if run.info.run_name == "alignment_mfcc_intra lopo (simulated)")
    assert run.data.metrics["L"] == pytest.approx(scores.score["alignment_mfcc_intra", "lopo"], abs=0.01)
    assert {"wL", "auc", "sensitivity", "specificity", "score_population_f"} <= set(run.data.metrics)
    assert run.data.params["model"] == "linear_svm"
    assert run.data.tags["mlflow.source.name"] == "evaluate@alignment_mfcc_intra"
    assert all(each.inputs.dataset_inputs for each in runs)
    assert len(run.data.tags["git_commit"]) == 40 and run.data.tags["data_hash"]
    assert {each.path for each in client.list_artifacts(run.info.run_id)} >= {"roc.png", "confusion.png"}


def test_the_demo_leaves_only_its_locks_and_metrics_to_commit(demo):
    status = subprocess.run(["git", "status", "--porcelain", "-uall"], cwd=demo.path, capture_output=True)
    assert status.stdout == b"?? dvc.lock\n?? external/dvc.lock\n?? results-simulated/metrics.json\n"
    assert str(demo.path.parent) not in (demo.path / "dvc.lock").read_text()


@pytest.mark.parametrize("model", ["logistic", "findings"])
def test_the_wheel_segments_and_predicts_also_with_an_exported_run(outside, workspace, tmp_path, model):
    audio = tmp_path / "murmur.wav"
    soundfile.write(audio, simulate_recording(np.random.default_rng(0), seconds=12, murmur=0.5).signal, 2000)
    workspace.run("stages.evaluate", "experiment=robust", f"model={model}", "protocol=lopo")
    run = workspace.logged_runs()[1][0]
    name = run.info.run_id if model == "logistic" else run.data.tags["folder"]
    workspace.run("pcgbench", "export", name, "--out", tmp_path / "mine.zip")
    for options in ([], ["--model", tmp_path / "mine.zip"]):
        output = outside.run("pcgbench", "predict", audio, "--format", "answers", *options)
        assert "murmur,1\n" in output and ("trained on simulated" in output) == bool(options)
    outside.run("pcgbench", "segment", audio, "--out", tmp_path)
    assert set(np.loadtxt(tmp_path / "murmur.tsv")[:, 2]) >= {1, 2, 3, 4}


@contextmanager
def serving(place, *arguments):
    """`mlflow` on a free port of loopback. Gives a session and the server's address."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "mlflow", *arguments, "--port", str(port)]
    server = psutil.Popen(command, cwd=place.path, env=place.env)
    try:
        with requests.Session() as session:
            session.trust_env = False
            while True:
                assert server.poll() is None
                with suppress(requests.ConnectionError):
                    session.get(f"http://127.0.0.1:{port}/health")
                    break
                time.sleep(0.5)
            yield session, f"http://127.0.0.1:{port}"
    finally:
        for process in [*server.children(recursive=True), server] if server.poll() is None else ():
            with suppress(psutil.NoSuchProcess):
                process.kill()
        server.wait()


def test_mlflow_shows_an_exported_model_and_serves_the_answers_of_predict(demo, workspace, tmp_path):
    audio = tmp_path / "murmur.wav"
    soundfile.write(audio, simulate_recording(np.random.default_rng(0), seconds=12, murmur=0.5).signal, 2000)
    shutil.copy(demo.path / "mlflow.db", workspace.path)
    output = workspace.run("pcgbench", "export", "alignment_mfcc_intra", "--mlflow", "--out", "m.zip")
    uri, run_id = re.search(r"Logged (\S+) to the run (\w+)", output).groups()
    with serving(workspace, "ui", "--workers", "1") as (session, address):
        run = session.get(f"{address}/api/2.0/mlflow/runs/get", params={"run_id": run_id}).json()["run"]
    assert [f"models:/{each['model_id']}" for each in run["outputs"]["model_outputs"]] == [uri]

    records = [{"audio": base64.b64encode(audio.read_bytes()).decode()}]
    with serving(workspace, "models", "serve", "-m", uri, "--env-manager", "local") as (session, address):
        answer = session.post(f"{address}/invocations", json={"dataframe_records": records}).json()
    with pytest.warns(UserWarning, match="simulated"):
        expected = pcgbench.predict(audio, model=workspace.path / "m.zip")
    assert answer["predictions"] == json.loads(json.dumps([vars(expected)]))


def test_a_folder_and_a_spreadsheet_become_a_corpus(outside, tmp_path):
    (tmp_path / "clinic").mkdir()
    entries = [entry for entry in list_simulated(recordings=120, seed=3).entries if entry.clean][:48]
    for entry in entries:
        soundfile.write(tmp_path / f"clinic/{entry.record} é.flac", entry.load().signal, 2000)
    soundfile.write(tmp_path / f"clinic/{entries[0].record} é.flac", np.zeros(9000), 2000)
    rows = [(f"{entry.record} é", "Abnormal" if entry.label == 1 else "normal") for entry in entries]
    pd.DataFrame(rows, columns=["File", "Label"]).to_excel(tmp_path / "clinic/labels.xlsx", index=False)
    outside.run("pcgbench", "init", tmp_path / "study", "--corpus", tmp_path / "clinic")
    study = type(outside)(tmp_path / "study", outside.site)
    output = study.run("dvc", "repro", "paper@diastolic_bands")
    assert "using the shipped weights" in output
    assert (
        "Skipped, as the corpus has one population, so none can be left out: `lopo`"
        in (study.path / "results/diastolic_bands/README.md").read_text()
    )
    predictions = pd.read_parquet(
        study.path / "data/evaluations/diastolic_bands/diastolic_bands/grouped/predictions.parquet"
    )
    assert len(predictions) == 48
    assert predictions.set_index("record").outcome[f"{entries[0].record} é"] == "no_cycles"
