# The entries of a solution. The columns are followed by the rows' activities.
cdef enum:
    OBJECTIVE
    DENOMINATOR
    FIRST_COLUMN


@cython.final
cdef class ExactBasis(Owner):
    cdef Program program
    cdef int width  # Of a form.
    cdef LinearSystem primal
    cdef LinearSystem dual
    # Its owner sets these, by variable.
    cdef char *is_basic
    cdef num *held  # Borrowed: the value of one that is not solved for,
    cdef int *held_terms  # and the term that this moves with, or 0.
    # After `solve_primal`, by entry.
    cdef num *forms
    cdef char *moves  # Whether it has a slope.
    # After `solve_dual`, by variable, and then their denominator.
    cdef num *reduced
    cdef num *bound  # After `find_bound`: a form, and then its denominator.

    cdef bint solve_primal(self, bint holds_integers, Budget budget) except -1 nogil
    cdef int move_column(self, int column, num value) except -1 nogil
    cdef bint solve_dual(
        self, const num *costs, int variable, int side, Budget budget
    ) except -1 nogil
    cdef bint find_bound(self, const Limits *limits) except -1 nogil
    cdef int broken_variable(self, const Limits *limits, int *side) except -2 nogil


cdef bint is_best_at(
    const num *solution, int variable, int sign, const Limits *limits
) except -1 nogil


cdef inline num *form_of(ExactBasis basis, int entry) noexcept nogil:
    return basis.forms + <Py_ssize_t>entry * basis.width


cdef inline bint has_slope(const num *form, int width) noexcept nogil:
    cdef num any = 0
    cdef int term
    for term in range(1, width):
        any |= form[term]
    return any != 0


cdef inline int add_limit(num *form, num weight, num constant, int term) except -1 nogil:
    """Add a multiple of a finite limit to the slots of a form."""
    if constant:
        store(form, add_times(form[0], weight, constant))
    return store(&form[term], add(form[term], weight)) if term else 0


cdef inline void hold_at(
    ExactBasis basis, const Limits *limits, int variable, bint upper
) noexcept nogil:
    """Rest a variable at one of its limits, or at 0 if it has none there."""
    cdef bint has_limit = is_finite(limits.constants[upper][variable])
    basis.held[variable] = limits.constants[upper][variable] if has_limit else 0
    basis.held_terms[variable] = (
        limits.terms[upper][variable] if has_limit and limits.terms[0] else 0
    )
