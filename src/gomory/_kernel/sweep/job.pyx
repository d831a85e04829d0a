"""A batch of points and the arrays for their answers, which threads fill together."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from gomory._kernel.base.integers cimport (
    from_python,
    is_narrow,
    num,
    pool_mark,
    pool_release,
    store,
    to_python,
)
from gomory._kernel.base.storage cimport Storage, address
from gomory._kernel.lp.incumbent cimport Incumbent, Ratio
from gomory._kernel.lp.program cimport Program


@cython.final
cdef class Job:
    """All arrays are contiguous, with one entry or row for each point.

    `b` is int64 or holds Python ints. `status` starts as LIMIT, and the others as zero. `pinched`,
    `denominator` and `x` may be None. An answer that does not fit goes to `large`, as
    (objective, denominator, x). `limits` gets (found, bound) for each point stopped part-way.
    `seconds` limits the search at each point.
    """

    def __init__(self, Program program, b, pinched, status, objective, denominator, x, seconds):
        self.arrays = (b, pinched, status, objective, denominator, x)
        self.count, self.columns = len(status), program.columns
        self.large, self.limits, self.threads = {}, {}, 1
        self.point_seconds = INFINITY if seconds is None else seconds
        self.tagged = b.dtype == object
        if self.tagged:
            self.storage = Storage()
            self.b = read_numbers(b.ravel().tolist(), self.count * program.rows, self.storage)
        else:
            self.b = <int64_t *>address(b, 8, self.count * program.rows)
        self.status = <uint8_t *>address(status, 1, self.count)
        self.objective = <int64_t *>address(objective, 8, self.count)
        if pinched is not None:
            self.pinched = <uint8_t *>address(pinched, 1, self.count * program.rows)
        if denominator is not None:
            self.denominator = <int64_t *>address(denominator, 8, self.count)
        if x is not None:
            self.x = <int64_t *>address(x, 8, self.count * program.columns)

    cdef int write(self, int64_t index, Incumbent incumbent) except -1 nogil:
        """Write the incumbent's solution, which must exist."""
        cdef bint narrow = (
            is_narrow(incumbent.value.numerator) and is_narrow(incumbent.value.denominator)
        )
        cdef int column
        for column in range(self.columns if self.x else 0):
            narrow &= is_narrow(incumbent.x[column])
        if not narrow:
            with gil:
                self.large[index] = solution_of(incumbent)
            return 0
        self.objective[index] = incumbent.value.numerator
        if self.denominator:
            self.denominator[index] = incumbent.value.denominator
        if self.x:
            memcpy(self.x + index * self.columns, incumbent.x, self.columns * sizeof(int64_t))
        return 0

    cdef int write_limit(self, int64_t index, Incumbent incumbent) except -1:
        """Write what is known at a point whose search was stopped."""
        cdef Ratio *bound = incumbent.ceiling
        if incumbent.found:
            self.write(index, incumbent)
        if incumbent.is_optimal():
            self.status[index] = OPTIMAL
        elif incumbent.bounded:
            self.limits[index] = (
                incumbent.found, (to_python(bound.numerator), to_python(bound.denominator))
            )
        elif incumbent.found:
            self.limits[index] = (True, None)
        return 0


cdef tuple solution_of(Incumbent incumbent):
    return (
        to_python(incumbent.value.numerator),
        to_python(incumbent.value.denominator),
        [to_python(incumbent.x[column]) for column in range(incumbent.indexed.program.columns)],
    )


cdef num *read_numbers(list values, Py_ssize_t count, Storage storage) except NULL:
    cdef num *numbers = storage.numbers(count)
    cdef Py_ssize_t mark = pool_mark()
    cdef Py_ssize_t index
    if len(values) != count:
        raise ValueError(f"the kernel needs {count} numbers")
    for index in range(count):
        store(&numbers[index], from_python(values[index]))
        pool_release(mark)
    return numbers
