from pathlib import PurePosixPath

from hypothesis import given
from hypothesis import strategies as st

from pcgbench.inputs.audio.discovery import find_audio


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()


def test_only_shared_stems_get_longer_names(tmp_path):
    touch(tmp_path, "one/x.wav", "two/X.WAV", "two/y.v2.Flac", "z.wav", "z.flac", "notes.txt", "._z.wav")
    found = find_audio([tmp_path, tmp_path / "z.wav"])
    assert [file.unique_name for file in found.files] == ["z_flac", "z_wav", "one/x", "two/X", "y.v2"]
    assert [file.record for file in found.files] == ["z", "z", "x", "X", "y.v2"]
    assert (found.skipped, found.problems) == ([tmp_path / "._z.wav"], [])


def test_paths_that_give_nothing_are_named(tmp_path):
    touch(tmp_path, "bare/notes.txt", "recording.bin")
    found = find_audio([tmp_path / "gone", tmp_path / "bare", tmp_path / "recording.bin"])
    assert [file.record for file in found.files] == ["recording"]
    assert "gone: no such file" in found.problems[0]
    assert "bare: no audio" in found.problems[1]


def test_links_are_followed_once(tmp_path):
    touch(tmp_path, "top/x.wav", "elsewhere/y.wav")
    for name, target in {"loop": "top", "out": "elsewhere", "self": "top/self"}.items():
        (tmp_path / "top" / name).symlink_to(tmp_path / target)
    assert [file.record for file in find_audio([tmp_path / "top"]).files] == ["x", "y"]


@given(
    st.sets(
        st.tuples(
            st.sampled_from(["", "a/", "A/", "a/b/"]),
            st.sampled_from(["x", "X", "x_wav", "x_wav_2", "\xe9", "e\u0301"]),
            st.sampled_from([".wav", ".WAV", ".flac"]),
        ).map("".join),
        min_size=1,
    )
)
def test_unique_names_are_distinct_and_stay_inside_a_folder(tmp_path_factory, names):
    folder = tmp_path_factory.mktemp("names")
    touch(folder, *names)
    files = find_audio([folder]).files
    assert len(files) == sum(path.is_file() for path in folder.rglob("*"))
    assert len({file.unique_name.lower().replace("e\u0301", "\xe9") for file in files}) == len(files)
    for name in (PurePosixPath(file.unique_name) for file in files):
        assert not name.is_absolute() and ".." not in name.parts
