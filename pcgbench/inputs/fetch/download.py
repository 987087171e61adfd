"""Downloading one file, with progress, retries and resumption."""

import http.client
import re
import ssl
import sys
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Sequence
from pathlib import Path
from urllib.parse import urlsplit

from tqdm import tqdm

from pcgbench.errors import PcgError
from pcgbench.inputs.fetch.connections import Unreachable, open_url
from pcgbench.storage.files import write_error, write_text

MAX_BYTES = 4 << 30
# To find a server and connect to it. Once connected, it may stay silent _PATIENCE times as long.
TIMEOUT_S = 8.0
_PATIENCE = 6
# The pauses after consecutive attempts that brought nothing new.
RETRY_WAITS_S = (0.5, 1.0, 2.0, 4.0, 8.0)

_PASSING_STATUSES = {408, 416, 425, 429, 500, 502, 503, 504}
# The servers that have answered this process, whose later silence is an outage and worth waiting out.
_answered: set[str] = set()


class DownloadError(PcgError):
    """The network or the server is at fault, not the disk."""


class _Interrupted(Exception):
    """An attempt failed, and another may succeed."""


class _NoAnswer(_Interrupted):
    """A server that has never answered is given only `retries` more attempts."""

    def __init__(self, cause: str, retries: int) -> None:
        super().__init__(cause)
        self.retries = retries


def download_first(
    urls: Sequence[str],
    path: Path,
    *,
    is_whole: Callable[[Path], bool] = lambda path: True,
    quiet: bool = False,
) -> None:
    """`download` from the first address that works. The error names each address with its fault."""
    faults: list[str] = []
    for url in urls:
        if faults and not quiet:
            tqdm.write(f"{faults[-1]} Trying {url}", file=sys.stderr)
        try:
            return download(url, path, is_whole=is_whole, quiet=quiet)
        except DownloadError as error:
            faults.append(str(error))
    raise DownloadError("\n".join(faults) or f"{path}: there is no address to download it from.")


def download(
    url: str, path: Path, *, is_whole: Callable[[Path], bool] = lambda path: True, quiet: bool = False
) -> None:
    """Fetch `url` to `path`, which appears only when all has arrived and `is_whole` accepts it.

    Until then the bytes stay under a hidden name, from which a later call resumes. A server that is slow or
    drops the connection is tried again; with no network this fails within seconds. `quiet` prints nothing.
    """
    if not re.match("https?://", url):
        raise DownloadError(f"{url!r} is not an http or https address.")
    partial = path.with_name(f".{path.name}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # A resumed file may have been joined from two versions, so a bad one earns a fresh start.
        for _ in range(2):
            _with_retries(url, partial, quiet)
            _version_file(partial).unlink(missing_ok=True)
            if is_whole(partial):
                partial.replace(path)
                return
            partial.unlink()
    except OSError as error:
        raise write_error(path, error) from error
    raise DownloadError(f"{url}: what arrived is damaged or another file, such as a proxy's login page.")


def _with_retries(url: str, partial: Path, quiet: bool) -> None:
    failures, furthest = 0, _size(partial)
    while True:
        try:
            return _attempt(url, partial, quiet)
        except _Interrupted as error:
            if isinstance(error, _NoAnswer) and _server(url) not in _answered and failures >= error.retries:
                raise DownloadError(f"{url}: cannot be reached ({error}).") from error
            if _size(partial) > furthest:
                failures, furthest = 0, _size(partial)
            if failures == len(RETRY_WAITS_S):
                raise DownloadError(
                    f"{url}: the download keeps failing ({error}). Run again to resume it."
                ) from error
            if not quiet:
                tqdm.write(f"{url}: {error}; trying again.", file=sys.stderr)
            time.sleep(RETRY_WAITS_S[failures])
            failures += 1


def _attempt(url: str, partial: Path, quiet: bool) -> None:
    version_file, start = _version_file(partial), _size(partial)
    headers = {"User-Agent": "pcgbench"}
    if start:
        headers["Range"] = f"bytes={start}-"
        if version_file.exists() and (version := version_file.read_text("utf-8")):
            headers["If-Range"] = version
    try:
        response = _open(url, headers)
    except urllib.error.HTTPError as error:
        error.close()
        answer = f"the server answered {error.code} {error.reason}"
        if error.code not in _PASSING_STATUSES:
            raise DownloadError(f"{url}: {answer}.") from error
        if error.code == 416:
            if error.headers.get("Content-Range") == f"bytes */{start}":
                return
            partial.unlink(missing_ok=True)
        raise _Interrupted(answer) from error
    with response:
        if response.status == 206:
            span = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", response.headers.get("Content-Range", ""))
            if not span or int(span[1]) != start:
                partial.unlink(missing_ok=True)
                raise _Interrupted("the server sent the wrong part")
            total: int | None = int(span[2])
        else:
            start, total = 0, response.length
            partial.unlink(missing_ok=True)
            write_text(version_file, response.headers["ETag"] or response.headers["Last-Modified"] or "")
        _receive(url, response, partial, start, total, quiet)


def _open(url: str, headers: dict[str, str]) -> http.client.HTTPResponse:
    try:
        request = urllib.request.Request(url, headers=headers)
        response = open_url(request, connect_s=TIMEOUT_S, silence_s=_PATIENCE * TIMEOUT_S)
    except urllib.error.HTTPError:
        _answered.add(_server(url))
        raise
    except Unreachable as error:
        raise _NoAnswer(str(error), retries=0 if error.timed_out else 1) from error
    except (ValueError, http.client.InvalidURL) as error:
        raise DownloadError(f"{url}: not a usable address ({error}).") from error
    except (OSError, http.client.HTTPException) as error:
        cause = error.reason if isinstance(error, urllib.error.URLError) else error
        if isinstance(cause, ssl.SSLCertVerificationError):
            raise DownloadError(
                f"{url}: its certificate is not trusted ({cause.verify_message}). Check the computer's date; "
                "behind a proxy that opens HTTPS, set SSL_CERT_FILE to the proxy's certificate."
            ) from error
        if isinstance(cause, TimeoutError):
            raise _NoAnswer(f"no answer in {_PATIENCE * TIMEOUT_S:g} s", retries=1) from error
        raise _Interrupted(f"the connection broke: {cause}") from error
    _answered.add(_server(url))
    return response


def _receive(
    url: str, response: http.client.HTTPResponse, partial: Path, size: int, total: int | None, quiet: bool
) -> None:
    bar = tqdm(
        desc=url.rpartition("/")[2],
        total=total,
        initial=size,
        unit="B",
        unit_scale=True,
        mininterval=0.2 if sys.stderr.isatty() else 15,
        disable=quiet,
    )
    with bar, partial.open("ab") as file:
        while block := _next_block(response):
            size += len(block)
            if max(size, total or 0) > MAX_BYTES:
                raise DownloadError(f"{url}: larger than the limit of {MAX_BYTES >> 30} GB.")
            file.write(block)
            bar.update(len(block))
    if total is not None and size < total:
        raise _Interrupted(f"the connection closed after {size} of {total} bytes")


def _next_block(response: http.client.HTTPResponse) -> bytes:
    try:
        return response.read1(1 << 18)
    except (OSError, http.client.HTTPException) as error:
        raise _Interrupted(f"the connection broke: {error}") from error


def _server(url: str) -> str:
    return urlsplit(url).netloc


def _version_file(partial: Path) -> Path:
    return partial.with_suffix(".version")


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0
