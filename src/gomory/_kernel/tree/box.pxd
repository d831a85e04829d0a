# The points that one tree serves. The numbers that vary are its axes, and a point is their values.
#
# Every bound of every variable is a `Limit`: a constant, plus the value of an axis if it has one.
# A row's right-hand side is an axis that moves both bounds of its activity. Nothing above this
# module tells rows from columns in that respect, so a column's bound can be an axis too.
#
# An affine function of the point is a "form": a constant, then one slope for each axis.


# A wide number needs the GIL. So a value of up to 128 bits, such as a float with all its digits,
# stays in a machine integer until some exact step asks for it. This stands in its slot.
cdef extern from *:
    const num SET_ASIDE "INT64_MAX"


cdef struct Limit:
    num constant  # Borrowed. NO_BOUND with a sign if there is no bound.
    double rough  # The same as a float.
    int term  # The place in a form of its axis's slope, or 0.


cdef struct Point:
    num *exact  # 1, then each axis's value, so that a form's value is a dot product. See `term_of`.
    double *rough
    int128 *machine  # The same values, if the point is `short`.
    bint short


@cython.final
cdef class Survey:
    cdef Storage storage
    cdef int rows
    cdef long long count  # Of the points announced.
    cdef num *first
    cdef bint *varies
    cdef double *least
    cdef double *most

    cdef int widen(self, int row, num least, num most) except -1


@cython.final
cdef class Box:
    cdef Storage storage
    cdef IndexedProgram indexed
    cdef int columns
    cdef int rows
    cdef int width  # Of a form.
    cdef int *axis_rows  # By place in a form, from 1.
    cdef int *fixed_rows
    cdef num *fixed_values
    cdef double *reach  # By place in a form: no point's value is larger in size.
    cdef Limit *limits  # Variable v has its lower bound at 2 v, and its upper at 2 v + 1.
    cdef double *extent  # The same places: bounds on the columns that hold at every point.
    cdef double **coefficients  # By row and then the objective: floats, in the order of `support`.
    cdef bint usable  # Floats can hold all of its numbers and their products.

    cdef bint covers(self, Survey survey) except -1
    cdef bint read(self, const num *b, const int128 *aside, Point *point) except -1 nogil


cdef num exact_value(const num *form, const Point *point, int width) except? -1 nogil
cdef int add_limit(num *form, num weight, const Limit *limit) except -1 nogil
cdef int round_form(double *rough, const num *form, num denominator, int width) except -1 nogil


cdef inline num term_of(const Point *point, int term) except FAILED nogil:
    cdef num value = point.exact[term]
    return from_machine(point.machine[term]) if value == SET_ASIDE else value


cdef inline double rough_value(const double *form, const Point *point, int width) noexcept nogil:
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


cdef inline double rounding_error(double size, int operations) noexcept nogil:
    """A bound on the error in a float sum of so many products, whose sizes add up to `size`.

    Each addition errs by at most 2^-53 of `size`, and so does each rounding of a factor or product.
    This allows for twice the additions and 16 roundings, and for all that could underflow.
    """
    return (operations + 8) * 2.0**-52 * size + 1e-150
