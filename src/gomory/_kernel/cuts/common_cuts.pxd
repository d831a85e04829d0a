@cython.final
cdef class CommonCuts:
    cdef Storage storage
    cdef Subproblem base
    cdef Subproblem common  # It has every column. Its rows after the model's are the cuts.
    cdef Separator separator
    cdef int mechanisms
    cdef double *low  # By row of the program: the limits that cover every point so far.
    cdef double *high
    cdef int *places  # By column of the program: the subproblem's, or -1.
    cdef bint is_framed
    cdef long long visits
    cdef long long next_harvest

    cdef int offer_to(self, CandidatePool pool, Budget budget) except -1 nogil
    cdef int harvest(self, Subproblem problem, Budget budget) except -1 nogil
