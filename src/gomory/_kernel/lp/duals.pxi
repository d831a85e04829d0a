# The dual prices of a linear program at many right-hand sides.
#
# Where several bases are optimal their prices can differ. So each row is loosened by an
# infinitesimal, the first row by most. Every basis that is still optimal then has the same prices:
# the optimal ones whose sizes are lexicographically least. They do not depend on where the dual
# simplex method starts, so each point starts from the last one's basis, along cached pivots.


cdef enum:
    NO_OPTIMUM = -1


# One bound of one basic variable. D times the distance beyond it is `constant + slopes . b`.
cdef struct Facet:
    num *constant
    num *slopes
    int row
    int side
    bint excludes_ties  # A b on the facet is beyond it once the rows are loosened.
    void *neighbour  # The Basis beyond, NULL if unknown, or this one if there is none.


@cython.final
cdef class Basis(Owner):
    """A dual feasible tableau at b = 0, and the facets of the region where it is optimal."""

    cdef ExactTableau tableau
    cdef Facet *facets
    cdef int facet_count
    cdef int64_t reach  # While no |b_i| is larger, every distance is narrow.
    cdef int64_t number  # Its place in the list of prices, counting from 1; 0 if it is not there.

    def __init__(self, ExactTableau tableau):
        cdef int row, variable
        self.tableau, self.reach = tableau, WIDE - 1
        self.facets = <Facet *>self.storage.take(2 * tableau.rows, sizeof(Facet))
        for row in range(1, tableau.rows + 1):
            variable = tableau.basic[row]
            if is_finite(tableau.lower[variable]):
                self.add_facet(row, 1, tableau.lower[variable])
            if is_finite(tableau.upper[variable]):
                self.add_facet(row, -1, tableau.upper[variable])

    cdef int add_facet(self, int row, int side, num bound) except -1:
        cdef ExactTableau tableau = self.tableau
        cdef num *constant = self.storage.numbers(tableau.rows + 1)
        cdef num *entries = row_of(tableau, row)
        cdef num drift = 0  # Of the distance, under the largest infinitesimal that moves it.
        cdef num total = 1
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
            total = add(total, llabs(constant[1 + index]))
        self.reach = min(
            self.reach, machine_value(floor_div(sub(WIDE - 1, llabs(constant[0])), total))
        )
        self.facets[self.facet_count] = Facet(constant, constant + 1, row, side, drift > 0, NULL)
        self.facet_count += 1
        return 0

    cdef Facet *broken_facet(self, const num *b, int64_t size) except? NULL nogil:
        """The facet that b is furthest beyond, or NULL. `size` is the largest |b_i|."""
        cdef Facet *chosen = NULL
        cdef Facet *facet
        cdef num distance
        cdef num furthest = -1
        cdef int number, index
        cdef int rows = self.tableau.rows
        cdef bint plain = size <= self.reach and narrow_limit == WIDE
        for number in range(self.facet_count):
            facet = &self.facets[number]
            distance = facet.constant[0]
            if plain:
                for index in range(rows):
                    distance += facet.slopes[index] * b[index]
            else:
                for index in range(rows):
                    distance = add_times(distance, facet.slopes[index], b[index])
            if distance + facet.excludes_ties > 0 and compare(distance, furthest) > 0:
                chosen, furthest = facet, distance
        return chosen

    cdef list prices(self):
        """D, then D times the objective's slope in each b."""
        cdef ExactTableau tableau = self.tableau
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

    cdef dict cache
    cdef void *basis  # The last one used, which the cache holds; NULL if none is dual feasible.
    cdef int rows
    cdef int64_t memory
    cdef readonly list prices

    def __init__(self, Program program, int64_t memory, Budget budget):
        cdef ExactTableau tableau = program.slack_tableau()
        self.cache, self.rows, self.memory, self.prices = {}, program.rows, memory, []
        with WideResults():
            if make_dual_feasible(tableau, budget):
                settle_basis(tableau, budget)
                self.basis = self.remember(tableau)

    def locate(self, b, found, Budget budget):
        """Write into `found` where each point's prices are listed, if it has an optimum.

        `b` is a contiguous array, int64 or of Python ints, with one row for each point.
        """
        if not self.basis:
            return
        cdef Py_ssize_t count = len(found)
        cdef int rows = self.rows
        cdef int64_t *numbers = <int64_t *>address(found, 8, count)
        cdef bint wide = b.dtype == object
        cdef const int64_t *values = NULL if wide else <int64_t *>address(b, 8, count * rows)
        cdef Storage storage = Storage()
        cdef num *point = storage.numbers(rows)
        cdef Py_ssize_t mark = pool_mark()
        cdef Py_ssize_t index
        cdef int row
        cdef int64_t size
        try:
            with nogil:
                for index in range(count):
                    size = 0
                    for row in range(rows):
                        if wide:
                            with gil:
                                store(&point[row], from_python(b[index, row]))
                        else:
                            store(&point[row], from_machine(values[index * rows + row]))
                        size = max(size, llabs(point[row]))
                    numbers[index] = self.walk(point, size, mark, budget)
        finally:
            pool_release(mark)

    cdef int64_t walk(
        self, const num *b, int64_t size, Py_ssize_t mark, Budget budget
    ) except -2 nogil:
        """The dual simplex method. All bases share one lexicographic order, so it cannot cycle."""
        cdef Facet *facet
        while True:
            facet = (<Basis>self.basis).broken_facet(b, size)
            pool_release(mark)
            spend(budget, 10 + <int64_t>self.rows * self.rows)
            if not facet:
                break
            if facet.neighbour == self.basis:
                return NO_OPTIMUM
            if facet.neighbour:
                self.basis = facet.neighbour
            else:
                with gil:
                    self.cross(<Basis>self.basis, facet, budget)
        if not (<Basis>self.basis).number:
            with gil:
                self.prices.append((<Basis>self.basis).prices())
                (<Basis>self.basis).number = len(self.prices)
        return (<Basis>self.basis).number - 1

    cdef int cross(self, Basis basis, Facet *facet, Budget budget) except -1:
        """Pivot through a facet, and note where that leads. A full cache starts again there."""
        cdef int column = entering_column(basis.tableau, facet.row, facet.side)
        if not column:
            facet.neighbour = self.basis
            return 0
        cdef ExactTableau tableau = ExactTableau(basis.tableau.columns, self.rows)
        with nogil:
            tableau.load(basis.tableau)
            tableau.pivot(facet.row, column, facet.side, budget)
        facet.neighbour = self.basis = self.remember(tableau)
        if len(self.cache) * (tableau.storage.size + basis.storage.size) > self.memory:
            basis = Basis(tableau)
            self.basis, self.cache = <void *>basis, {signature(tableau): basis}
        return 0

    cdef void *remember(self, ExactTableau tableau) except NULL:
        """The cached Basis for a tableau."""
        key = signature(tableau)
        if key not in self.cache:
            self.cache[key] = Basis(tableau)
        basis = self.cache[key]
        return <void *>basis


cdef bytes signature(ExactTableau tableau):
    """Which variables are non-basic, and at which bounds."""
    cdef bytearray sides = bytearray(tableau.columns + tableau.rows)
    cdef int column
    for column in range(1, tableau.columns + 1):
        sides[tableau.nonbasic[column]] = 1 if tableau.side[column] > 0 else 2
    return bytes(sides)
