# The cut of each fractional row, and the numbers by which rules score them.
#
# Each feature is a ratio of exact integers, or a short sum of such ratios, so its size never
# matters.

FEATURES = (
    "violation", "efficacy", "parallelism", "support", "fractionality", "bound_gain", "rhs"
)
"""The columns' coefficients come after these."""


cdef enum:
    VIOLATION
    EFFICACY
    PARALLELISM
    SUPPORT
    FRACTIONALITY
    BOUND_GAIN
    FORM


def row_cuts(CutSystem source, scale, Budget budget):
    """Return each cut with its multipliers and its pivot column, and a line of features for each.

    The kernel's objective is the user's times `scale[0] / scale[1]`, apart from its sign.
    """
    cdef CutSystem system = source.copy()  # Threads may share the source.
    cdef CutForms forms = CutForms(system, budget)
    cdef Storage storage = Storage()
    cdef int columns = system.tableau.columns
    cdef num *row = storage.numbers(2 * (columns + 1))
    cdef num *form = row + columns + 1
    cdef double *objective = take_doubles(storage, 2 * columns + 1)
    cdef Py_ssize_t turn
    cdef num above, below
    cdef double *line
    cdef int index, column
    cdef tuple zeros = (0,) * system.tableau.rows
    cuts = []
    with WideResults():
        rows = [index for index in range(system.tableau.rows) if system.has_fraction(index + 1, 0)]
        features = np.zeros((len(rows), FORM + 1 + columns))
        line = <double *>address(features, sizeof(double), features.size)
        above, below = from_python(scale[0]), from_python(scale[1])
        direction(system.program.objective, columns, objective)
        turn = pool_mark()
        for index in rows:
            system.take_row(index + 1)
            system.column = system.frank_column()
            for column in range(columns + 1):
                store(&row[column], -system.cut[column])
            forms.express(row, form, budget)
            measure_cut(system, above, below, line)
            measure_form(form, columns, objective, objective + columns, line)
            multipliers = zeros[:index] + (1,) + zeros[index + 1:]
            cuts.append((to_list(system.cut, columns + 1), multipliers, system.column))
            line += FORM + 1 + columns
            pool_release(turn)
    return cuts, features


cdef int measure_cut(CutSystem system, num above, num below, double *line) except -1:
    cdef num denominator = system.tableau.denominator[0]
    cdef num constant = system.cut[0]
    cdef num cost = llabs(system.tableau.entries[system.column])
    line[VIOLATION] = approximate(constant, denominator)
    line[FRACTIONALITY] = fmin(
        line[VIOLATION], approximate(sub(denominator, constant), denominator)
    )
    if cost:
        line[BOUND_GAIN] = approximate(constant, system.cut[system.column])
        line[BOUND_GAIN] *= approximate(mul(cost, below), mul(denominator, above))
    return 0


cdef int measure_form(
    const num *form, int columns, const double *objective, double *normal, double *line
) except -1:
    cdef double cosine = 0
    cdef int support = 0
    cdef int column
    line[EFFICACY] = line[VIOLATION] * direction(form + 1, columns, normal)
    for column in range(columns + 1):
        line[FORM + column] = approximate(form[column], 1)
    for column in range(columns):
        cosine += normal[column] * objective[column]
        support += form[column + 1] != 0
    line[PARALLELISM], line[SUPPORT] = fmin(fabs(cosine), 1), <double>support / columns
    return 0


cdef double direction(const num *vector, int count, double *unit) except -1:
    """Scale a vector to length 1, unless it is zero, and return 1 over the length that it had."""
    cdef num largest = largest_size(vector, count)
    cdef double squares = 0
    cdef int index
    for index in range(count):
        unit[index] = approximate(vector[index], largest or 1)
        squares += unit[index] * unit[index]
    if not largest:
        return 0
    for index in range(count):
        unit[index] /= sqrt(squares)
    return approximate(1, largest) / sqrt(squares)


cdef num largest_size(const num *vector, int count) except FAILED:
    cdef num largest = 0
    cdef int index
    for index in range(count):
        if compare(llabs(vector[index]), largest) > 0:
            largest = llabs(vector[index])
    return largest
