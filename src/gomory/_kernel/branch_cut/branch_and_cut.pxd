cdef enum Progress:
    FINISHED
    PAUSED
    GIVEN_UP  # Its whole columns are too large, or run off for ever.
    AT_ROOT  # The next step is to presolve,
    IN_TREE  # or to take a node.


@cython.final
cdef class BranchAndCut:
    cdef Arbiter arbiter
    cdef History history
    cdef NodeSolver glance  # At the whole program, before any presolve.
    cdef int mechanisms
    cdef bint is_proof
    # Each is None until a glance has not been enough.
    cdef Subproblem problem
    cdef NodeSolver solver
    cdef Root root
    cdef Chooser chooser
    cdef OpenNodes nodes
    cdef Scout scout  # It stays so if no solutions are to be looked for.
    cdef BranchAndCut inner  # It searches neighbourhoods.
    # At one point.
    cdef int stage
    cdef int64_t first_work
    cdef int64_t node_count
    cdef int64_t cut_work  # In the tree.
    cdef double cut_gain  # Of late, the share of a node's gap that cutting there has closed.

    cdef bint begin(self, Budget budget) except -1 nogil
    cdef int run(self, int64_t work, Budget budget) except -1 nogil
