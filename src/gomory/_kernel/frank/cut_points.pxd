@cython.final
cdef class CutPoint(Point):
    cdef num *values  # By variable: an answer.
    cdef num *objective

    cdef int shift(self, const uint8_t *pinched) except -1 nogil
    cdef bint is_feasible(self) except -1 nogil
    cdef num slack(self, int row) except? -1 nogil


@cython.final
cdef class Batch:
    cdef object array
    cdef object flags
    cdef readonly Py_ssize_t count
    cdef int rows
    cdef const int64_t *narrow  # NULL if the array holds objects.
    cdef const uint8_t *pinched

    cdef int load(self, Py_ssize_t index, CutPoint point) except -1 nogil


@cython.final
cdef class Output:
    cdef object array
    cdef dict large
    cdef int64_t *data

    cdef int put_wide(self, Py_ssize_t index, num value) except -1 nogil


cdef inline int put(Output output, Py_ssize_t index, num value) except -1 nogil:
    if not is_narrow(value):
        return output.put_wide(index, value)
    output.data[index] = value
    return 0


cdef inline int slack_sign(Program program, int variable) noexcept nogil:
    """-1 for an activity whose slack is b less itself; 1 for a `>=` row's and for a column."""
    return -1 if variable >= program.columns and program.upper[variable] == 0 else 1
