"""Files that appear whole or not at all."""

from __future__ import annotations

import contextlib
import errno
import io
import os
import secrets
import shutil
from collections.abc import Iterator
from typing import IO, Any

TEMPORARY_SUFFIX = ".tmp"


class AtomicFile:
    """A hidden file that takes the place of `path` on `commit`. Its errors name `path`."""

    def __init__(self, path: str) -> None:
        self._name, self._path = path, os.path.realpath(path)
        folder, name = os.path.split(self._path)
        hidden = f".{name[:50]}.{secrets.token_hex(4)}{TEMPORARY_SUFFIX}"
        self.temporary = os.path.join(folder, hidden)
        if os.path.exists(self._path) and not os.access(self._path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)
        self.file = named_writer(self.temporary, "x", path)

    def commit(self, path: str | None = None) -> None:
        """Put the file on the disk, and only then give it its name, or another in its folder."""
        try:
            with _blaming(path or self._name):
                self.file.flush()
                os.fsync(self.file.fileno())
                self.file.close()
                with contextlib.suppress(OSError):
                    shutil.copymode(self._path, self.temporary)
                os.replace(self.temporary, path or self._path)
        finally:
            self.discard()

    def discard(self) -> None:
        """Remove the hidden file, if it is still there."""
        with contextlib.suppress(OSError):
            self.file.close()
        with contextlib.suppress(OSError):
            os.unlink(self.temporary)


@contextlib.contextmanager
def whole_file(path: str) -> Iterator[IO[bytes]]:
    """Replace a file by what is written, or leave it as it was. A device or pipe is written to."""
    if os.path.exists(path) and not os.path.isfile(path):
        with named_writer(path, "w", path) as device:
            yield device
        return
    target = AtomicFile(path)
    try:
        yield target.file
        target.commit()
    finally:
        target.discard()


def write_whole(path: str | os.PathLike[str], content: bytes) -> None:
    """Do that with `content`."""
    with whole_file(os.fspath(path)) as file:
        file.write(content)


def named_writer(path: str, mode: str, name: str) -> IO[bytes]:
    """Open a file for writing, so that an error such as a full disk gives `name`."""
    with _blaming(name):
        raw = _NamedFile(path, mode)
    raw.name = name
    return io.BufferedWriter(raw)


class _NamedFile(io.FileIO):
    def write(self, data: Any) -> int:
        with _blaming(str(self.name)):
            return super().write(data)


@contextlib.contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        error.filename, error.filename2 = name, None
        raise
