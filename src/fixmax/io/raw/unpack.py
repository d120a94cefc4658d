"""From a file to its text: compression and encodings, in one place for every format."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import zstandard

from fixmax.errors import InputError
from fixmax.io.raw.limits import check_bytes, within_line_limit
from fixmax.notices import notify

_CHUNK = 2**22
# No text has this many control bytes among its first thousand, and even random data has a hundred.
_CONTROL_BYTES_IN_TEXT = 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    """The file's content, unpacked if its first bytes say that it is compressed."""
    try:
        check_bytes(path.stat().st_size)
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"It cannot be opened ({error.strerror}). Check the path.") from None
    unpackers: dict[bytes, Callable[[], Iterator[bytes]]] = {
        rb"\x1f\x8b": lambda: _chunks(gzip, data),
        rb"BZh\d(1AY&SY|\x17rE8P)": lambda: _chunks(bz2, data),
        rb"\xfd7zXZ\x00": lambda: _chunks(lzma, data),
        rb"\x28\xb5\x2f\xfd": lambda: _zstd_chunks(data),
    }
    for magic, unpack in unpackers.items():
        if re.match(magic, data):
            try:
                return _within_limit(unpack)
            except (OSError, EOFError, zlib.error, lzma.LZMAError, zstandard.ZstdError) as error:
                raise InputError(f"The compressed data is cut short or damaged ({error}). Get it again.") from None
    return data


def is_binary(data: bytes) -> bool:
    controls = re.findall(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]", data[:1000])
    return len(controls) > _CONTROL_BYTES_IN_TEXT and not _marked_encoding(data)


def decode(data: bytes) -> str:
    """Text with plain line ends and no byte-order mark."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        text = _legacy_text(data, encoding, error)
    except LookupError:
        raise InputError(f"It declares the unknown encoding {encoding!r}. Save it as UTF-8.") from None
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise InputError(f"Line {line} holds a NUL byte, so the file is damaged or is not text. Export it again.")
    return text.rstrip("\x1a")


def _legacy_text(data: bytes, encoding: str | None, error: UnicodeDecodeError) -> str:
    line = data.count(b"\n", 0, error.start) + 1
    # Some valid UTF-8 beside invalid bytes means two encodings in one file, and one label could become two.
    if encoding or not data.decode("utf-8", "ignore").isascii():
        raise InputError(f"Line {line} is not valid {encoding or 'UTF-8'} text. Save the file again as UTF-8.")
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise InputError(f"Line {line} is neither UTF-8 nor Windows-1252 text. Save the file as UTF-8.") from None
    notify("The file is not UTF-8, and was read as Windows-1252. If its labels look wrong, save it as UTF-8.")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and not letters.count(0):
            return encoding
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", data)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf-16") else None


def _within_limit(unpack: Callable[[], Iterator[bytes]]) -> bytes:
    """Unpack twice if need be, so that an oversized file is refused without filling the memory."""
    kept, size = [], 0
    for chunk in within_line_limit(unpack()):
        size += len(chunk)
        check_bytes(size)
        if size <= 64 * _CHUNK:
            kept.append(chunk)
    return b"".join(kept if size <= 64 * _CHUNK else unpack())


def _chunks(codec: Any, data: bytes) -> Iterator[bytes]:
    with codec.open(io.BytesIO(data)) as stream:
        yield from iter(lambda: stream.read(_CHUNK), b"")


def _zstd_chunks(data: bytes) -> Iterator[bytes]:
    """zstandard's own file object ends quietly on a cut-off frame, so follow the frames here."""
    position = 0
    while position < len(data):
        frame = zstandard.ZstdDecompressor().decompressobj()
        while not frame.eof:
            piece = data[position : position + 1024]
            if not piece:
                raise EOFError("the last frame has no end")
            position += len(piece)
            yield frame.decompress(piece)
        position -= len(frame.unused_data)
