import errno
import stat
import zipfile

import pytest

from pcgbench.errors import PcgError
from pcgbench.inputs.fetch import archives


def zipped(folder, *names, content=b"sound" * 200):
    with zipfile.ZipFile(folder / "x.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, content)
    return folder / "x.zip"


def assert_refused(archive, cause):
    with pytest.raises(PcgError, match=cause):
        archives.unzipped(archive, archive.parent)
    assert [path for path in archive.parent.rglob("*") if path.is_file()] == [archive]


def test_unpacking_discards_what_a_killed_run_left(tmp_path):
    folder = archives.unzipped(zipped(tmp_path, "a/", "a/x.wav", "a\\y.wav", "__MACOSX/._x"), tmp_path)
    (folder.rename(folder.with_name(".x.partial")) / "stale").touch()
    assert archives.unzipped(tmp_path / "x.zip", tmp_path) == folder
    assert sorted(path.name for path in folder.parent.rglob("*")) == ["a", "x", "x.wav", "y.wav"]


@pytest.mark.parametrize("name", ["../escaped", "a/../../escaped", "..\\escaped", "{}/escaped", "C:escaped"])
def test_nothing_lands_outside_the_folder(tmp_path, name):
    assert_refused(zipped(tmp_path, "fine", name.format(tmp_path)), "outside")


def test_links_are_refused(tmp_path):
    link = zipfile.ZipInfo("link")
    link.external_attr = stat.S_IFLNK << 16
    assert_refused(zipped(tmp_path, link, content=b".."), "is a link")


@pytest.mark.parametrize(("limit", "value"), [("MAX_BYTES", 1500), ("MAX_MEMBERS", 1)])
def test_size_is_bounded(tmp_path, monkeypatch, limit, value):
    monkeypatch.setattr(archives, limit, value)
    assert_refused(zipped(tmp_path, "a", "b"), "limits")


def test_a_damaged_member_is_noticed(tmp_path):
    archive = zipped(tmp_path, "a")
    data = bytearray(archive.read_bytes())
    data[33] ^= 0xFF
    archive.write_bytes(data)
    assert not archives.is_whole(archive)
    assert_refused(archive, "not a whole zip")


def test_a_full_disk_leaves_nothing(tmp_path, monkeypatch):
    def fill(source, sink):
        raise OSError(errno.ENOSPC, "")

    monkeypatch.setattr(archives.shutil, "copyfileobj", fill)
    assert_refused(zipped(tmp_path, "a"), "No space left")
