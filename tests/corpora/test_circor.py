import hashlib
import shutil
from collections import Counter
from pathlib import Path

import pytest

from pcgbench.corpora.choices import Choices
from pcgbench.corpora.readers import READERS, list_path, list_source
from pcgbench.corpora.store import Corpus, write_corpus
from pcgbench.errors import PcgError
from pcgbench.types import ABNORMAL, NORMAL, UNLABELLED, UNSURE

TABLE = """Patient ID,Recording locations:,Age,Murmur,Murmur locations,Campaign,Additional ID
11,AV+MV+MV,Child,Present,MV,CC2014,nan
12,PV,nan,Unknown,nan,CC2015,nan
13,Phc,Infant,Absent,nan,CC2015,11.0
"""
RECORDS = {"11": ["11_AV", "11_MV_1", "11_MV_2"], "12": ["12_PV"], "13": ["13_Phc"]}
EXPECTED = [
    ("11_AV", "CC2014", UNLABELLED, True, "circor-11", "11", "AV", ABNORMAL, "Child"),
    ("11_MV_1", "CC2014", ABNORMAL, True, "circor-11", "11", "MV", ABNORMAL, "Child"),
    ("11_MV_2", "CC2014", ABNORMAL, True, "circor-11", "11", "MV", ABNORMAL, "Child"),
    ("12_PV", "CC2015", UNLABELLED, False, "circor-12", "12", "PV", UNSURE, ""),
    ("13_Phc", "CC2015", NORMAL, True, "circor-11", "13", "Phc", NORMAL, "Infant"),
]


def rows(listing):
    return [
        (
            e.record,
            e.population,
            e.label,
            e.clean,
            e.group,
            e.subject,
            e.site,
            e.subject_label,
            e.facts["age"],
        )
        for e in listing.entries
    ]


@pytest.fixture
def root(tmp_path, make_files):
    files = {f"{name}.wav": None for names in RECORDS.values() for name in names}
    files |= {"11_MV_1.tsv": "0\t0\t28", "11_MV_2.tsv": "0\t1\t0\n1\t1.1\t1\n"}
    header, *lines = (line.split(",") for line in TABLE.splitlines())
    for name, _, *cells in lines:
        listed = [f"{each.split('_')[1]} {each}.hea {each}.wav {each}.tsv" for each in RECORDS[name]]
        said = [f"#{heading}: {cell}" for heading, cell in zip(header[2:], cells, strict=True)]
        files[f"{name}.txt"] = "\r\n".join([f"{name} {len(listed)} 4000", *listed, *said])
    root = tmp_path / "copy/1.0.3"
    make_files(root / "training_data", files)
    make_files(root, {"training_data.csv": TABLE})
    sums = [f"{hashlib.sha256(data).hexdigest()} {name}\n" for name, data in contents(root).items()]
    return make_files(root, {"SHA256SUMS.txt": "".join(sums)})


def contents(root):
    return {
        path.relative_to(root).as_posix(): path.read_bytes() for path in root.rglob("*") if path.is_file()
    }


def zipped(root):
    (root.parents[1] / "zips").mkdir()
    return Path(shutil.make_archive(root.parents[1] / "zips/the-circor-dataset", "zip", root.parent))


@pytest.mark.parametrize(
    "form", ["parent", "audio folder", "table", "text files", "zip", "folder of the zip"]
)
def test_every_form_of_a_copy_gives_the_same_corpus(root, tmp_path, monkeypatch, form):
    given = {"audio folder": root / "training_data", "table": root / "training_data.csv"}.get(
        form, root.parent
    )
    if form == "text files":
        (root / "training_data.csv").unlink()
    elif "zip" in form:
        given = zipped(root) if form == "zip" else zipped(root).parent
    monkeypatch.setenv("PCGBENCH_CIRCOR", str(given))
    (tmp_path / "circor.yaml").write_text("reader: circor")
    for source in [tmp_path / "circor.yaml"] + [given] * (form != "folder of the zip"):
        assert rows(list_source({"source": str(source)}, raw_dir=tmp_path / "raw")) == EXPECTED


def test_the_table_and_checksums_beside_the_audio_are_watched(root):
    assert not list_path(root).elsewhere
    assert list_path(root / "training_data").elsewhere == (
        root / "SHA256SUMS.txt",
        root / "training_data.csv",
    )


def test_malformed_states_are_noted(root, tmp_path):
    write_corpus(list_path(root), tmp_path)
    corpus = Corpus(tmp_path)
    assert list(corpus.annotations("reference")) == [2]
    assert corpus.about["notes"][-1].endswith("(4): 11_AV, 11_MV_1, 12_PV, 13_Phc.")


def test_a_missing_recording_is_named_or_skipped(root):
    (root / "training_data/11_MV_2.wav").unlink()
    with pytest.raises(PcgError, match=r"row 2: no audio of patient 11 at MV.*--skip-missing"):
        list_path(root)
    listing = list_path(root, choices=Choices(skip_missing=True))
    assert len(listing.entries) == 4 and "(1): patient 11 at MV" in listing.notes[-1]


@pytest.mark.parametrize("name", ["11_MV_2.wav", "11_MV_2.tsv"])
def test_a_file_that_differs_from_its_checksum_is_refused(root, name):
    path = root / "training_data" / name
    path.write_bytes(path.read_bytes()[:-2])
    with pytest.raises(PcgError, match=f"{name}: damaged"):
        list_path(root).entries[2].load()


@pytest.fixture
def fetch(server, root, tmp_path):
    server.files = {f"bucket/{name}": data for name, data in contents(root).items()}
    urls = {"files_url": f"{server.url}/bucket/", "zip_url": f"{server.url}/all.zip"}
    return lambda: rows(READERS["circor"](urls | {"skip_missing": False}, tmp_path / "raw"))


def test_a_download_happens_once(fetch, server, root, tmp_path):
    assert fetch() == EXPECTED == fetch() and contents(tmp_path / "raw/circor") == contents(root)
    assert len(server.ranges) == len(server.files) and len(list(tmp_path.glob("raw/*"))) == 1


def test_a_failed_download_is_not_used_and_is_resumed(fetch, server, root):
    last = (root / "SHA256SUMS.txt").read_text().split()[-1]
    whole, server.files[f"bucket/{last}"] = server.files[f"bucket/{last}"], b"other"
    with pytest.raises(PcgError, match=r"(?s)damaged.*all\.zip.*404.*CIRCOR=path"):
        fetch()
    server.files[f"bucket/{last}"], server.ranges = whole, []
    assert fetch() == EXPECTED and len(server.ranges) == 2


def test_the_zip_stands_in_for_the_bucket(fetch, server, root, tmp_path):
    server.files = {"all.zip": zipped(root).read_bytes()}
    assert fetch() == EXPECTED == fetch() and len(server.ranges) == 2


def test_no_download_lands_outside_its_folder(fetch, server):
    server.files["bucket/SHA256SUMS.txt"] += b"0" * 64 + b" ../../escaped\n"
    with pytest.raises(PcgError, match="outside"):
        fetch()


def test_the_real_corpus(circor_dir):
    entries = list_path(circor_dir).entries
    assert sum(len(entry.load().annotations) for entry in entries[:20]) >= 18
    verdicts = Counter({entry.subject: entry.subject_label for entry in entries}.values())
    if len(entries) == 3163:  # The counts of Oliveira et al. A sample has others.
        assert verdicts == {ABNORMAL: 179, UNSURE: 68, NORMAL: 695}


def test_the_place_of_a_public_copy_stays_out_of_what_is_committed(root, tmp_path, monkeypatch):
    monkeypatch.setenv("PCGBENCH_CIRCOR", str(root))
    source = Path(__file__).parents[2] / "conf/corpus/circor.yaml"
    listing = list_source({"source": source}, raw_dir=tmp_path / "raw")
    assert rows(listing) == EXPECTED and listing.elsewhere == ()
