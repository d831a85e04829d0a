# Writing a tableau's cuts in the model's own columns. See cut_forms.pxd.


@cython.final
cdef class CutForms(Owner):
    """For one thread. The system must not change while it is in use."""

    def __init__(self, CutSystem system, Budget budget):
        cdef Py_ssize_t columns = system.tableau.columns
        cdef Py_ssize_t cuts = system.tableau.rows - system.program.rows
        cdef Py_ssize_t most = min(columns, system.tableau.rows)
        self.system = system
        self.slacks = self.storage.numbers((cuts + 1) * (columns + 1) + most * (columns + 1))
        self.origins = self.slacks + cuts * (columns + 1)
        self.gathered = self.origins + columns + 1
        self.rates = self.gathered + most
        self.others = take_ints(self.storage, most + 1)
        self.origins[0] = 1
        with WideResults():
            if cuts:
                find_slacks(self, ExactTableau(columns, system.tableau.rows), budget)
            read_columns(self, system.tableau)

    cdef int express(self, const num *row, num *form, Budget budget) except -1 nogil:
        """Write `(row[0] - row[1] t_1 - ...) / D` as `form[0] - form[1] x_1 - ...`."""
        cdef Py_ssize_t mark = pool_mark()
        cdef int columns = self.tableau.columns
        cdef num denominator = self.tableau.denominator[0]
        cdef num rest = 0
        cdef num own
        cdef const num *rates
        cdef int index, column
        store(form, divide_sum(0, row, self.origins, columns + 1, denominator, &rest))
        for index in range(self.count):
            store(&self.gathered[index], row[self.others[index]])
        for index in range(columns):
            column = -self.tableau.place[index]
            own = self.tableau.side[column] * row[column] if column > 0 else 0
            rates = self.rates + <Py_ssize_t>index * self.count
            own = divide_sum(own, self.gathered, rates, self.count, denominator, &rest)
            store(&form[index + 1], own)
        settle_pool(mark, budget)
        return spend(budget, <Py_ssize_t>columns * (20 + self.count))

    def inequality(self, cut, Budget budget):
        """A cut as `coefficients . x <= bound`."""
        cdef Storage storage = Storage()
        cdef int width = self.tableau.columns + 1
        cdef num *row = storage.numbers(2 * width)
        store_list(row, [-entry for entry in cut])
        with WideResults():
            self.express(row, row + width, budget)
        bound, *coefficients = to_list(row + width, width)
        return coefficients, bound


cdef int find_slacks(CutForms forms, ExactTableau copy, Budget budget) except -1 nogil:
    """Pivot the non-basic slacks of cuts into a copy's basis, where their rows give their forms.

    The smallest pivot keeps the numbers short.
    """
    cdef int originals = forms.system.originals
    cdef int width = copy.columns + 1
    cdef int row, column, chosen, variable
    cdef num entry
    copy.load(forms.system.tableau)
    for column in range(1, width):
        if copy.nonbasic[column] >= originals:
            chosen = 0
            for row in range(1, copy.rows + 1):
                entry = llabs(row_of(copy, row)[column])
                if entry and copy.basic[row] < originals:
                    if not chosen or compare(entry, llabs(row_of(copy, chosen)[column])) < 0:
                        chosen = row
            copy.set_bounds(copy.basic[chosen], 0, 0)
            copy.pivot(chosen, column, 1, budget)
    read_columns(forms, copy)
    for column in range(1, width):
        variable = forms.system.tableau.nonbasic[column]
        if variable >= originals:
            forms.express(row_of(copy, copy.place[variable]), slack_form(forms, variable), budget)
    return 0


cdef inline num *slack_form(CutForms forms, int variable) noexcept nogil:
    cdef Py_ssize_t index = variable - forms.system.originals
    return forms.slacks + index * (forms.system.tableau.columns + 1)


cdef int read_columns(CutForms forms, ExactTableau tableau) except -1 nogil:
    """Make ready for the rows of a tableau, whose non-basic slacks of cuts have their forms."""
    cdef int columns = tableau.columns
    cdef int index, column, variable, sign
    cdef const num *rates
    cdef Py_ssize_t j
    cdef num origin
    with gil:
        forms.tableau = tableau
    forms.count = 0
    for column in range(1, columns + 1):
        variable, origin = tableau.nonbasic[column], tableau.resting[column]
        if variable >= forms.system.originals:
            origin = sub(origin, slack_form(forms, variable)[0])
        store(&forms.origins[column], tableau.side[column] * origin)
        if variable >= columns:
            forms.others[forms.count] = column
            forms.count += 1
    for index in range(forms.count):
        variable, sign = tableau.nonbasic[forms.others[index]], tableau.side[forms.others[index]]
        if variable < forms.system.originals:
            rates = coefficients_of(forms.system.program, variable - columns)
        else:
            rates, sign = slack_form(forms, variable) + 1, -sign
        for j in range(columns):
            store(&forms.rates[j * forms.count + index], sign * rates[j])
    return 0
