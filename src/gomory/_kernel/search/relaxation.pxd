# A row that holds at every integer point still wanted: its activity is at least `lower`.
cdef struct Cut:
    Row row
    num lower


@cython.final
cdef class Relaxation:
    cdef Storage storage
    cdef IndexedProgram indexed
    cdef Domain domain
    cdef IntegerBound prover
    cdef Brancher brancher
    cdef Incumbent incumbent
    cdef int mechanisms
    cdef void *start  # A dual feasible ExactTableau of the program's own rows.
    cdef void *directions  # The Directions that are added as rows, or NULL.

    cdef bint guided  # The float tableaux are in use.
    cdef FloatTableau root
    cdef FloatTableau current
    cdef Py_ssize_t followed  # The length of trail that `current` has taken in.
    cdef ExactTableau exact
    cdef bint exact_loaded
    cdef num *point
    cdef double *float_point

    # A solution is wanted if its objective reaches `need`, or exceeds it if `strict`.
    cdef bint needy
    cdef bint strict
    cdef Ratio *need
    cdef bint targeted
    cdef num *target
    cdef bint thresholded  # The same for the float tableau and its proofs.
    cdef Threshold threshold
    cdef double cutoff

    cdef bint install(
        self, void *directions, const Cut *cuts, int cut_count, Budget budget
    ) except -1 nogil
    cdef int aim(self, bint targeted, num target) except -1 nogil
    cdef int restart(self, Budget budget) except -1 nogil
    cdef bint narrow_root(self, Budget budget) except -1 nogil
    cdef bint evaluate(self, Branch *branch, Budget budget) except -1 nogil
    cdef bint offer(self, const num *x, num denominator) except -1 nogil
    cdef bint try_point(self, const double *x, Budget budget) except -1 nogil
    cdef bint propagate(self, Py_ssize_t start, Budget budget) except -1 nogil


cdef inline bint holds_optimum(Relaxation node) except -1 nogil:
    """Whether there is a known optimum, and it lies in the node."""
    return node.incumbent.known is not None and node.incumbent.known.is_within(
        node.domain, node.domain.row_count
    )


cdef inline bint check_step(
    Relaxation node, bint held, const char *step, bint feasible
) except -1 nogil:
    """After a step: the optimum must still be there if it was `held` before. Returns `feasible`."""
    if held and not (feasible and holds_optimum(node)):
        report_loss(step)
    return feasible


cdef inline bint check_cutoff_step(
    Relaxation node, bint held, const char *step, bint feasible
) except -1 nogil:
    """The same for a step that rightly removes whatever is not wanted."""
    cdef const Ratio *need = node.need
    if held and node.needy:
        held = node.incumbent.known.compare(need.numerator, need.denominator) >= node.strict
    return check_step(node, held, step, feasible)
