"""A model in the kernel's integer form."""

cimport cython

from gomory._kernel.base.integers cimport NO_BOUND, from_python, pool_mark, pool_release, store
from gomory._kernel.base.storage cimport Storage
from gomory._kernel.lp.exact_tableau cimport ExactTableau


@cython.final
cdef class Program:
    """Maximise `objective . x` with every column and every row's activity within its bounds.

    All numbers are ints. `rows` has the (column, coefficient) pairs of each row. `lower` and
    `upper` list the columns' bounds and then the activities', with None for no bound and
    lower <= upper. A right-hand side b shifts both bounds of each activity.
    """

    def __init__(self, objective, rows, lower, upper, integer):
        cdef Py_ssize_t mark = pool_mark()
        cdef int row, column, variable
        self.rows, self.columns = len(rows), len(objective)
        self.storage = Storage()
        self.objective = self.storage.numbers(self.columns)
        self.coefficients = self.storage.numbers(<Py_ssize_t>self.rows * self.columns)
        self.lower = self.storage.numbers(self.columns + self.rows)
        self.upper = self.storage.numbers(self.columns + self.rows)
        self.integer = <bint *>self.storage.take(self.columns + self.rows, sizeof(bint))
        self.pure = self.whole_objective = True
        try:
            for column in range(self.columns):
                store(&self.objective[column], from_python(objective[column]))
                self.integer[column] = integer[column]
                self.pure &= self.integer[column]
                self.whole_objective &= self.integer[column] or not self.objective[column]
            for row in range(self.rows):
                self.integer[self.columns + row] = True
                for column, value in rows[row]:
                    store(&coefficients_of(self, row)[column], from_python(value))
                    self.integer[self.columns + row] &= self.integer[column]
            for variable in range(self.columns + self.rows):
                low, high = lower[variable], upper[variable]
                store(&self.lower[variable], -NO_BOUND if low is None else from_python(low))
                store(&self.upper[variable], NO_BOUND if high is None else from_python(high))
        finally:
            pool_release(mark)

    cdef Program without_objective(self):
        """The same rows and bounds, which are shared, with a zero objective."""
        cdef Program twin = Program.__new__(Program)
        twin.storage, twin.rows, twin.columns = self.storage, self.rows, self.columns
        twin.coefficients, twin.lower, twin.upper = self.coefficients, self.lower, self.upper
        twin.integer, twin.pure, twin.whole_objective = self.integer, self.pure, True
        twin.objective = self.storage.numbers(self.columns)
        return twin

    cdef ExactTableau slack_tableau(self):
        """The tableau at b = 0 with every activity basic. It need not be dual feasible."""
        cdef ExactTableau tableau = ExactTableau(self.columns, self.rows)
        cdef Py_ssize_t mark = pool_mark()
        cdef int index, variable
        try:
            tableau.set_objective(self.objective)
            for index in range(self.columns):
                tableau.set_bounds(index, self.lower[index], self.upper[index])
            for index in range(self.rows):
                variable = self.columns + index
                tableau.add_row(
                    coefficients_of(self, index), self.lower[variable], self.upper[variable]
                )
        finally:
            pool_release(mark)
        return tableau
