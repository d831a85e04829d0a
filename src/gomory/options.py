"""Checks on the numeric options that several functions share."""

from __future__ import annotations

import numbers
import os
import resource
import time
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

from gomory.errors import InputError


def seconds(value: Any, what: str) -> float | None:
    """Read a time limit. None is no limit."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal) or value != value:
        raise InputError(f"{what} must be a number of seconds or None, not {value!r}")
    if value < 0:
        raise InputError(f"{what} cannot be negative")
    return float(value) if value < 1e15 else None


def share(value: Any, what: str) -> int | Fraction:
    """Read a tolerance. A float means the decimal that prints it."""
    if type(value) is int and not value:
        return 0
    number = value if type(value) is Fraction else None
    if (
        number is None
        and isinstance(value, numbers.Real | Decimal | str)
        and not isinstance(value, bool)
    ):
        with suppress(ValueError, ZeroDivisionError):
            number = Fraction(str(value)) if len(str(value).partition("e")[2]) < 6 else None
    if number is None or not 0 <= number < 1:
        raise InputError(f"{what} must be a number of at least 0 and below 1, not {value!r}")
    return number


def whole_number(value: Any, what: str, least: int) -> int:
    """Read a count or a size. A float such as 1e9 will do."""
    real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not real or not least <= value < 2**62 or value != int(value):
        raise InputError(f"{what} must be a whole number from {least} to 2**62, not {value!r}")
    return int(value)


def file_name(value: Any) -> str:
    """Return a path as text."""
    if not isinstance(value, (str, bytes, os.PathLike)) or not (name := os.fsdecode(value)):
        raise InputError(f"path must be the name of a file, not {value!r}")
    return name


def usable_cores() -> int:
    """Return how many cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def usable_memory() -> int:
    """Return the most bytes that this process could have: the machine's, or a limit on it."""
    sizes = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    with suppress(OSError, ValueError), open("/sys/fs/cgroup/memory.max") as container:
        sizes.append(int(container.read()))
    return min(*sizes, address_limit() or sizes[0])


def address_limit() -> int | None:
    """Return the bytes of address space that `ulimit -v` allows, if it is set."""
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


class Deadline:
    """A time limit that has started to run."""

    def __init__(self, limit: float | None) -> None:
        self._end = None if limit is None else time.monotonic() + limit

    @property
    def has_passed(self) -> bool:
        """Whether the time is up."""
        return self.left() == 0

    def left(self) -> float | None:
        """Return the seconds that are left, or None without a limit."""
        return None if self._end is None else max(0.0, self._end - time.monotonic())
