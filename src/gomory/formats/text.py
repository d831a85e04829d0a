"""Opening files and decoding their text: the one place that knows of gzip and encodings."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import stat
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, cast

from gomory.errors import InputError

STANDARD_INPUT = "-"
BLOCK_BYTES = 1 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = {
    b"PK\x03\x04": "a zip archive",
    b"BZh9": "compressed with bzip2",
    b"\xfd7zXZ\x00": "compressed with xz",
    b"\x28\xb5\x2f\xfd": "compressed with zstd",
}


def display_name(path: str) -> str:
    """Return what messages call the file."""
    return "standard input" if path == STANDARD_INPUT else path


def extension(path: str) -> str:
    """Return the extension in lower case, looking past `.gz`."""
    return os.path.splitext(path.lower().removesuffix(".gz"))[1]


@contextmanager
def open_bytes(path: str, limit: int) -> Iterator[IO[bytes]]:
    """Open a file of at most `limit` bytes, unpacked if it is gzipped, so that it can seek.

    A pipe is copied to a temporary file. Too large a file is refused before any of it is kept
    in memory.
    """
    name = display_name(path)
    with ExitStack() as stack:
        try:
            file: IO[bytes] = (
                sys.stdin.buffer
                if path == STANDARD_INPUT
                else stack.enter_context(open(path, "rb"))
            )
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or str(error)
            raise InputError(f"cannot read {name}: {reason.lower()}") from None
        if path == STANDARD_INPUT or not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            source, file = file, stack.enter_context(tempfile.TemporaryFile())
            for block in _blocks(source, name, limit):
                file.write(block)
        if file.seek(0, os.SEEK_END) > limit:
            raise _too_large(name, limit)
        if peek(file, 2) == b"\x1f\x8b":
            file = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=file, mode="rb")))
            try:
                for _ in _blocks(file, f"{name}, once unpacked,", limit):
                    pass
            except (EOFError, gzip.BadGzipFile, zlib.error) as error:
                raise InputError(f"{name} is a damaged gzip file: {error}") from None
            file.seek(0)
        yield file


def peek(file: IO[bytes], count: int) -> bytes:
    """Return the first bytes of a file, and leave it at its start."""
    file.seek(0)
    head = file.read(count)
    file.seek(0)
    return head


def text_blocks(file: IO[bytes], name: str) -> Iterator[str]:
    """Decode a file from its start, a block at a time, with every line ending made `\\n`."""
    encoding = _encoding(file, name)
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), translate=True)
    file.seek(0)
    block = file.read(BLOCK_BYTES).removeprefix(codecs.BOM_UTF8)
    while block:
        following = file.read(BLOCK_BYTES)
        try:
            text = decoder.decode(block, final=not following)
        except UnicodeError:
            expected = "UTF-8 or Windows-1252" if encoding == "cp1252" else encoding.upper()
            raise InputError(f"{name} is not valid {expected} text; save it as UTF-8") from None
        if "\0" in text:
            raise InputError(f"{name} is not a text file: it holds zero bytes")
        # Joined files have byte-order marks inside, and DOS ends a file with Ctrl-Z.
        yield (text if following else text.rstrip("\x1a")).replace("\ufeff", "")
        block = following


def read_text(path: str, limit: int) -> str:
    """Return the whole text of a file."""
    with open_bytes(path, limit) as file:
        return "".join(text_blocks(file, display_name(path)))


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line with its number, without making a list of them all."""
    number, start = 1, 0
    while start < len(text):
        stop = text.find("\n", start + BLOCK_BYTES)
        stop = len(text) if stop < 0 else stop
        lines = text[start:stop].split("\n")
        yield from enumerate(lines, number)
        number, start = number + len(lines), stop + 1


def _encoding(file: IO[bytes], name: str) -> str:
    head = peek(file, 4096)
    for magic, kind in _ARCHIVES.items():
        if head.startswith(magic):
            raise InputError(f"{name} is {kind}, not text; unpack it first")
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while block := file.read(BLOCK_BYTES):
            decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _blocks(file: IO[bytes], name: str, limit: int) -> Iterator[bytes]:
    size = 0
    while block := file.read(BLOCK_BYTES):
        if (size := size + len(block)) > limit:
            raise _too_large(name, limit)
        yield block


def _too_large(name: str, limit: int) -> InputError:
    return InputError(f"{name} is larger than the limit of {limit:,} bytes")
