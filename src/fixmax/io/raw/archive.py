"""Zip files."""

import io
import zipfile
import zlib
from collections.abc import Container, Iterator
from contextlib import contextmanager
from functools import partial
from lzma import LZMAError
from pathlib import PurePosixPath

from fixmax.errors import InputError
from fixmax.io.raw.limits import check_bytes
from fixmax.io.raw.unpack import within_limits


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def names(data: bytes) -> list[str]:
    """The files in a zip, each with its folder, less what macOS adds. Nothing is unpacked."""
    with _opened(data) as archive:
        return [info.filename for info in _files(archive)]


def unzip(data: bytes) -> dict[str, bytes]:
    """The files in a zip by their bare names, less what macOS adds."""
    with _opened(data) as archive:
        files = {bare_name(info.filename): info for info in _files(archive)}
        if len(files) < len(_files(archive)):
            raise InputError("The zip holds several files of one name. Unpack it, and give one graph.")
        check_bytes(sum(info.file_size for info in files.values()))
        return {name: within_limits(partial(archive.open, info)) for name, info in files.items()}


def is_netzschleuder(members: Container[str]) -> bool:
    """``members`` holds bare names."""
    return "edges.csv" in members and "nodes.csv" in members


def bare_name(path: str) -> str:
    return PurePosixPath(path).name


def _files(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    def is_litter(name: str) -> bool:
        return name.startswith("._") or name == ".DS_Store"

    return [
        info for info in archive.infolist() if info.filename[-1:] != "/" and not is_litter(bare_name(info.filename))
    ]


@contextmanager
def _opened(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, LZMAError, EOFError, RuntimeError, OSError, ValueError) as error:
        raise InputError(f"The zip is truncated, damaged or locked ({error}). Get it again.") from None
