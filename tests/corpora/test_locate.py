import shutil
import socket
import zipfile
from pathlib import Path

import pytest

from pcgbench.corpora.detect import list_path
from pcgbench.corpora.public import locate_physionet as locate
from pcgbench.corpora.public.locate_physionet import locate_physionet
from pcgbench.corpora.public.physionet import list_physionet
from pcgbench.errors import PcgError
from pcgbench.inputs.fetch import download
from pcgbench.storage.settings import read_yaml

OTHER_WAYS = r"(?s)make repro DATA=path.*PCGBENCH_DATA.*raw"


def pack(archive, root, pattern, prefix=""):
    archive.parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(archive, "w") as opened:
        for path in sorted(root.glob(pattern)):
            opened.write(path, prefix + path.relative_to(root).as_posix())
    return archive


def content(root):
    listing = list_physionet(root)
    rows = [(e.record, e.label, e.clean, e.group, e.load().signal.sum()) for e in listing.entries]
    return rows, listing.notes


@pytest.fixture
def zips(miniature, tmp_path):
    pack(tmp_path / "zips/training.zip", miniature, "training-*/*")
    return pack(tmp_path / "zips/annotations.zip", miniature, "annotations/**/*").parent


@pytest.fixture
def mirror(server, zips):
    server.files = {path.name: path.read_bytes() for path in zips.iterdir()}
    return server


@pytest.mark.parametrize("form", ["parent", "zips", "one zip", "project", "project of zips", "mixed"])
def test_every_form_of_a_copy_gives_the_same_corpus(miniature, zips, tmp_path, form):
    expected, given = content(miniature), tmp_path / "given"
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
    root = locate_physionet(given, raw_dir=raw_dir, base_url="")
    assert content(root) == expected
    assert locate_physionet(given, raw_dir=raw_dir, base_url="") == root
    assert all(path.is_relative_to(raw_dir) for path in set(tmp_path.rglob("*")) - before)


def test_a_zip_is_recognised(zips, tmp_path):
    assert list_path(zips / "training.zip", raw_dir=tmp_path / "raw").name == "physionet2016"


def test_the_shipped_address_has_a_faster_one():
    base_url = read_yaml(Path(__file__).parents[2] / "conf/corpus/physionet2016.yaml")["base_url"]
    assert "physionet-open" in locate._FASTER[base_url.rstrip("/")][0]


def test_each_part_comes_from_the_faster_address_if_that_has_it(mirror, miniature, tmp_path, monkeypatch):
    monkeypatch.setattr(locate, "_FASTER", {mirror.url: (f"{mirror.url}/bucket",)})
    mirror.files["bucket/training.zip"] = mirror.files.pop("training.zip")
    assert content(locate_physionet(None, raw_dir=tmp_path / "raw", base_url=f"{mirror.url}/")) == content(
        miniature
    )
    assert len(mirror.ranges) == 3


def test_a_wrong_path_is_not_replaced_by_a_download(mirror, zips, tmp_path):
    (zips / "annotations.zip").unlink()
    for given, cause in ((tmp_path / "typo", "no such"), (zips, r"lacks annotations\.zip")):
        with pytest.raises(PcgError, match=cause):
            locate_physionet(given, raw_dir=tmp_path / "raw", base_url=mirror.url)
    assert not mirror.ranges


@pytest.mark.parametrize(
    ("faults", "ranges"),
    [
        ([], [None]),
        ([503, "cut", "cut", "cut"], [None, None, "bytes=100-", "bytes=200-", "bytes=300-"]),
        (["cut", "no ranges"], [None, "bytes=100-"]),
        (["cut", 416], [None, "bytes=100-", None]),
        (["login page"], [None, None]),
    ],
)
def test_a_download_recovers_and_happens_once(mirror, miniature, tmp_path, faults, ranges):
    mirror.faults = list(faults)
    for _ in range(2):
        root = locate_physionet(None, raw_dir=tmp_path / "raw", base_url=mirror.url)
        assert content(root) == content(miniature)
    assert mirror.ranges == [*ranges, None]
    assert not list((tmp_path / "raw").glob(".*"))


@pytest.mark.parametrize("changed", [False, True])
def test_the_next_run_resumes_a_broken_download(server, tmp_path, changed):
    server.files, server.faults = {"x": b"old" * 100}, ["cut", 503, 503]
    with pytest.raises(PcgError, match="resume"):
        download.download(f"{server.url}/x", tmp_path / "x")
    assert not (tmp_path / "x").exists()
    if changed:
        server.files["x"] = b"new" * 100
    download.download(f"{server.url}/x", tmp_path / "x")
    assert (server.ranges[-1], (tmp_path / "x").read_bytes()) == ("bytes=100-", server.files["x"])


@pytest.mark.parametrize("faults", [[404], ["login page", "login page"]])
def test_a_failed_download_names_the_other_ways(mirror, tmp_path, faults):
    mirror.faults = list(faults)
    with pytest.raises(PcgError, match=OTHER_WAYS):
        locate_physionet(None, raw_dir=tmp_path / "raw", base_url=mirror.url)
    assert not list((tmp_path / "raw").iterdir())


@pytest.mark.parametrize("listening", [False, True])
def test_a_server_that_refuses_or_never_answers_is_given_up(tmp_path, monkeypatch, listening):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "TIMEOUT_S", 0.2)
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if listening:
            mute.listen()
        url = f"http://127.0.0.1:{mute.getsockname()[1]}"
        with pytest.raises(PcgError, match=OTHER_WAYS) as caught:
            locate_physionet(None, raw_dir=tmp_path / "raw", base_url=url)
    assert "cannot be reached" in str(caught.value)
