# Floats that round to nearest, keep subnormal numbers and never trap, whatever the host has set.
#
# Every bound on rounding errors and every conversion assumes that mode. So each way into code that
# relies on floats enters it, and gives the host's own mode back at the end.


@cython.final
@cython.freelist(8)
cdef class DefaultFloatMode:
    """A context manager for the thread that enters it."""

    cdef FloatMode hosts

    def __enter__(self):
        enter_default_mode(&self.hosts)

    def __exit__(self, kind, error, traceback):
        leave_default_mode(&self.hosts)
