"""Checks, before any work, that a command's outputs will not destroy something."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Iterable, Mapping
from typing import TextIO

from gomory.errors import InputError


def check_outputs(outputs: Mapping[str, str | None], inputs: Iterable[str | None]) -> None:
    """`outputs` has the path for each option, if it is given. "-" is a standard stream."""
    sources = {_identity(path, sys.stdin) for path in inputs if path} - {None}
    taken: dict[object, str] = {}
    for option, path in outputs.items():
        if not path:
            continue
        identity = _identity(path, sys.stdout)
        name = "standard output" if path == "-" else f"{option} {path}"
        if identity in sources:
            raise InputError(f"{name} would overwrite an input of this command")
        if (key := identity or os.path.realpath(path)) in taken:
            raise InputError(f"{name} would overwrite {taken[key]}")
        taken[key] = name


def check_outside(folder: str, option: str, path: str) -> None:
    """Keep a file out of a stored run, where readers would take it for a part."""
    inner = os.path.relpath(os.path.realpath(path), os.path.realpath(folder))
    if inner[0] not in "._":
        raise InputError(
            f"{option} {path} is inside the run's folder, which could then not be read as a table; "
            "put it elsewhere, or start its name with _"
        )


def _identity(path: str, stream: TextIO) -> tuple[int, int] | None:
    """Tell one regular file from another, under any of its names."""
    try:
        found = os.fstat(stream.fileno()) if path == "-" else os.stat(path)
    except (OSError, ValueError):
        return None
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None
