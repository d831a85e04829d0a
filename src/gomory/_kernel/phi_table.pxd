cimport cython
from libc.stdint cimport int64_t, uint64_t

from gomory._kernel.budget cimport Budget
from gomory._kernel.chamber cimport BasicValues, Chamber
from gomory._kernel.storage cimport Storage


cdef extern from "lookup_lanes.h" nogil:
    ctypedef struct Digit:
        uint64_t order
        uint64_t reciprocal
        const int64_t *form

    ctypedef struct Table:
        BasicValues values
        int columns
        int digit_count
        int shift
        uint64_t inverse
        Digit *digits
        char *records
        size_t record_size
        int64_t *resting
        int basic_count
        int *basic_lane
        int *basic_column
        int face_count
        float *faces

    const int64_t *record_at(const Table *table, int rows, const int64_t *b)

cdef extern from *:
    # Lane 0 of a record is its cost, or this if no correction exists. It is in lane 1 of any
    # record that cannot be used.
    const int64_t UNUSABLE "((int64_t)3 << 61)"


@cython.final
cdef class PhiTable:
    cdef Storage storage
    cdef Table table


cdef double table_work(Chamber chamber) noexcept nogil
cdef int build_table(Chamber chamber, Budget budget) except -1 nogil
