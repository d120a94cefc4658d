"""A client for the Netzschleuder network catalogue, or for a mirror of it."""

import hashlib
import json
import os
import re
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote
from urllib.request import url2pathname

import platformdirs
import requests
from urllib3.exceptions import MaxRetryError, ReadTimeoutError
from urllib3.util import Retry

from fixmax.errors import DownloadError, InputError
from fixmax.io.raw import archive
from fixmax.io.raw.limits import check_bytes
from fixmax.notices import notify
from fixmax.resources import project_root
from fixmax.version import __version__

SITE = "https://networks.skewed.de"
CACHE_FORMAT = "v1"
CONNECT_SECONDS, READ_SECONDS = 3.0, 30.0
LONGEST_WAIT_SECONDS = 60
# Enough to outlast a hiccup, while a machine whose packets vanish still finds out in about ten seconds.
TRIES = 3
# Common file systems allow no more in one name.
_LONGEST_NAME_BYTES = 255
# A network's name is free text, less what separates paths or cannot be written down.
_SPEC = re.compile(r"ns:(\w[\w.+-]*)(?:/(?![. ])([^/\\\x00-\x1f\x7f\ud800-\udfff]+))?")
# The cache has always held the other characters as they are, so escaping one of those would orphan its files.
_ESCAPED = re.compile(r"[^\w.+,() -]")
_WINDOWS = os.name == "nt"
# Windows takes these names for devices, whatever the suffix, and drops a final dot.
_ESCAPED_ON_WINDOWS = re.compile(r"^(?=(?:con|prn|aux|nul|com\d|lpt\d) *(?:\.|$)).|\.$", re.IGNORECASE)
_ZIP_START = b"PK\x03\x04"
_ADVICE = "Try again later, or set FIXMAX_NETZSCHLEUDER to a mirror."


class Unreachable(DownloadError):
    """No file can be expected from this server now."""


class _Failed(DownloadError):
    """The server was reached and failed on this file, which says nothing about its others."""


class _NotFound(DownloadError):
    pass


class _BoundedRetry(Retry):
    def get_retry_after(self, response: Any) -> float | None:
        seconds = super().get_retry_after(response)
        if seconds and seconds > LONGEST_WAIT_SECONDS:
            # 429 is about this client, whichever file it asks for.
            kind = Unreachable if response.status == 429 else _Failed
            raise kind(f"The server asks for a pause of {seconds:.0f} s. {_ADVICE}")
        return seconds


@dataclass(frozen=True)
class Entry:
    name: str
    net: str | None = None

    @classmethod
    def parse(cls, spec: str) -> "Entry":
        """``ns:ENTRY`` or ``ns:ENTRY/NET``."""
        match = _SPEC.fullmatch(spec)
        if not match:
            raise InputError(
                f"{spec!r} is not a Netzschleuder name. Write ns:ENTRY or ns:ENTRY/NET, as in ns:karate/78."
            )
        return cls(match[1], match[2])

    @property
    def zip_paths(self) -> list[str]:
        """An entry's only network is named after it, or, in older builds, "network"."""
        return [f"net/{self.name}/files/{net}.csv.zip" for net in ([self.net] if self.net else [self.name, "network"])]


class Client:
    """Reads FIXMAX_NETZSCHLEUDER, FIXMAX_OFFLINE and FIXMAX_CACHE, the last in preference to ``cache``."""

    def __init__(self, cache: Path | None = None) -> None:
        self.base = (os.environ.get("FIXMAX_NETZSCHLEUDER") or SITE).rstrip("/")
        self.offline = os.environ.get("FIXMAX_OFFLINE", "").lower() not in ("", "0", "false", "no")
        self.cache = (
            Path(os.environ.get("FIXMAX_CACHE") or cache or platformdirs.user_cache_dir("fixmax")) / CACHE_FORMAT
        )
        self.folder = None if re.match("https?://", self.base) else _mirror_folder(self.base)

    def fetch(self, entry: Entry) -> Path:
        """The entry's zip: bundled, in a mirror folder, cached, or downloaded now."""
        return self.local_zip(entry) or self._first_found(entry, lambda path: self._store(path, _check_zip))

    def probe(self, entry: Entry) -> None:
        """Raise the DownloadError that ``fetch`` is bound to raise, with the same patience but from the first bytes."""
        if not self.local_zip(entry):
            self._first_found(entry, lambda path: _check_start(self._get(path, first_bytes_only=True)))

    def is_directed(self, entry: Entry) -> bool | None:
        """What the entry's API record says, if it can be had."""
        try:
            analyses = self._record(entry).get("analyses")
        except DownloadError:
            return None
        if isinstance(analyses, dict) and "is_directed" not in analyses:
            analyses = analyses.get(entry.net or entry.name)
        stated = analyses.get("is_directed") if isinstance(analyses, dict) else None
        return stated if isinstance(stated, bool) else None

    def local_zip(self, entry: Entry) -> Path | None:
        bundled = project_root() / "data" / f"{entry.name}.csv.zip"
        if entry.net in (None, entry.name) and bundled.is_file():
            return bundled
        return next(filter(None, map(self._local, entry.zip_paths)), None)

    def _local(self, path: str) -> Path | None:
        name = _storable(path)
        # A mirror has the site's own names, unless its file system refuses them.
        places = [self.folder / path, self.folder / name] if self.folder else []
        # Path.is_file would raise on a name that is too long.
        mirrored = next(filter(os.path.isfile, places), None)
        return mirrored or (self.cache / name if _is_whole(self.cache / name) else None)

    def _first_found(self, entry: Entry, attempt: Callable[[str], Any]) -> Any:
        for path in entry.zip_paths:
            try:
                return attempt(path)
            except _NotFound:
                continue
        try:
            record = self._record(entry)
        except (_Failed, Unreachable) as error:
            raise _Failed(
                f"{self.base} has no {entry.zip_paths[0]} (404), and did not list the entry's networks. {error}"
            ) from None
        nets = record.get("nets") or []
        if record.get("restricted"):
            raise DownloadError(f"The entry {entry.name!r} is restricted. Get it from its owners, and give the file.")
        if len(nets) == 1 and entry.net is None and nets[0] not in (entry.name, "network"):
            only = Entry.parse(f"ns:{entry.name}/{nets[0]}")
            return self.local_zip(only) or self._first_found(only, attempt)
        if len(nets) > 1 and entry.net not in nets:
            raise DownloadError(
                f"The entry {entry.name!r} has the networks {', '.join(nets[:12])}. "
                f"Name one, as in ns:{entry.name}/{nets[0]}."
            )
        raise DownloadError(f"{self.base} has no {entry.zip_paths[0]} (404). Check the name in the catalogue.")

    def _record(self, entry: Entry) -> dict[str, Any]:
        path = f"api/net/{entry.name}"
        try:
            record = json.loads((self._local(path) or self._store(path, json.loads)).read_bytes())
        except (_Failed, Unreachable):
            raise
        except (DownloadError, ValueError):
            return {}
        return record if isinstance(record, dict) else {}

    def _store(self, path: str, check: Callable[[bytes], object]) -> Path:
        data = self._get(path)
        check(data)
        name = _storable(path)
        try:
            return _write_whole(self.cache / name, data)
        except OSError as error:
            fault = f"Cannot write {self.cache / name} ({error.strerror})"
        advice = "Set FIXMAX_CACHE to a writable folder."
        try:
            spare = _write_whole(Path(_spare_folder().name) / name, data)
        except OSError:
            raise DownloadError(f"{fault}, nor a temporary file. {advice}") from None
        notify(f"{fault}, so the download is not kept. {advice}")
        return spare

    def _get(self, path: str, first_bytes_only: bool = False) -> bytes:
        if self.folder:
            if not self.folder.is_dir():
                raise Unreachable(
                    f"FIXMAX_NETZSCHLEUDER is {self.base!r}, which is neither a folder nor a URL. Correct it."
                )
            raise _NotFound
        if self.offline:
            raise Unreachable(
                "It is not cached, and FIXMAX_OFFLINE is set. Unset that, or set FIXMAX_NETZSCHLEUDER to a folder."
            )
        url = f"{self.base}/{quote(path, safe='/+,()')}"
        for _ in range(TRIES):
            try:
                return _download(url, first_bytes_only)
            except requests.RequestException as error:
                # requests calls it a ConnectionError whether none was made, or one stalled or broke.
                cause, kind = next(iter(error.args), None), type(error).__name__
                if isinstance(cause, MaxRetryError):
                    if error.request and error.request.url != requests.Request("GET", url).prepare().url:
                        raise _Failed(
                            f"{url} redirects to a place that cannot be reached ({kind}). {_ADVICE}"
                        ) from None
                    raise Unreachable(f"No connection to {self.base} ({kind}). {_ADVICE}") from None
                if isinstance(cause, ReadTimeoutError):
                    fault = "timed out: the server was reached, but is too slow"
                elif isinstance(error, requests.ConnectionError | requests.exceptions.ChunkedEncodingError):
                    fault = "was truncated: the connection broke"
                else:
                    raise _Failed(f"The request for {url} failed ({kind}). {_ADVICE}") from None
        raise _Failed(f"After {TRIES} tries, the download of {url} {fault}. {_ADVICE}")


def _write_whole(target: Path, data: bytes) -> Path:
    """Written aside and renamed, so that neither a crash nor a second process sees half a file."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as aside:
        (Path(aside) / "part").write_bytes(data)
        return (Path(aside) / "part").replace(target)


def _is_whole(cached: Path) -> bool:
    """A file that was emptied or cut short is fetched again."""
    try:
        return zipfile.is_zipfile(cached) or isinstance(json.loads(cached.read_bytes()), dict)
    except (OSError, ValueError):
        return False


@cache
def _spare_folder() -> tempfile.TemporaryDirectory[str]:
    """Removed when the process ends."""
    return tempfile.TemporaryDirectory(prefix="fixmax-")


def _mirror_folder(place: str) -> Path:
    """A path is taken as it is, and a file URL is decoded."""
    url = re.fullmatch(r"file://(?:localhost(?=/))?(.*)", place, re.IGNORECASE)
    return Path(url2pathname(url[1]) if url else place).expanduser()


def _storable(path: str) -> str:
    """The site's path as one that this file system can hold. Different paths stay different."""

    def escape(match: re.Match[str]) -> str:
        return "".join(f"%{byte:02X}" for byte in match[0].encode())

    names = []
    for raw in path.split("/"):
        name = _ESCAPED.sub(escape, raw)
        if name != raw and len(name.encode()) > _LONGEST_NAME_BYTES:
            name = f"%%{hashlib.sha256(raw.encode()).hexdigest()}.csv.zip"
        names.append(_ESCAPED_ON_WINDOWS.sub(escape, name) if _WINDOWS else name)
    return "/".join(names)


def _download(url: str, first_bytes_only: bool) -> bytes:
    retry = _BoundedRetry(
        total=3,
        connect=TRIES - 1,
        read=False,  # left to the caller, since urllib3 does not retry once the body has begun
        status_forcelist=(429, 500, 502, 503, 504),
        backoff_factor=0.25,
        raise_on_status=False,
    )
    with requests.Session() as session:
        session.mount("http://", adapter := requests.adapters.HTTPAdapter(max_retries=retry))
        session.mount("https://", adapter)
        timeout = (CONNECT_SECONDS, READ_SECONDS)
        response = session.get(url, stream=True, timeout=timeout, headers={"User-Agent": f"fixmax/{__version__}"})
        if response.status_code == 404:
            raise _NotFound
        if response.status_code in (401, 403):
            raise DownloadError(
                f"{url} is restricted ({response.status_code}). Get it from its owners, and give the file."
            )
        if response.status_code != 200:
            raise _Failed(f"{url} answered {response.status_code} {response.reason}. {_ADVICE}")
        data = bytearray()
        for chunk in response.iter_content(64 if first_bytes_only else 2**20):
            data += chunk
            check_bytes(len(data))
            if first_bytes_only and len(data) >= len(_ZIP_START):
                break
        return bytes(data)


def _check_start(data: bytes) -> None:
    if data.lstrip().startswith(b"<"):
        raise DownloadError(f"The server sent an HTML page in place of the zip: an error page or a login. {_ADVICE}")
    if not data.startswith(_ZIP_START):
        reply = f"a reply that starts with {data[:40]!r}" if data else "an empty reply"
        raise DownloadError(f"The download is unusable: the server sent {reply} in place of the zip. {_ADVICE}")


def _check_zip(data: bytes) -> None:
    _check_start(data)
    try:
        members = archive.unzip(data)
    except InputError as error:
        raise DownloadError(f"The download is unusable. {error}") from None
    if not archive.is_netzschleuder(members):
        raise DownloadError(f"The downloaded zip lacks edges.csv or nodes.csv. {_ADVICE}")
