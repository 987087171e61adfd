"""Opening an address with two time limits, which tells a missing network from a slow server."""

import http.client
import ssl
import threading
import urllib.request
from concurrent.futures import Future
from functools import cache

import certifi


class Unreachable(Exception):
    """No connection was made."""

    def __init__(self, cause: OSError) -> None:
        super().__init__(str(cause) or "timed out")
        self.timed_out = isinstance(cause, TimeoutError)


def open_url(
    request: urllib.request.Request, *, connect_s: float, silence_s: float
) -> http.client.HTTPResponse:
    """`urlopen`, which must connect within `connect_s` and then waits `silence_s` for each byte."""

    class Plain(http.client.HTTPConnection):
        def connect(self) -> None:
            # In a thread, as the name look-up ignores socket timeouts.
            connected: Future[None] = Future()

            def run() -> None:
                try:
                    http.client.HTTPConnection.connect(self)
                    connected.set_result(None)
                except Exception as error:
                    connected.set_exception(error)

            threading.Thread(target=run, daemon=True).start()
            try:
                connected.result(connect_s)
            except OSError as error:
                raise Unreachable(error) from error

    class Secure(http.client.HTTPSConnection, Plain):
        """Shakes hands after Plain has connected, and so under the longer limit."""

    class Handler(urllib.request.HTTPHandler, urllib.request.HTTPSHandler):
        def http_open(self, req: urllib.request.Request) -> http.client.HTTPResponse:
            return self.do_open(Plain, req)

        def https_open(self, req: urllib.request.Request) -> http.client.HTTPResponse:
            return self.do_open(Secure, req, context=trusted_roots())

    return urllib.request.build_opener(Handler(context=trusted_roots())).open(request, timeout=silence_s)


@cache
def trusted_roots() -> ssl.SSLContext:
    """The system's roots, where a proxy's would be, and certifi's, as python.org's macOS builds have none."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context
