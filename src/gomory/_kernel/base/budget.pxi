# The one place where the kernel stops: a deadline, a cancellation or Ctrl-C.
#
# Any `spend` may be where it happens. So whatever outlives a point must be whole at each one, or
# else be set up afresh for the next point.

cdef int64_t POLL_WORK = 50_000
cdef double SIGNAL_SECONDS = 0.05

cdef object watcher = None
cdef double skipped_seconds = 0


class OutOfTime(Exception):
    """The budget ran out."""


def watch_checks(function):
    """For tests: make every `spend` a check, and call `function` at each. None ends that.

    It may raise, as a signal's handler does. It returns the seconds that the clock is ahead by.
    """
    global watcher, skipped_seconds
    watcher, skipped_seconds = function, 0


cdef int call_watcher() except -1 with gil:
    global skipped_seconds
    skipped_seconds = 0 if watcher is None else watcher()
    return 0


cdef double clock() noexcept nogil:
    cdef timespec now
    clock_gettime(CLOCK_MONOTONIC, &now)
    return now.tv_sec + 1e-9 * now.tv_nsec + skipped_seconds


cdef int settle_pool(Py_ssize_t mark, Budget budget) except -1 nogil:
    """`pool_release`, and count the work that the wide numbers since `mark` stand for."""
    return spend(budget, pool_release(mark))


@cython.final
cdef class Budget:
    """One thread's count of work and its deadline, `seconds` from now or None.

    Choices between methods go by `work`, never by the clock, so that a run repeats exactly.
    """

    def __init__(self, seconds=None):
        self.deadline = INFINITY if seconds is None else clock() + seconds
        self.point_deadline = INFINITY
        self.next_poll = POLL_WORK if seconds is None and watcher is None else 0

    def cancel(self):
        """Stop the thread that is spending this budget. Any thread may call it."""
        publish_count(&self.cancelled, 1)

    def spend(self, int64_t work):
        """Count some work that Python has done. It may raise OutOfTime."""
        spend(self, work)

    cdef int poll(self) except -1 nogil:
        if watcher is not None:
            call_watcher()
        cdef double now = clock()
        if now >= min(self.deadline, self.point_deadline) or published_count(&self.cancelled):
            with gil:
                raise OutOfTime
        self.next_poll = self.work + (POLL_WORK if watcher is None else 0)
        if now >= self.next_signal_check:
            self.next_signal_check = now + SIGNAL_SECONDS
            with gil:
                PyErr_CheckSignals()
        return 0
