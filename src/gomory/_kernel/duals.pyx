"""The dual prices of a linear program at many right-hand sides.

Where several bases are optimal their prices can differ. So each row is loosened by an
infinitesimal, the first row by most. Every basis that is still optimal then has the same prices:
the optimal ones whose sizes are lexicographically least. They do not depend on where the dual
simplex method starts, so each point starts from the last one's basis, along cached pivots.
"""

cimport cython
from libc.stdint cimport int64_t

from gomory._kernel.budget cimport Budget, spend
from gomory._kernel.integers cimport (
    add,
    compare,
    from_machine,
    from_python,
    is_finite,
    mul,
    num,
    pool_mark,
    pool_release,
    store,
    sub,
    to_python,
)
from gomory._kernel.program cimport Program
from gomory._kernel.simplex cimport entering_column, make_dual_feasible, settle_basis
from gomory._kernel.storage cimport Storage, address
from gomory._kernel.tableau cimport Tableau, row_of

cdef enum:
    NO_OPTIMUM = -1


# One bound of one basic variable. D times the distance beyond it is `constant + slopes . b`.
cdef struct Wall:
    num *constant
    num *slopes
    int row
    int side
    bint excludes_ties  # A b on the wall is beyond it once the rows are loosened.
    void *neighbour  # The Basis beyond, NULL if unknown, or this one if there is none.


@cython.final
cdef class Basis:
    """A dual feasible tableau at b = 0, and the walls of the region where it is optimal."""

    cdef Storage storage
    cdef Tableau tableau
    cdef Wall *walls
    cdef int wall_count
    cdef int64_t number  # Its place in the list of prices, counting from 1; 0 if it is not there.

    def __init__(self, Tableau tableau):
        cdef int row, variable
        self.storage, self.tableau = Storage(), tableau
        self.walls = <Wall *>self.storage.take(2 * tableau.rows, sizeof(Wall))
        for row in range(1, tableau.rows + 1):
            variable = tableau.basic[row]
            if is_finite(tableau.lower[variable]):
                self.add_wall(row, 1, tableau.lower[variable])
            if is_finite(tableau.upper[variable]):
                self.add_wall(row, -1, tableau.upper[variable])

    cdef int add_wall(self, int row, int side, num bound) except -1:
        cdef Tableau tableau = self.tableau
        cdef num *constant = self.storage.numbers(tableau.rows + 1)
        cdef num *entries = row_of(tableau, row)
        cdef num drift = 0  # Of the distance, under the largest infinitesimal that moves it.
        cdef int index, place
        store(constant, side * sub(mul(bound, tableau.denominator[0]), entries[0]))
        for index in range(tableau.rows):
            place = tableau.place[tableau.columns + index]
            if place < 0:
                store(&constant[1 + index], side * tableau.side[-place] * entries[-place])
                drift = drift or -side * entries[-place]
            elif place == row:
                store(&constant[1 + index], side * tableau.denominator[0])
                drift = drift or -1
        self.walls[self.wall_count] = Wall(constant, constant + 1, row, side, drift > 0, NULL)
        self.wall_count += 1
        return 0

    cdef Wall *broken_wall(self, const num *b) except? NULL nogil:
        """The wall that b is furthest beyond, or NULL."""
        cdef Wall *chosen = NULL
        cdef Wall *wall
        cdef num distance
        cdef num furthest = -1
        cdef int number, index
        for number in range(self.wall_count):
            wall = &self.walls[number]
            distance = wall.constant[0]
            for index in range(self.tableau.rows):
                distance = add(distance, mul(wall.slopes[index], b[index]))
            if distance + wall.excludes_ties > 0 and compare(distance, furthest) > 0:
                chosen, furthest = wall, distance
        return chosen

    cdef list prices(self):
        """D, then D times the objective's slope in each b."""
        cdef Tableau tableau = self.tableau
        cdef int index, place
        prices = [to_python(tableau.denominator[0])]
        for index in range(tableau.rows):
            place = tableau.place[tableau.columns + index]
            prices.append(
                to_python(-tableau.side[-place] * tableau.entries[-place]) if place < 0 else 0
            )
        return prices


@cython.final
cdef class Duals:
    """Finds optimal bases for a program whose rows each have one side. It serves one thread.

    `prices` lists [D, D p_1, ..., D p_m] for each optimal basis that has been met. The cached
    pivots take about `memory` bytes.
    """

    cdef Basis basis  # None if the program is unbounded wherever it is feasible.
    cdef dict cache
    cdef int64_t memory
    cdef readonly list prices

    def __init__(self, Program program, int64_t memory, Budget budget):
        cdef Tableau tableau = program.slack_tableau()
        cdef Py_ssize_t mark = pool_mark()
        self.cache, self.memory, self.prices = {}, memory, []
        try:
            if make_dual_feasible(tableau, budget):
                settle_basis(tableau, budget)
                self.basis = self.cache[signature(tableau)] = Basis(tableau)
        finally:
            pool_release(mark)

    def locate(self, b, found, Budget budget):
        """Write into `found` where each point's prices are listed, if it has an optimum.

        `b` is a contiguous array, int64 or of Python ints, with one row for each point.
        """
        if self.basis is None:
            return
        cdef Py_ssize_t count = len(found)
        cdef int rows = self.basis.tableau.rows
        cdef int64_t *numbers = <int64_t *>address(found, 8, count)
        cdef bint wide = b.dtype == object
        cdef const int64_t *values = NULL if wide else <int64_t *>address(b, 8, count * rows)
        cdef Storage storage = Storage()
        cdef num *point = storage.numbers(rows)
        cdef Py_ssize_t mark = pool_mark()
        cdef Py_ssize_t index
        cdef int row
        try:
            with nogil:
                for index in range(count):
                    for row in range(rows):
                        if wide:
                            with gil:
                                store(&point[row], from_python(b[index, row]))
                        else:
                            store(&point[row], from_machine(values[index * rows + row]))
                    pool_release(mark)
                    numbers[index] = self.walk(point, budget)
        finally:
            pool_release(mark)

    cdef int64_t walk(self, const num *b, Budget budget) except -2 nogil:
        """The dual simplex method. All bases share one lexicographic order, so it cannot cycle."""
        cdef Py_ssize_t mark = pool_mark()
        cdef void *here = <void *>self.basis
        cdef Wall *wall
        while True:
            wall = (<Basis>here).broken_wall(b)
            pool_release(mark)
            spend(budget, 10 + 2 * <int64_t>(<Basis>here).wall_count * (<Basis>here).tableau.rows)
            if not wall or wall.neighbour == here:
                break
            if wall.neighbour:
                here = wall.neighbour
            else:
                with gil:
                    here = self.cross(<Basis>here, wall, budget)
        if here != <void *>self.basis or not (wall or (<Basis>here).number):
            with gil:
                self.basis = <Basis>here
                if not (wall or self.basis.number):
                    self.prices.append(self.basis.prices())
                    self.basis.number = len(self.prices)
        return NO_OPTIMUM if wall else self.basis.number - 1

    cdef void *cross(self, Basis basis, Wall *wall, Budget budget) except NULL:
        """Make and cache the pivot through a wall. The cache keeps the returned Basis alive."""
        cdef int column = entering_column(basis.tableau, wall.row, wall.side)
        if not column:
            wall.neighbour = <void *>basis
            return wall.neighbour
        cdef Tableau tableau = Tableau(basis.tableau.columns, basis.tableau.rows)
        with nogil:
            tableau.load(basis.tableau)
            tableau.pivot(wall.row, column, wall.side, budget)
        key = signature(tableau)
        if key not in self.cache:
            if len(self.cache) * (tableau.storage.size + basis.storage.size) > self.memory:
                self.cache.clear()
                self.basis = self.cache[key] = Basis(tableau)
                return <void *>self.basis
            self.cache[key] = Basis(tableau)
        neighbour = self.cache[key]
        wall.neighbour = <void *>neighbour
        return wall.neighbour


cdef bytes signature(Tableau tableau):
    """Which variables are non-basic, and at which bounds."""
    cdef bytearray sides = bytearray(tableau.columns + tableau.rows)
    cdef int column
    for column in range(1, tableau.columns + 1):
        sides[tableau.nonbasic[column]] = 1 if tableau.side[column] > 0 else 2
    return bytes(sides)
