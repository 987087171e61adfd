"""Downloading a corpus as PhysioNet publishes it: as a zip, or file by file with their checksums."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from urllib.parse import quote

from pcgbench.corpora.public.checksums import CHECKSUMS_NAME, matches, read_checksums
from pcgbench.errors import PcgError
from pcgbench.inputs.fetch import archives
from pcgbench.inputs.fetch.download import CONNECTIONS, DownloadError, download
from pcgbench.parallel import progress


def fetch_zip(url: str, archive: Path) -> Path:
    download(url, archive, is_whole=archives.is_whole)
    return archive


def fetch_files(url: str, folder: Path) -> Path:
    """All that the checksums at `url` list. `folder` appears when it is whole, and a later call resumes."""
    if folder.is_dir() and any(folder.iterdir()):
        raise PcgError(f"{folder}: holds something else. Move it away, so that the download can go there.")
    url, arriving = url.rstrip("/"), folder.with_name(f".{folder.name}.download")
    listed = arriving / CHECKSUMS_NAME
    download(f"{url}/{CHECKSUMS_NAME}", listed, is_whole=lambda path: bool(read_checksums(path)), quiet=True)
    checksums = read_checksums(listed)
    if unsafe := [name for name in checksums if archives.leads_outside(name)]:
        raise DownloadError(f"{url}/{CHECKSUMS_NAME}: refused, because {unsafe[0]!r} would land outside.")

    def fetch(name: str) -> None:
        path, is_whole = arriving / name, partial(matches, checksum=checksums[name])
        if not (path.is_file() and is_whole(path)):
            download(f"{url}/{quote(name)}", path, is_whole=is_whole, quiet=True)

    # Thousands of small files: the wait for each answer costs more than the bytes do.
    pool = ThreadPoolExecutor(CONNECTIONS)
    try:
        list(progress(pool.map(fetch, checksums), folder.name, len(checksums)))
    finally:
        pool.shutdown(cancel_futures=True)
    return arriving.replace(folder)
