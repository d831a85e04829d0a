"""Stopping a call at each of its checks in turn, and then using the same object again."""

import os
import sys
import time
from contextlib import contextmanager
from types import SimpleNamespace
from unittest import mock

from switches import using

import gomory
from gomory._kernel.base import fail_allocation, watch_checks

FAR = 10**6  # Seconds: a limit that only a jump of the clock reaches.
NEVER = 2**60
LONG_JOB = 2000  # Moments. A longer job is stopped fewer times, so that it takes no more time.
_PACKAGE = os.path.dirname(gomory.__file__)


class Moments:
    """Counts the moments that pass. The chosen one is an interrupt, or a jump of the clock."""

    def __init__(self, chosen, interrupts):
        self.chosen, self.interrupts, self.count = chosen, interrupts, 0

    def __call__(self):
        self.count += 1
        if self.count == self.chosen and self.interrupts:
            raise KeyboardInterrupt
        return 2 * FAR if self.count >= self.chosen and not self.interrupts else 0


@contextmanager
def at_checks(moments):
    """The moments are the kernel's checks, and the times that Python looks at a deadline."""
    ahead = (lambda: 0) if moments.interrupts else moments
    clock = SimpleNamespace(monotonic=lambda: time.monotonic() + ahead())
    watch_checks(moments)
    try:
        with mock.patch("gomory.options.time", clock):
            yield
    finally:
        watch_checks(None)


@contextmanager
def at_calls(moments):
    """The moments are the starts of the package's functions, where Python handles signals."""

    def trace(frame, *_):
        is_generator = frame.f_code.co_flags & 0x20  # It may be closing, where errors are dropped.
        if frame.f_code.co_filename.startswith(_PACKAGE) and not is_generator:
            moments()

    sys.settrace(trace)
    try:
        yield
    finally:
        sys.settrace(None)


@contextmanager
def at_allocations(moments):
    fail_allocation(moments.chosen)
    try:
        yield
    finally:
        moments.count = moments.chosen - fail_allocation(0)


# Where each kind of stop may strike, the limit that the call is given, and any error that it gives.
STOPS = {
    "time limit": (at_checks, {"time_limit": FAR}, ()),
    "point limit": (at_checks, {"point_time_limit": FAR}, ()),
    "ctrl-c in the kernel": (at_checks, {}, KeyboardInterrupt),
    "ctrl-c in python": (at_calls, {}, KeyboardInterrupt),
    "no memory": (at_allocations, {}, MemoryError),
}


def stop_at(job, kind, moment):
    """Return how many moments passed, and whether the call was stopped."""
    place, limits, errors = STOPS[kind]
    moments, sweep = Moments(moment, errors is KeyboardInterrupt), None
    with using(job.mechanisms):
        z = job.start()
        try:
            with place(moments):
                sweep = job.run(z, **limits)
        except errors:
            assert moments.count >= moment
        is_stopped = sweep is None or job.check(sweep, not errors and moments.count >= moment)
        job.check(job.run(z), False)
    return moments.count, is_stopped


def stop_everywhere(job, kind, most=NEVER):
    """Stop at each moment, or at about `most` of them. Returns how many calls were stopped."""
    count, _ = stop_at(job, kind, NEVER)
    most = min(most, 1 + most * LONG_JOB // (count + 1))
    stopped = 0
    for moment in range(1, count + 1, -(-count // most) or 1):
        try:
            stopped += stop_at(job, kind, moment)[1]
        except Exception as error:
            error.add_note(f"after the stop at moment {moment} of {count}")
            raise
    return stopped
