"""A batch of points and the arrays for their answers, which threads fill together."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t

from gomory._kernel.base.integers cimport (
    compare,
    from_machine,
    from_python,
    num,
    pool_mark,
    pool_release,
    store,
)
from gomory._kernel.base.storage cimport Storage, address, take_int64s, take_ints
from gomory._kernel.lp.program cimport Program
from gomory._kernel.tree.box cimport Survey


@cython.final
cdef class Job:
    """All arrays are contiguous, with one entry or line for each point.

    `fixed` has, for each row, its value at all points or else None. `b` has a column for each of
    the latter, and is int64 or holds Python ints. `status` starts as LIMIT, and the others as zero.
    `pinched`, `denominator` and `x` may be None. `seconds` limits the search at each point.

    Answers that do not fit go to `long_answers` (see answers.pyx). `limits` gets (found, bound) for
    each point stopped part-way.
    """

    def __init__(
        self, Program program, fixed, b, pinched, status, objective, denominator, x, seconds
    ):
        cdef int row
        self.storage = Storage()
        self.arrays = (b, pinched, status, objective, denominator, x)
        self.count, self.rows, self.columns = len(status), program.rows, program.columns
        self.long_answers, self.limits, self.threads = [], {}, 1
        self.point_seconds = INFINITY if seconds is None else seconds
        self.fixed = read_numbers([value or 0 for value in fixed], self.rows, self.storage)
        self.varying = take_ints(self.storage, self.rows)
        for row in range(self.rows):
            if fixed[row] is None:
                self.varying[self.width] = row
                self.width += 1
        self.tagged = b.dtype == object
        if self.tagged:
            self.b = read_numbers(b.ravel().tolist(), self.count * self.width, self.storage)
        else:
            self.b = <int64_t *>address(b, 8, self.count * self.width)
        self.status = <uint8_t *>address(status, 1, self.count)
        self.objective = <int64_t *>address(objective, 8, self.count)
        if pinched is not None:
            self.pinched = <uint8_t *>address(pinched, 1, self.count * program.rows)
        if denominator is not None:
            self.denominator = <int64_t *>address(denominator, 8, self.count)
        if x is not None:
            self.x = <int64_t *>address(x, 8, self.count * program.columns)

    cdef int show(self, Survey survey) except -1:
        """Give a survey the range of each row. There must be a point."""
        cdef Py_ssize_t mark = pool_mark()
        cdef int64_t *least = take_int64s(self.storage, 2 * self.width)
        cdef int64_t *most = least + self.width
        cdef int row
        cdef int place = 0
        with nogil:
            find_ranges(self, least, most)
        for row in range(self.rows):
            if place < self.width and self.varying[place] == row:
                if self.tagged:
                    survey.widen(row, least[place], most[place])
                else:
                    survey.widen(row, from_machine(least[place]), from_machine(most[place]))
                place += 1
            else:
                survey.widen(row, self.fixed[row], self.fixed[row])
        pool_release(mark)
        return 0


cdef int find_ranges(Job job, int64_t *least, int64_t *most) except -1 nogil:
    cdef const int64_t *b = job.b
    cdef int width = job.width
    cdef int64_t _
    cdef int place
    for place in range(width):
        least[place] = most[place] = b[place]
    for _ in range(job.count):
        for place in range(width):
            if not job.tagged:
                least[place], most[place] = min(least[place], b[place]), max(most[place], b[place])
            elif compare(b[place], least[place]) < 0:
                least[place] = b[place]
            elif compare(b[place], most[place]) > 0:
                most[place] = b[place]
        b += width
    return 0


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
