"""The threads that help with a call. They wait for the next one, and never end.

gmpy2 leaks some memory whenever a thread that has used it ends, so each sweep cannot have its own.
"""

from __future__ import annotations

import _thread
import os
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, TypeVar

from gomory._kernel.base import DefaultFloatMode

_T = TypeVar("_T")
_WAKE_SECONDS = 0.1  # The system may hand Ctrl-C to a thread other than the one that waits.

_Inbox = SimpleQueue[tuple[Callable[[], Any], Future[Any]]]
_idle: list[_Inbox] = []
os.register_at_fork(after_in_child=_idle.clear)


def in_background(function: Callable[[], _T]) -> Future[_T] | None:
    """Start `function` on another thread. None if the system has no more to give."""
    try:
        inbox = _idle.pop()
    except IndexError:
        inbox = SimpleQueue()
        try:  # Python neither lists such a thread among the program's, nor waits for it at exit.
            _thread.start_new_thread(_serve, (inbox,))
        except RuntimeError:
            return None
    future: Future[_T] = Future()
    inbox.put((function, future))
    return future


def wait_for(future: Future[Any]) -> None:
    """Return once a function has ended, however it did."""
    while not future.done():
        with suppress(TimeoutError):
            future.exception(_WAKE_SECONDS)


def _serve(inbox: _Inbox) -> None:
    with DefaultFloatMode():  # It would otherwise keep the mode of the call that started it.
        while True:
            _run(inbox, *inbox.get())


def _run(inbox: _Inbox, function: Callable[[], Any], future: Future[Any]) -> None:
    """The thread is idle before its caller goes on, so that the caller's next call finds it."""
    try:
        result = function()
    except BaseException as error:
        _idle.append(inbox)
        future.set_exception(error)
    else:
        _idle.append(inbox)
        future.set_result(result)
