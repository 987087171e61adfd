import shutil

import numpy as np
import pytest
import soundfile

from pcgbench.corpora.readers import list_path
from pcgbench.corpora.store import Corpus, repeated_records, write_corpus
from pcgbench.errors import PcgError


def stored(folder):
    (out := folder.with_name(f"{folder.name}-stored")).mkdir()
    write_corpus(list_path(folder), out)
    return Corpus(out)


@pytest.mark.parametrize("rate_hz", [2000, 44100])
def test_copies_in_any_format_are_named_and_share_a_group(tmp_path, make_files, rate_hz):
    folder = make_files(tmp_path / "set", dict.fromkeys(["val/normal/y.wav", "train/abnormal/z.wav"]))
    samples = np.random.default_rng(0).integers(-9000, 9999, 3 * rate_hz) / 2**15
    for name, subtype in {"a.wav": "PCM_16", "b.flac": "PCM_24", "c.aiff": "FLOAT"}.items():
        soundfile.write(folder / "val/normal" / name, samples, rate_hz, subtype)
    soundfile.write(folder / "val/normal/d.wav", np.column_stack([samples] * 2), rate_hz, "FLOAT")
    corpus = stored(folder)
    assert corpus.records["group"].tolist() == ["record-a"] * 4 + ["record-y", "record-z"]
    assert "one group (1): a = b = c = d." in corpus.about["notes"][-1]


def test_copies_join_their_subjects_in_a_chain(tmp_path, make_files):
    table = "file,label,subject\na,1,p\nb,1,q\nc,1,q\nd,1,r\ne,1,r\nf,1,s\n"
    folder = make_files(tmp_path / "set", {"t.csv": table, **{f"{name}.wav": None for name in "acef"}})
    shutil.copy(folder / "a.wav", folder / "b.wav")
    shutil.copy(folder / "c.wav", folder / "d.wav")
    records = stored(folder).records
    assert records["group"].tolist() == ["subject-p"] * 5 + ["subject-s"]
    assert records["subject"].tolist() == list("pqqrrs")


def test_one_sound_under_two_labels_is_refused_unless_it_is_silence(tmp_path, make_files):
    folder = make_files(tmp_path / "set", dict.fromkeys(["normal/a.wav", "abnormal/b.wav"]))
    for name in ("normal/c.wav", "abnormal/d.wav"):
        soundfile.write(folder / name, np.zeros(6000), 2000)
    assert stored(folder).records["group"].nunique() == 4
    shutil.copy(folder / "normal/a.wav", folder / "abnormal/again.wav")
    with pytest.raises(PcgError, match=r"normal.a\.wav: .* same samples as .*abnormal.again\.wav"):
        write_corpus(list_path(folder), tmp_path)


def test_a_corpus_that_repeats_another_is_found_with_or_without_stored_hashes(tmp_path, make_files):
    one = make_files(tmp_path / "one", dict.fromkeys(["normal/a.wav", "abnormal/b.wav"]))
    two = make_files(tmp_path / "two", dict.fromkeys(["normal/c.wav", "abnormal/d.wav"]))
    shutil.copy(one / "abnormal/b.wav", two / "normal/e.wav")
    one, two = stored(one), stored(two)
    assert repeated_records(two, one) == {"e": "b"}
    (one.folder / "hashes.json").unlink()
    assert repeated_records(one, two) == {"b": "e"}
