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
    """Serves `server.files`. Each request first takes a fault from `server.faults`, if one is left."""

    def do_GET(self):
        server = self.server
        fault = server.faults.pop(0) if server.faults else None
        server.ranges.append(self.headers["Range"])
        data = server.files.get(self.path.lstrip("/"))
        if data is None or isinstance(fault, int):
            return self.send_error(fault or 404)
        if fault == "login page":
            data = b"<html>Please log in</html>"
        version = f'"{hashlib.sha256(data).hexdigest()}"'
        resumed = self.headers["Range"] and self.headers["If-Range"] == version and fault != "no ranges"
        start = int(self.headers["Range"][6:-1]) if resumed else 0
        self.send_response(206 if resumed else 200)
        if resumed:
            self.send_header("Content-Range", f"bytes {start}-{len(data) - 1}/{len(data)}")
        self.send_header("Content-Length", str(len(data) - start))
        self.send_header("ETag", version)
        self.end_headers()
        self.wfile.write(data[start : start + 100 if fault == "cut" else None])

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "RETRY_WAITS_S", (0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.faults, server.ranges = {}, [], []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
