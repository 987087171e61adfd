"""What conf/paper and each experiment's `about` declare."""

from pathlib import Path

import pytest

from pcgbench.errors import PcgError
from pcgbench.pipeline.config import own_settings
from pcgbench.pipeline.study import Study
from pcgbench.report.papers import read_papers
from pcgbench.storage.settings import read_yaml

ROOT = Path(__file__).parents[2]
PARAMS = read_yaml(ROOT / "params.yaml")
EXPERIMENTS = {path.stem: read_yaml(path) for path in (ROOT / "conf/experiment").glob("*.yaml")}


def test_every_experiment_says_what_it_is_and_inherits_none_of_that():
    abouts = {name: config["about"] for name, config in EXPERIMENTS.items()}
    assert len({about["title"] for about in abouts.values()}) == len(abouts)
    for name, about in abouts.items():
        assert about["reading"] in ("printed", "inferred", "replica", "ours")
        assert not (about["leaderboard"] and about["reading"] == "replica")
        assert about.get("baseline", name) in EXPERIMENTS and ("baseline" in about) == ("change" in about)
        if any(isinstance(entry, str) for entry in EXPERIMENTS[name]["defaults"]):
            assert "baseline" in about


def test_each_paper_points_to_a_run_that_the_study_builds():
    papers = read_papers(ROOT)
    assert set(papers) == set(PARAMS["pages"]) - {"robust"}
    for page, paper in papers.items():
        config = EXPERIMENTS[paper.experiment]
        assert PARAMS["experiments"][paper.experiment]["page"] == page
        assert paper.experiment in PARAMS["external"] and config["about"]["leaderboard"]
        assert {paper.protocol, "lopo"} <= set(config["protocols"])
        assert paper.hidden or config["published"][paper.protocol] == paper.published


def test_a_wrong_key_is_named_with_its_file(tmp_path):
    (tmp_path / "conf/paper").mkdir(parents=True)
    (tmp_path / "conf/paper/mine.yaml").write_text("titel: Mine")
    with pytest.raises(PcgError, match=r"mine\.yaml.*titel"):
        read_papers(tmp_path)


@pytest.mark.parametrize(("old", "new"), [("literal", "paper"), ("printed", "hybrid")])
def test_the_earlier_names_of_the_unsegmented_features_keep_their_columns(old, new):
    before, now = (own_settings(Study.at(ROOT), [f"features=unsegmented_{name}"]) for name in (old, new))
    assert before["features"] == now["features"] | {"name": f"unsegmented_{old}"}
    assert all(column.startswith(f"unsegmented_{old}") for column in now["features"]["columns"])
