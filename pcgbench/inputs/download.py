"""Downloading one file, with progress, retries and resumption."""

import http.client
import re
import sys
import threading
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path

from tqdm import tqdm

from pcgbench.errors import PcgError
from pcgbench.storage.files import write_error, write_text

MAX_BYTES = 4 << 30
TIMEOUT_S = 8.0
# The pauses after consecutive attempts that brought nothing new.
RETRY_WAITS_S = (0.5, 1.0, 2.0, 4.0, 8.0)

_PASSING_STATUSES = {408, 416, 425, 429, 500, 502, 503, 504}


class DownloadError(PcgError):
    """The network or the server is at fault, not the disk."""


class _Interrupted(Exception):
    """An attempt failed, and another may succeed."""


class _Unreachable(_Interrupted):
    """No answer came at all."""


def download(url: str, path: Path, *, is_whole: Callable[[Path], bool] = lambda path: True) -> None:
    """Fetch `url` to `path`, which appears only when all has arrived and `is_whole` accepts it.

    Until then the bytes stay under a hidden name, from which a later call resumes. A server that never
    answers is given up after one attempt.
    """
    if not re.match("https?://", url):
        raise DownloadError(f"{url!r} is not an http or https address.")
    partial = path.with_name(f".{path.name}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # A resumed file may have been joined from two versions, so a bad one earns a fresh start.
        for _ in range(2):
            _with_retries(url, partial)
            _version_file(partial).unlink(missing_ok=True)
            if is_whole(partial):
                partial.replace(path)
                return
            partial.unlink()
    except OSError as error:
        raise write_error(path, error) from error
    raise DownloadError(f"{url}: what arrived is damaged or another file, such as a proxy's login page.")


def _with_retries(url: str, partial: Path) -> None:
    answered, failures, furthest = False, 0, _size(partial)
    while True:
        try:
            return _attempt(url, partial)
        except _Interrupted as error:
            answered = answered or not isinstance(error, _Unreachable)
            if not answered:
                raise DownloadError(f"{url}: cannot be reached ({error}).") from error
            if _size(partial) > furthest:
                failures, furthest = 0, _size(partial)
            if failures == len(RETRY_WAITS_S):
                raise DownloadError(
                    f"{url}: the download keeps failing ({error}). Run again to resume it."
                ) from error
            tqdm.write(f"{url}: {error}; trying again.", file=sys.stderr)
            time.sleep(RETRY_WAITS_S[failures])
            failures += 1


def _attempt(url: str, partial: Path) -> None:
    version_file, start = _version_file(partial), _size(partial)
    headers = {"User-Agent": "pcgbench"}
    if start:
        headers["Range"] = f"bytes={start}-"
        if version_file.exists() and (version := version_file.read_text("utf-8")):
            headers["If-Range"] = version
    try:
        response = _open(urllib.request.Request(url, headers=headers))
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
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise _Unreachable(str(getattr(error, "reason", error)) or "timed out") from error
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
        _receive(url, response, partial, start, total)


def _open(request: urllib.request.Request) -> http.client.HTTPResponse:
    """`urlopen` under a deadline that also covers the name look-up, which ignores socket timeouts."""
    result: Future[http.client.HTTPResponse] = Future()

    def run() -> None:
        try:
            result.set_result(urllib.request.build_opener().open(request, timeout=4 * TIMEOUT_S))
        except Exception as error:
            result.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return result.result(TIMEOUT_S)


def _receive(
    url: str, response: http.client.HTTPResponse, partial: Path, size: int, total: int | None
) -> None:
    interval_s = 0.2 if sys.stderr.isatty() else 15
    name = url.rpartition("/")[2]
    with (
        partial.open("ab") as file,
        tqdm(desc=name, total=total, initial=size, unit="B", unit_scale=True, mininterval=interval_s) as bar,
    ):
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


def _version_file(partial: Path) -> Path:
    return partial.with_suffix(".version")


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0
