"""Files that appear whole or not at all."""

from __future__ import annotations

import contextlib
import errno
import os
import secrets
import shutil

TEMPORARY_SUFFIX = ".tmp"


class AtomicFile:
    """A hidden file that takes the place of `path` on `commit`."""

    def __init__(self, path: str) -> None:
        self._path = os.path.realpath(path)
        folder, name = os.path.split(self._path)
        hidden = f".{name[:50]}.{secrets.token_hex(4)}{TEMPORARY_SUFFIX}"
        self.temporary = os.path.join(folder, hidden)
        if os.path.exists(self._path) and not os.access(self._path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)
        try:
            self.file = open(self.temporary, "xb")  # noqa: SIM115
        except OSError as error:
            error.filename = path
            raise

    def commit(self, path: str | None = None) -> None:
        """Put the file on the disk, and only then give it its name, or another in its folder."""
        try:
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
