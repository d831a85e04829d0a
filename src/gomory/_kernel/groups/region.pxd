cdef extern from "groups/region_simd.h" nogil:
    ctypedef struct BasicValues:
        int rows
        int lanes
        int64_t reach
        int64_t *terms
        int64_t *least
        int64_t *most
        double *steepness


# Something that is built for a region once it is worth its cost, and never changed afterwards.
cdef struct Cached:
    void *value  # A Python object that the region keeps alive, or NULL. Read it by `published`.
    int64_t loss  # The work that it might have saved so far.
    int64_t claims  # Whoever raises this from 0 builds it.


@cython.final
cdef class CriticalRegion(Owner):
    cdef Allowance allowance
    cdef list kept
    cdef int64_t serial  # Regions are numbered as they are met.
    cdef ExactTableau tableau  # Dual feasible, at b = 0.
    cdef BasicValues values
    # By way out: a CriticalRegion, NULL if unknown, or this one if there is none.
    cdef void **neighbours
    cdef Cached residues
    cdef Cached table
    cdef Cached lists
    cdef bint suits_cone  # Few rows bind, and not all of them are equalities.
    cdef Cached cone
    cdef Cached directions
    cdef int64_t typical_cost  # D times the gap to the relaxation, at recent points; or 0.

    cdef int keep(self, Cached *slot, object value) except -1
