"""Downloading one file, with progress, resumption and a check of what arrived."""

import re
import ssl
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import requests
import urllib3
from requests.adapters import HTTPAdapter
from tqdm import tqdm

from pcgbench.errors import PcgError
from pcgbench.storage.files import write_error, write_text

MAX_BYTES = 4 << 30
CONNECTIONS = 16
# To connect, and then to stay silent.
TIMEOUTS_S = (8.0, 48.0)
# Few tries to connect, so that a computer without a network soon hears of it.
RETRY = urllib3.Retry(
    total=5,
    connect=2,
    read=2,
    other=1,
    backoff_factor=0.5,
    status_forcelist=(408, 425, 429, 500, 502, 503, 504),
    raise_on_status=False,
    respect_retry_after_header=False,
)
_MOST_STALLS = 5


class DownloadError(PcgError):
    """The network or the server is at fault, not the disk."""


class _Adapter(HTTPAdapter):
    """Trusts the system's roots, where a proxy's would be, beside those that requests brings."""

    def build_connection_pool_key_attributes(self, *arguments: Any, **options: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*arguments, **options)
        return host, {**pool, "ssl_context": _system_roots()}


_system_roots = cache(ssl.create_default_context)


@cache
def _session() -> requests.Session:
    session = requests.Session()
    # Ranges count the bytes of the file itself only if it is not compressed on the way.
    session.headers.update({"User-Agent": "pcgbench", "Accept-Encoding": "identity"})
    for scheme in ("http://", "https://"):
        session.mount(scheme, _Adapter(pool_maxsize=CONNECTIONS, max_retries=RETRY))
    return session


def download(url: str, path: Path, *, is_whole: Callable[[Path], bool], quiet: bool = False) -> None:
    """Fetch `url` to `path`, which appears only when all has arrived and `is_whole` accepts it.

    Until then the bytes stay under a hidden name, from which a later call resumes. `quiet` prints nothing.
    """
    partial, version = (path.with_name(f".{path.name}.{suffix}") for suffix in ("partial", "version"))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # A resumed file may have been joined from two versions, so a bad one earns a fresh start.
        for _ in range(2):
            furthest, stalls = _size(partial), 0
            while not _resume(url, partial, version, quiet):
                stalls = 0 if _size(partial) > furthest else stalls + 1
                furthest = max(furthest, _size(partial))
                if stalls == _MOST_STALLS:
                    raise DownloadError(f"{url}: the connection keeps breaking. Run again to resume.")
            version.unlink(missing_ok=True)
            if is_whole(partial):
                partial.replace(path)
                return
            partial.unlink()
    except requests.RequestException as error:
        raise DownloadError(f"{url}: {_fault(error)}{' Run again to resume.' * partial.exists()}") from error
    except OSError as error:
        raise write_error(path, error) from error
    raise DownloadError(f"{url}: what arrived is damaged or another file, such as a proxy's login page.")


def _resume(url: str, partial: Path, version: Path, quiet: bool) -> bool:
    """Ask for what `partial` lacks. Whether it is now known to lack nothing."""
    start = _size(partial)
    headers = {"Range": f"bytes={start}-"} if start else {}
    if start and _size(version):
        headers["If-Range"] = version.read_text("utf-8")
    with _session().get(url, headers=headers, stream=True, timeout=TIMEOUTS_S) as response:
        if response.status_code == 416 and start:  # Nothing follows what is here.
            return True
        response.raise_for_status()
        if response.status_code != 206:
            partial.unlink(missing_ok=True)
            # A weak ETag never matches in If-Range, so the server would start afresh each time.
            tags = (response.headers.get(name, "") for name in ("ETag", "Last-Modified"))
            write_text(version, next((tag for tag in tags if tag and not tag.startswith("W/")), ""))
            return _receive(response, partial, response.raw.length_remaining, quiet)
        span = re.fullmatch(r"bytes (\d+)-\d+/(?:(\d+)|\*)", response.headers.get("Content-Range", ""))
        if not span or int(span[1]) != start:
            partial.unlink(missing_ok=True)
            return False
        # Where the server does not state the size, only asking for more tells whether that was all.
        total = int(span[2]) if span[2] else None
        return _receive(response, partial, total, quiet) and _size(partial) == total


def _receive(response: requests.Response, partial: Path, total: int | None, quiet: bool) -> bool:
    """Append the body to `partial`. Whether the connection held."""
    bar = tqdm(
        desc=response.url.rpartition("/")[2],
        total=total,
        initial=_size(partial),
        unit="B",
        unit_scale=True,
        mininterval=0.2 if sys.stderr.isatty() else 15,
        disable=quiet,
    )
    with bar, partial.open("ab") as file:
        try:
            # iter_content would lose the bytes that came just before a break.
            while block := response.raw.read1(1 << 18):
                if max(file.tell() + len(block), total or 0) > MAX_BYTES:
                    raise DownloadError(f"{response.url}: larger than the limit of {MAX_BYTES >> 30} GB.")
                bar.update(file.write(block))
        except urllib3.exceptions.HTTPError:
            return False
    return True


def _fault(error: requests.RequestException) -> str:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the server answered {error.response.status_code} {error.response.reason}."
    cause: BaseException = error
    while deeper := cause.__cause__ or cause.__context__:
        cause = deeper
    if isinstance(cause, ssl.SSLCertVerificationError):
        return (
            f"its certificate is not trusted ({cause.verify_message}). Check the computer's date; "
            "behind a proxy that opens HTTPS, set SSL_CERT_FILE to the proxy's certificate."
        )
    return f"cannot be reached ({cause})."


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0
