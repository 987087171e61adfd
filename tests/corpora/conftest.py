import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import soundfile
from scipy.io import savemat

from pcgbench.inputs.fetch import download


@pytest.fixture
def make_files():
    """Write text files by name; a number stands for that many seconds of noise, and None for three."""

    def make(folder, files):
        for name, content in files.items():
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if content is None or isinstance(content, int):
                rng = np.random.default_rng(list(name.encode()))
                soundfile.write(path, rng.normal(0, 0.1, 2000 * (content or 3)), 2000)
            else:
                path.write_bytes(content.encode() if isinstance(content, str) else content)
        return folder

    return make


@pytest.fixture
def miniature(tmp_path, make_files):
    """The layout of the 2016 corpus with two recordings a database, and a withdrawn one."""
    root = tmp_path / "copy"
    appendix = "Challenge record name,Original record name,Subject ID,# Raw record\n"
    onsets = [[1, "diastole"], [401, "S1"], [1201, "S2"], [601, "systole"], [2001, "(N"], [4001, "N)"]]
    cells = np.array([*onsets, [4101, "S1"]], dtype=object)
    for name in "abcdef":
        one, two, folder = f"{name}0001", f"{name}0002", f"training-{name}"
        appendix += f"{one},C4S1,7,3\n{two},C4S2,8,3\n"
        files = {f"{folder}/{one}.wav": None, f"{folder}/{two}.wav": None}
        files[f"{folder}/REFERENCE.csv"] = f"{one},1\n{two},-1\n" + "e0003,-1\n" * (name == "e")
        files[f"annotations/updated/{folder}/REFERENCE_withSQI.csv"] = f"{one},1,1\n{two},-1,0\n"
        make_files(root, files)
        digest = hashlib.sha256((root / folder / f"{one}.wav").read_bytes()).hexdigest()
        (root / folder / "SHA256SUMS").write_text(f"{digest}  {one}.wav\n")
        for source, suffix in (("hand_corrected", ""), ("springer_alg", "0")):
            (states := root / "annotations" / source / folder).mkdir(parents=True)
            for record in (one, two):
                savemat(states / f"{record}_StateAns{suffix}.mat", {f"state_ans{suffix}": cells})
    extras = {
        "training-e/e0003.wav": None,
        "validation/a0001.wav": None,
        "validation/REFERENCE.csv": "a0001,1",
    }
    return make_files(root, {"annotations/Online Appendix_training set.csv": appendix, **extras})


class Handler(BaseHTTPRequestHandler):
    """Serves `server.files`. Each request first takes a fault from `server.faults`, if one is left.

    If-Range is compared as RFC 9110 says: a weak ETag never matches. `server.style` holds lasting quirks.
    """

    def do_GET(self):
        server = self.server
        fault = server.faults.pop(0) if server.faults else None
        server.ranges.append(self.headers["Range"])
        data = server.files.get(self.path.lstrip("/"))
        if fault == "drop":
            return None
        if data is None or isinstance(fault, int):
            return self.send_error(fault or 404)
        if fault == "login page":
            data = b"<html>Please log in</html>"
        tag = f'"{hashlib.sha256(data).hexdigest()}"'
        date = "Mon, 25 Jul 2016 00:00:00 GMT"
        unchanged = self.headers["If-Range"] in (None, date, "weak" not in server.style and tag)
        resumed = self.headers["Range"] and unchanged and fault != "no ranges"
        start = int(self.headers["Range"][6:-1]) if resumed else 0
        end = min(len(data), start + 150) if resumed and "pieces" in server.style else len(data)
        if start >= len(data):
            return self.send_error(416)
        self.send_response(302 if fault == "moved" else 206 if resumed else 200)
        if resumed:
            self.send_header(
                "Content-Range", f"bytes {start}-{end - 1}/{'*' if '*' in server.style else len(data)}"
            )
        if "dated" in server.style:
            self.send_header("Last-Modified", date)
        self.send_header("Location", self.path)
        self.send_header("Content-Length", str(end - start))
        self.send_header("ETag", f"W/{tag}" if "weak" in server.style else tag)
        self.end_headers()
        return self.wfile.write(data[start : start + 100 if fault == "cut" else end])

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "RETRY", download.RETRY.new(backoff_factor=0))
    monkeypatch.setattr(download, "_session", download._session.__wrapped__)
    for variable in ("PCGBENCH_DATA", "PCGBENCH_CIRCOR"):
        monkeypatch.delenv(variable, raising=False)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.faults, server.ranges, server.style = {}, [], [], ()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
