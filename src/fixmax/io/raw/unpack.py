"""From a file to its bytes, and from those to text."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import IO

import charset_normalizer
from xopen import xopen

from fixmax.errors import InputError
from fixmax.io.raw import limits

_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]


def read_bytes(path: Path) -> bytes:
    """The file's content, unpacked if its first bytes say that it is compressed."""
    try:
        limits.check_bytes(path.stat().st_size)
        packed = path.read_bytes()
    except OSError as error:
        raise InputError(f"It cannot be opened ({error.strerror}). Check the path.") from None
    try:
        return within_limits(lambda: xopen(io.BytesIO(packed), "rb", threads=0))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each compression has errors of its own
        raise InputError(f"The compressed data is cut short or damaged ({error}). Get it again.") from None


def within_limits(opened: Callable[[], IO[bytes]]) -> bytes:
    """Read a stream whole. A long one is measured first, so that an oversized one never fills the memory."""
    with opened() as stream:
        piece = stream.read(limits.MAX_LINE_BYTES)
        if len(piece) < limits.MAX_LINE_BYTES:
            limits.check_bytes(len(piece))
            return piece
        while piece:
            limits.check_piece(piece, stream.tell())
            piece = stream.read(limits.MAX_LINE_BYTES)
    with opened() as stream:
        return stream.read()


def decode(data: bytes) -> str:
    """Text with plain line ends and no byte-order mark."""
    fitting = charset_normalizer.from_bytes(data, cp_isolation=_ENCODINGS, threshold=1.0)
    # The library's own favourite can be Windows-1252 for valid UTF-8, as with a lone typeset minus sign.
    found = min(fitting, key=lambda match: _ENCODINGS.index(match.encoding), default=None)
    if found is None or "\0" in str(found):
        raise NotText("It is damaged, or is not text in UTF-8, UTF-16, UTF-32 or Windows-1252. Save it as UTF-8.")
    return str(found).replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


class NotText(InputError):
    """The bytes are in no encoding that fixmax reads, and may be of another format."""
