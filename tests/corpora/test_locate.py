import shutil
import zipfile
from pathlib import Path

import pytest

from pcgbench.corpora.public import physionet
from pcgbench.corpora.public.physionet import list_physionet
from pcgbench.corpora.readers import READERS, list_path
from pcgbench.errors import PcgError
from pcgbench.storage.settings import read_yaml

OTHER_WAYS = r"(?s)make repro DATA=path.*PCGBENCH_DATA.*raw"


def pack(archive, root, pattern, prefix=""):
    archive.parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(archive, "w") as opened:
        for path in sorted(root.glob(pattern)):
            opened.write(path, prefix + path.relative_to(root).as_posix())
    return archive


def content(listing):
    rows = [(e.record, e.label, e.clean, e.group, e.load().signal.sum()) for e in listing.entries]
    return rows, listing.notes


@pytest.fixture
def read(tmp_path, monkeypatch):
    def read(given="", base_url=""):
        monkeypatch.setenv("PCGBENCH_DATA", str(given))
        return content(READERS["physionet2016"]({"base_url": base_url}, tmp_path / "raw"))

    return read


@pytest.fixture
def expected(miniature):
    return content(list_physionet(miniature))


@pytest.fixture
def zips(miniature, tmp_path):
    pack(tmp_path / "zips/training.zip", miniature, "training-*/*")
    return pack(tmp_path / "zips/annotations.zip", miniature, "annotations/**/*").parent


@pytest.fixture
def mirror(server, zips):
    server.files = {path.name: path.read_bytes() for path in zips.iterdir()}
    return server


@pytest.mark.parametrize("form", ["parent", "zips", "one zip", "project", "project of zips", "mixed"])
def test_every_form_of_a_copy_gives_the_same_corpus(read, expected, miniature, zips, tmp_path, form):
    given = tmp_path / "given"
    if form == "parent":
        shutil.copytree(miniature, given / "files/challenge-2016/1.0.0")
    elif form == "mixed":
        shutil.copytree(miniature, given / "training", ignore=shutil.ignore_patterns("annotations"))
        shutil.copy(zips / "annotations.zip", given)
    elif form.startswith("project"):
        given = pack(given / "all.zip", miniature if form == "project" else zips, "**/*", "project-1.0.0/")
    else:
        given = zips if form == "zips" else zips / "training.zip"
    before, raw_dir = set(tmp_path.rglob("*")), tmp_path / "raw"
    assert read(given) == expected == content(list_path(given, raw_dir=raw_dir))
    assert all(path.is_relative_to(raw_dir) for path in set(tmp_path.rglob("*")) - before)
    shutil.rmtree(raw_dir, ignore_errors=True)
    shutil.copytree(given if given.is_dir() else given.parent, raw_dir)
    assert read() == expected


def test_the_part_beside_the_one_given_is_watched(zips, tmp_path):
    assert list_path(zips / "training.zip", raw_dir=tmp_path / "raw").elsewhere == (zips / "annotations.zip",)
    assert not list_path(zips, raw_dir=tmp_path / "raw").elsewhere


def test_the_shipped_address_has_a_faster_one():
    base_url = read_yaml(Path(__file__).parents[2] / "conf/corpus/physionet2016.yaml")["base_url"]
    assert "physionet-open" in physionet._FASTER[base_url.rstrip("/")][0]


def test_each_part_is_downloaded_once_from_the_first_address_that_has_it(read, expected, mirror, monkeypatch):
    monkeypatch.setattr(physionet, "_FASTER", {mirror.url: (f"{mirror.url}/bucket",)})
    mirror.files["bucket/training.zip"] = mirror.files.pop("training.zip")
    assert read(base_url=f"{mirror.url}/") == expected == read(base_url=mirror.url)
    assert len(mirror.ranges) == 3


def test_a_wrong_path_is_not_replaced_by_a_download(read, mirror, zips, tmp_path):
    with pytest.raises(PcgError, match="no such"):
        read(tmp_path / "typo", mirror.url)
    (zips / "annotations.zip").write_bytes(b"PK cut short")
    with pytest.raises(PcgError, match=r"annotations\.zip: not a whole zip"):
        read(zips, mirror.url)
    (zips / "annotations.zip").unlink()
    with pytest.raises(PcgError, match=r"Add the Challenge's annotations\.zip"):
        read(zips, mirror.url)
    assert not mirror.ranges


@pytest.mark.parametrize("faults", [[404], ["login page", "login page"]])
def test_a_failed_download_names_the_other_ways(read, mirror, tmp_path, faults):
    mirror.faults = list(faults)
    with pytest.raises(PcgError, match=OTHER_WAYS):
        read(base_url=mirror.url)
    assert not list((tmp_path / "raw").iterdir())
