# The points that one tree serves. The numbers that vary are its axes, and a point is their values.
#
# A row's right-hand side is an axis that moves both limits of its activity, and a column's bound is
# one that moves that limit. Each axis is a term of the forms: see `Limits`.


cdef struct Coordinates:
    num *exact  # 1, then each axis's value, so that a form's value is a dot product.
    double *rough
    int128 *machine  # The same values, if the point is `short`.
    bint short


@cython.final
cdef class Box:
    cdef Storage storage
    cdef IndexedProgram indexed
    cdef int columns
    cdef int rows
    cdef int width  # Of a form.
    cdef int fixed_count
    cdef int *axes  # By term, from 1: its place in a point.
    cdef int *fixed  # The other places.
    cdef num *fixed_values
    cdef double *reach  # By place in a form: no point's value is larger in size.
    cdef Limits limits
    cdef Matrix matrix  # The rows in floats, with their limits' constants.
    cdef double *costs  # The negative of the objective.
    cdef Ranges extents  # Bounds on the columns that hold at every point.
    cdef bint usable  # Floats can hold all of its numbers and their products.

    cdef bint covers(self, Survey survey) except -1
    cdef bint read(self, const num *b, Coordinates *point) except -1 nogil


cdef num exact_value(const num *form, const Coordinates *point, int width) except? -1 nogil
cdef int round_form(double *rough, const num *form, num denominator, int width) except -1 nogil


cdef inline double rough_value(
    const double *form, const Coordinates *point, int width
) noexcept nogil:
    cdef double total = form[0]
    cdef int term
    for term in range(1, width):
        total += form[term] * point.rough[term]
    return total


cdef inline double magnitude(const double *form, Box box) noexcept nogil:
    """The most that the sizes of a form's terms can add up to."""
    cdef double total = 0
    cdef int term
    for term in range(box.width):
        total += fabs(form[term]) * box.reach[term]
    return total


cdef inline double form_error(const double *form, Box box) noexcept nogil:
    """The most that floats can err by in a form's value, with its terms and the point rounded."""
    return rounding_error(magnitude(form, box), box.width + 8) + UNDERFLOW
