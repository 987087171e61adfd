import pytest
from click.testing import CliRunner
from omegaconf import OmegaConf

from pcgbench.cli.workspaces import init
from pcgbench.corpora.readers import list_source
from pcgbench.pipeline.study import Study
from pcgbench.workspace import create


@pytest.fixture
def run(tmp_path, make_files, monkeypatch):
    """Run `pcgbench init` among four corpora, without copying the library or starting git."""
    names = [f"r{number}" for number in range(12)]
    tables = {
        "binary": "file,label\n" + "".join(f"{name},{n % 2}\n" for n, name in enumerate(names)),
        "flipped": "file,N\n" + "".join(f"{name},{n % 2}\n" for n, name in enumerate(names)),
    }
    for folder, table in tables.items():
        make_files(tmp_path / folder, {"t.csv": table, **{f"{name}.wav": None for name in names}})
    make_files(tmp_path / "Ward-to-2", dict.fromkeys(["no/a.wav", "yes/b.wav"]))
    make_files(
        tmp_path / "pascal", dict.fromkeys(["a/normal__201102081321.wav", "b/murmur__13_1306764300148_A.wav"])
    )
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(create, "_start_history", lambda workspace: None)
    monkeypatch.setattr(create, "_PACKAGE", tmp_path / "pascal")

    def run(arguments):
        result = CliRunner().invoke(init, ["study", *arguments.split()])
        if result.exit_code:
            assert not (tmp_path / "study").exists()
            return None, f"{result.output}{result.exception}"
        monkeypatch.chdir(tmp_path / "study")
        # Paths are written whole, and are shorter to compare from the workspace.
        text = (tmp_path / "study/params.yaml").read_text()
        assert "../" not in text
        return OmegaConf.to_container(OmegaConf.create(text.replace(str(tmp_path), ".."))), result.output

    return run


def test_each_flag_goes_to_the_corpora_that_it_fits(run):
    corpora = "--corpus binary --corpus flipped --corpus Ward-to-2 --corpus pascal"
    params, output = run(f"{corpora} --label-column N --normal 1 --normal no")
    assert params["corpus"] == {"source": "../binary", "table": None}
    assert params["corpora"] == {
        "flipped": {"source": "../flipped", "label_column": "N", "normal": ["1"]},
        "ward_to_2": {"source": "../Ward-to-2", "normal": ["no"]},
        "pascal_b": {"source": "../pascal", "set": "b"},
        "pascal_a": {"source": "../pascal", "set": "a"},
    }
    entries = [params["corpus"], *params["corpora"].values()]
    assert [list_source(entry).entries[0].label for entry in entries] == [-1, 1, -1, 1, -1]
    assert (params["transfer"]["train"], params["repro_also"]) == (["main", "flipped"], {"transfer": True})
    assert "ward_to_2 only tests" in output
    assert "robust" in params["experiments"] and "robust_without_copies" not in params["experiments"]
    assert "no protocol to run (`lopo`: the corpus has one population" in output


def test_flags_between_corpora_are_for_the_one_before(run):
    params, _ = run("--corpus binary --normal 1 --corpus flipped --label-column N --normal 0 --skip-missing")
    assert params["corpus"] == {"source": "../binary", "table": None, "normal": ["1"]}
    assert params["corpora"]["flipped"] == {
        "source": "../flipped",
        "label_column": "N",
        "normal": ["0"],
        "skip_missing": True,
    }


def test_one_corpus_keeps_the_public_ones_for_transfer(run):
    params, output = run("--corpus pascal/b")
    assert list(params["corpora"]) == ["circor", "pascal_a"] and not params["repro_also"]
    assert "Warning: no protocol can run" in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--normal N", "Add --corpus"),
        ("--corpus binary --corpus binary/t.csv", "given twice"),
        ("--corpus binary --corpus pascal --normal Healthy", "No corpus has a use for --normal 'Healthy'"),
        ("--corpus binary --corpus flipped --label-column N --label-column M", "straight after its --corpus"),
        ("--corpus pascal/a --normal N", "it is read as pascal_a"),
    ],
)
def test_flags_that_make_no_sense_are_refused(run, arguments, message):
    assert message in run(arguments)[1]


def test_a_copy_under_another_label_is_refused_at_once(run, tmp_path):
    (tmp_path / "binary/r1.wav").write_bytes((tmp_path / "binary/r0.wav").read_bytes())
    assert "r0.wav: is labelled normal, but has the same samples as" in run("--corpus binary")[1]


def test_the_faults_of_all_corpora_come_together(run):
    message = run("--corpus flipped --corpus Ward-to-2")[1]
    assert "--label-column NAME" in message and "--normal no" in message


def test_the_demo_has_only_simulated_corpora(run, tmp_path):
    create.create(tmp_path / "demo", demo=True)
    params = Study.at(tmp_path / "demo").written
    assert [entry["source"] for entry in params["corpora"].values()] == [
        "conf/corpus/simulated_children.yaml"
    ]
    assert (tmp_path / "demo/plugins").is_dir() and (tmp_path / "demo/submissions/README.md").is_file()


def test_the_demo_prints_the_first_table_under_a_heading(tmp_path):
    (tmp_path / "page.md").write_text("| x |\n\n## Scores\n\nWords.\n\n| a |\n|---|\n| 1 |\n\n| b |\n")
    assert create._first_table(tmp_path / "page.md", "## Scores") == "a\n1"
