import shutil
import socket
import ssl
import subprocess
import threading
import time
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from pcgbench.inputs.fetch import connections, download
from pcgbench.inputs.fetch.download import DownloadError, download_first

BODY = b"heart" * 100


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        fault = self.server.faults.pop(0) if self.server.faults else None
        if fault == "drop":
            return
        if isinstance(fault, int):
            return self.send_error(fault)
        if fault == "slow":
            time.sleep(1.5 * download.TIMEOUT_S)
        body = b"log in" if fault == "login page" else BODY
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def serve(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(download, "RETRY_WAITS_S", (0, 0, 0))
    monkeypatch.setattr(download, "_answered", set())

    def start(*faults, tls=None):
        server = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        server.faults, server.requests = list(faults), 0
        server.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}/x"
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        stack.callback(server.shutdown)
        return server

    with ExitStack() as stack:
        yield start


@pytest.fixture
def look_ups(monkeypatch):
    """Each look-up first takes a fault from `faults`, if one is left."""
    real = socket.getaddrinfo

    def look_up(*arguments):
        look_up.count += 1
        if look_up.faults:
            if isinstance(fault := look_up.faults.pop(0), threading.Event):
                fault.wait()
            raise socket.gaierror(socket.EAI_AGAIN, "Temporary failure in name resolution")
        return real(*arguments)

    look_up.count, look_up.faults = 0, []
    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    return look_up


@pytest.mark.parametrize(("faults", "requests"), [(["slow"], 1), (["drop"], 2), (["drop", 503, "drop"], 4)])
def test_a_slow_or_dropped_first_answer_is_survived(serve, tmp_path, monkeypatch, faults, requests):
    monkeypatch.setattr(download, "TIMEOUT_S", 0.5)
    server = serve(*faults)
    download_first([server.url], tmp_path / "x")
    assert ((tmp_path / "x").read_bytes(), server.requests) == (BODY, requests)


@pytest.mark.parametrize("faults", [[403], ["drop"] * 4, ["login page"] * 2])
def test_the_next_address_is_tried_and_none_after_it(serve, tmp_path, faults):
    servers = serve(*faults), serve(), serve()
    download_first([s.url for s in servers], tmp_path / "x", is_whole=lambda path: path.read_bytes() == BODY)
    assert [server.requests for server in servers] == [len(faults), 1, 0]
    assert list(tmp_path.iterdir()) == [tmp_path / "x"]


def test_quiet_prints_nothing_and_the_error_names_every_address(serve, tmp_path, capsys):
    download_first([serve(404).url, serve("drop").url], tmp_path / "x", quiet=True)
    assert capsys.readouterr() == ("", "")
    one, two = serve(404), serve(403)
    with pytest.raises(DownloadError, match=f"{one.url}.* 404 .*\n{two.url}.* 403 "):
        download_first([one.url, two.url], tmp_path / "y")


def test_no_network_is_given_up_at_once_but_an_outage_is_waited_out(serve, look_ups, tmp_path):
    server = serve()
    look_ups.count, look_ups.faults = 0, ["fail"] * 3
    with pytest.raises(DownloadError, match=r"cannot be reached .*name resolution"):
        download_first([server.url], tmp_path / "x")
    assert look_ups.count == 2
    download_first([server.url], tmp_path / "x")
    look_ups.faults = ["fail"] * 3
    download_first([server.url], tmp_path / "y")
    assert (tmp_path / "y").read_bytes() == BODY


def test_a_look_up_that_hangs_is_not_waited_for(serve, look_ups, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "TIMEOUT_S", 0.05)
    server = serve()
    look_ups.faults = [hang := threading.Event()]
    with pytest.raises(DownloadError, match=r"cannot be reached \(timed out\)"):
        download_first([server.url], tmp_path / "x")
    hang.set()
    assert server.requests == 0


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
@pytest.mark.parametrize("trusted_by", ["certifi", "system", None])
def test_the_roots_of_both_certifi_and_the_system_are_trusted(serve, tmp_path, monkeypatch, trusted_by):
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert"
    names = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(f"{command} {names}".split(), cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "cert", tmp_path / "key")
    monkeypatch.setattr(connections, "trusted_roots", connections.trusted_roots.__wrapped__)
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / ("cert" if trusted_by == "system" else "none")))
    if trusted_by == "certifi":
        monkeypatch.setattr("certifi.where", lambda: str(tmp_path / "cert"))
    if trusted_by:
        download_first([serve(tls=tls).url], tmp_path / "x")
        assert (tmp_path / "x").read_bytes() == BODY
    else:
        with pytest.raises(DownloadError, match=r"not trusted.*SSL_CERT_FILE"):
            download_first([serve(tls=tls).url], tmp_path / "x")
