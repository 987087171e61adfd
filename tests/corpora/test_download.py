import shutil
import socket
import ssl
import subprocess

import pytest

from pcgbench.inputs.fetch import download
from pcgbench.inputs.fetch.download import DownloadError

BODY = bytes(range(250)) * 2


@pytest.fixture
def fetch(server, tmp_path):
    server.files = {"x": BODY}

    def fetch(*faults, url=server.url):
        server.faults = list(faults)
        path = tmp_path / "to/x"
        download.download(f"{url}/x", path, is_whole=lambda got: got.read_bytes() == server.files["x"])
        assert list(path.parent.iterdir()) == [path]
        return [int(span[6:-1]) if span else 0 for span in server.ranges]

    return fetch


@pytest.mark.parametrize(
    ("style", "faults", "starts"),
    [
        ((), [], [0]),
        ((), ["drop", 503, "moved"], [0, 0, 0, 0]),
        ((), [503, "cut", "cut", "cut"], [0, 0, 100, 200, 300]),
        ((), ["cut", "no ranges"], [0, 100]),
        ((), ["cut", 416], [0, 100, 0]),
        ((), ["login page"], [0, 0]),
        (("weak",), ["cut"] * 4, [0, 100, 200, 300, 400]),
        (("weak", "dated"), ["cut"] * 4, [0, 100, 200, 300, 400]),
        (("*",), ["cut", "cut"], [0, 100, 200, 500]),
        (("pieces",), ["cut"], [0, 100, 250, 400]),
        (("*", "pieces"), ["cut"], [0, 100, 250, 400, 500]),
    ],
)
def test_a_download_goes_on_from_where_it_broke(fetch, server, style, faults, starts):
    server.style = style
    assert fetch(*faults) == starts


@pytest.mark.parametrize("changed", [False, True])
def test_the_next_run_resumes_unless_the_file_has_changed(fetch, server, tmp_path, changed):
    with pytest.raises(DownloadError, match=r"answered 503.*resume"):
        fetch("cut", *[503] * 6)
    assert not (tmp_path / "to/x").exists()
    server.files["x"], server.ranges = BODY[::-1] if changed else BODY, []
    assert fetch() == [100]


def test_a_download_that_gets_no_further_is_given_up(fetch, server, monkeypatch):
    monkeypatch.setattr(download, "_receive", lambda *arguments: False)
    with pytest.raises(DownloadError, match="keeps breaking"):
        fetch()


def test_a_file_beyond_the_limit_is_refused(fetch, monkeypatch):
    monkeypatch.setattr(download, "MAX_BYTES", 499)
    with pytest.raises(DownloadError, match="larger than the limit"):
        fetch()


@pytest.mark.parametrize(("listening", "cause"), [(False, "refused"), (True, "timed out")])
def test_a_server_that_refuses_or_never_answers_is_given_up(fetch, monkeypatch, listening, cause):
    monkeypatch.setattr(download, "TIMEOUTS_S", (1, 0.05))
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if listening:
            mute.listen()
        with pytest.raises(DownloadError, match=f"cannot be reached .*{cause}"):
            fetch(url=f"http://127.0.0.1:{mute.getsockname()[1]}")


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
@pytest.mark.parametrize("trusted_by", ["REQUESTS_CA_BUNDLE", "SSL_CERT_FILE", None])
def test_the_roots_of_both_requests_and_the_system_are_trusted(
    fetch, server, tmp_path, monkeypatch, trusted_by
):
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert"
    names = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(f"{command} {names}".split(), cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "cert", tmp_path / "key")
    server.socket, url = tls.wrap_socket(server.socket, server_side=True), server.url.replace("http", "https")
    monkeypatch.setattr(download, "_system_roots", ssl.create_default_context)
    if trusted_by:
        monkeypatch.setenv(trusted_by, str(tmp_path / "cert"))
        assert fetch(url=url) == [0]
    else:
        with pytest.raises(DownloadError, match=r"not trusted.*SSL_CERT_FILE"):
            fetch(url=url)
