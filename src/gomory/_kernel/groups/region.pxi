# A dual feasible basis, with the right-hand sides at which it is optimal and all built on it.


cdef extern from "groups/region_simd.h" nogil:
    int way_out(const BasicValues *values, const int64_t *b, int64_t *out)


cdef extern from "groups/cone_search_simd.h":
    const int MOST_BINDING "CONE_LANES"


cdef int64_t LARGEST_VALUE = <int64_t>1 << 60
cdef int MOST_REGION_ROWS = 1000  # The map from b to the basic values takes rows squared.


@cython.final
cdef class CriticalRegion(Owner):
    def __init__(self, ExactTableau tableau, Allowance allowance, int64_t serial):
        cdef int rows = tableau.rows
        cdef int lanes = (rows + 4) // 4 * 4
        self.tableau = tableau
        self.allowance = allowance
        self.serial = serial
        self.kept = []
        self.values.rows, self.values.reach = rows, -1
        if rows > MOST_REGION_ROWS or not is_small(tableau):
            return
        cdef int64_t *terms = take_int64s(self.storage, (rows + 6) * lanes)
        cdef int64_t *least = terms + (rows + 1) * lanes
        self.values = BasicValues(
            rows, lanes, -1, terms, least, least + lanes, <double *>(least + 2 * lanes)
        )
        self.neighbours = <void **>(least + 3 * lanes)
        describe(&self.values, tableau)
        self.suits_cone = suits_cone(tableau)

    cdef int keep(self, Cached *slot, object value) except -1:
        self.kept.append(value)
        publish(&slot.value, <void *>value)
        return 0


cdef bint is_small(ExactTableau tableau) noexcept:
    cdef Py_ssize_t index
    for index in range(<Py_ssize_t>(tableau.rows + 1) * (tableau.columns + 1)):
        if llabs(tableau.entries[index]) >= LARGEST_VALUE:
            return False
    for index in range(tableau.columns + 1):
        if llabs(tableau.resting[index]) >= LARGEST_VALUE:
            return False
    return tableau.denominator[0] < LARGEST_VALUE and narrow_limit == WIDE


cdef bint suits_cone(ExactTableau tableau) except -1:
    cdef int variable, binding = 0, fixed = 0
    for variable in range(tableau.columns, tableau.columns + tableau.rows):
        if tableau.place[variable] < 0:
            binding, fixed = binding + 1, fixed + is_fixed(tableau, variable)
    return fixed < binding < MOST_BINDING


cdef void describe(BasicValues *values, ExactTableau tableau) noexcept:
    cdef num denominator = tableau.denominator[0]
    cdef int row, index, place, variable
    cdef int64_t term
    cdef int128 slope
    cdef num *entries
    cdef double length
    values.reach = LARGEST_VALUE
    for row in range(values.lanes):
        values.least[row], values.most[row] = -WIDE, WIDE
    for row in range(tableau.rows + 1):
        entries, slope, length = row_of(tableau, row), 1, 1
        values.terms[row] = entries[0]
        for index in range(tableau.rows):
            place = tableau.place[tableau.columns + index]
            if place < 0:  # The activity rests on a bound, which moves with b.
                term = -tableau.side[-place] * entries[-place]
            else:
                term = -denominator if place == row else 0
            values.terms[<Py_ssize_t>(index + 1) * values.lanes + row] = term
            slope += llabs(term)
            length += <double>term * term
        values.reach = min(values.reach, <int64_t>((LARGEST_VALUE - llabs(entries[0])) // slope))
        values.steepness[row] = 1 / sqrt(length)
        if row:
            variable = tableau.basic[row]
            values.least[row] = scaled_bound(tableau.lower[variable], denominator)
            values.most[row] = scaled_bound(tableau.upper[variable], denominator)


cdef inline int64_t scaled_bound(num bound, num denominator) noexcept:
    """A wide or missing bound is beyond the cut-off, as its handle is."""
    return <int64_t>max(-WIDE, min(<int128>bound * denominator, WIDE))
