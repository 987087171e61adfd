"""Telling from its first bytes what a file is: a recording, or something mistaken for one."""

import re

HEAD_BYTES = 4096

_RECORDING = re.compile(
    rb"(RIFF|RIFX|RF64)....(WAVE|AVI )|FORM....AIF|OggS|fLaC|caff|riff\x2e\x91|\.snd|#!AMR"
    rb"|ID3[\x02-\x04]|\x1a\x45\xdf\xa3"
    rb"|....ftyp(?!hei|avi|mif|crx)|\x30\x26\xb2\x75|\xff[\xf1\xf9\xfb\xf3]|(G.{187}){8}",
    re.DOTALL,
)
_PYTHON = "pass the samples to pcgbench.predict(samples, rate_hz=...) in Python"
LATER_PIECE = "a later piece of a stream. Join all its pieces, in order"
HEADERLESS = (
    "perhaps samples without a header (WFDB's is a .hea file of the same name). Convert them, as with "
    f"`ffmpeg -f s16le -ar RATE -i FILE out.wav`, or {_PYTHON}"
)
_OTHERS = {
    rb"MATLAB \d": f"a MATLAB file. Save the samples as WAV with audiowrite, or {_PYTHON}",
    rb"\x89HDF": f"an HDF5 or MATLAB file. Save the samples as WAV, or {_PYTHON}",
    rb"\x93NUMPY": f"a NumPy array, which states no sample rate. Save it as WAV, or {_PYTHON}",
    rb"0 {7}.{160}\d\d\.\d\d\.|\xffBIOSEMI": f"an EDF or BDF file. Export the PCG as WAV, or {_PYTHON}",
    rb".{128}DICM": "a DICOM file. Export its waveform as WAV",
    rb"PK\x03\x04.*(xl/|\.npy|Content_Types)": f"a workbook or NumPy archive. Save it as WAV, or {_PYTHON}",
    rb"PK\x03\x04|\x1f\x8b|7z\xbc|Rar!|.{257}ustar": "an archive. Unpack it, and give the recordings in it",
    rb"SQLite format 3\0.{52}AUDY": "an Audacity project. Export it from Audacity as WAV",
    rb".?#!SILK": "a SILK voice message. Have the recording sent as a file, or export it as WAV",
    rb"\x1f\x43\xb6\x75|....(moof|styp)": LATER_PIECE,
    rb"#EXTM3U|ffconcat|\[playlist\]": "a playlist. Give the recordings that it lists",
    rb"(?i)\s*<(!doctype html|html)": "a web page. Download the recording itself",
    rb"version https://git-lfs": "a Git LFS pointer. Fetch the recording with `git lfs pull`",
    rb"data:audio/|UklGR|GkXf": "a recording in Base64. Decode it to a file",
}


def is_recording(head: bytes) -> bool:
    return bool(_RECORDING.match(head))


def other_format(head: bytes) -> str | None:
    """What the file is and what to do with it, if it is a known kind of file that is not audio."""
    if is_recording(head):
        return None
    if known := next((text for start, text in _OTHERS.items() if re.match(start, head, re.DOTALL)), None):
        return known
    text = head.replace(b"\0", b"").removeprefix(b"\xff\xfe").removeprefix(b"\xfe\xff")
    if text and not re.search(rb"[\x01-\x08\x0e-\x19]", text) and len(re.findall(rb"\d[\s,;]", text)) > 20:
        return f"a text file of numbers. If they are samples, save them as WAV, or {_PYTHON}"
    return None
