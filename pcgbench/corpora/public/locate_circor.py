"""Finding a copy of CirCor, unpacking it if it is zipped, and downloading it if there is none."""

import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from urllib.parse import quote

from tqdm import tqdm

from pcgbench.corpora.public.checksums import matches, read_checksums
from pcgbench.corpora.public.circor import CHECKSUMS_NAME, find_circor
from pcgbench.corpora.unzipped import UNPACKED_PREFIX, unzipped
from pcgbench.errors import PcgError
from pcgbench.inputs.fetch import archives
from pcgbench.inputs.fetch.download import DownloadError, download
from pcgbench.inputs.text import some
from pcgbench.storage.files import atomic_folder

# Ten thousand small files: the wait for each answer costs more than the bytes do.
_CONNECTIONS = 16


def locate_circor(given: Path | None, *, raw_dir: Path, files_url: str | None, zip_url: str | None) -> Path:
    """A folder for `list_circor`: from `given`, or else from `raw_dir`, or else from either address."""
    if given is not None:
        zips = _zips(given) if given.is_dir() and not find_circor(given) else []
        return unzipped(zips[0] if zips else given, raw_dir)
    folders = [
        p for p in sorted(raw_dir.glob("[!.]*")) if p.is_dir() and not p.name.startswith(UNPACKED_PREFIX)
    ]
    if found := next(filter(find_circor, folders), None):
        return found
    if zips := _zips(raw_dir):
        return unzipped(zips[0], raw_dir)
    folder, faults = raw_dir / "circor", []
    if folder.is_dir() and any(folder.iterdir()):
        raise PcgError(
            f"{folder}: holds something other than CirCor. Move it away, so that CirCor can go there."
        )
    for fetch, url in ((_fetch_files, files_url), (_fetch_zip, zip_url)):
        try:
            if url:
                fetch(url, folder)
                shutil.rmtree(_arriving(folder), ignore_errors=True)
                return folder
        except DownloadError as error:
            faults.append(str(error))
    advice = (
        "To use a copy of CirCor instead (its folder or its zip), run `make external CIRCOR=path`, "
        f"set PCGBENCH_CIRCOR=path, or put it in {raw_dir}."
    )
    raise PcgError("\n".join([*faults, advice]))


def _zips(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.glob("[!.]*.zip")) if "circor" in path.name.lower()]


def _arriving(folder: Path) -> Path:
    """Kept when a download fails, so that the next run resumes."""
    return folder.with_name(f".{folder.name}.download")


def _fetch_files(url: str, folder: Path) -> None:
    url, arriving = url.rstrip("/"), _arriving(folder) / "files"
    listed = arriving / CHECKSUMS_NAME
    download(f"{url}/{CHECKSUMS_NAME}", listed, is_whole=lambda path: bool(read_checksums(path)), quiet=True)
    checksums = read_checksums(listed)
    if unsafe := [name for name in checksums if archives.leads_outside(name)]:
        raise DownloadError(f"{url}/{CHECKSUMS_NAME}: refused, because {unsafe[0]!r} would land outside.")

    def fetch(name: str) -> None:
        path, is_whole = arriving / name, partial(matches, checksum=checksums[name])
        if not (path.is_file() and is_whole(path)):
            download(f"{url}/{quote(name)}", path, is_whole=is_whole, quiet=True)

    pool = ThreadPoolExecutor(_CONNECTIONS)
    try:
        interval_s = 0.2 if sys.stderr.isatty() else 15
        list(tqdm(pool.map(fetch, checksums), "CirCor", len(checksums), unit="file", mininterval=interval_s))
    finally:
        pool.shutdown(cancel_futures=True)
    arriving.replace(folder)


def _fetch_zip(url: str, folder: Path) -> None:
    archive = _arriving(folder) / "circor.zip"
    if not archive.is_file():
        download(url, archive, is_whole=archives.is_whole)
    with atomic_folder(folder) as unpacked:
        archives.unpack(archive, unpacked)
        listed = next(unpacked.rglob(CHECKSUMS_NAME), unpacked / CHECKSUMS_NAME)
        sums = {listed.parent / name: checksum for name, checksum in read_checksums(listed).items()}
        wrong = [
            path.name for path, checksum in sums.items() if not (path.is_file() and matches(path, checksum))
        ]
        if wrong or not sums:
            archive.unlink()
            fault = f"does not match {some(wrong)}" if wrong else "is missing"
            raise DownloadError(f"{url}: its {CHECKSUMS_NAME} {fault}.")
