"""The paper's phi function as a table: for each residue, the cheapest correction that makes it up.

Finding them is a shortest-path problem on the group. Columns are added one at a time, and each
needs only two turns round each of its cycles. Ties go to the correction that disturbs the basic
variables least, which is the likeliest to keep them within their bounds.
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport UINT64_MAX, int32_t, int64_t
from libc.stdlib cimport llabs
from libc.string cimport memcpy

from gomory._kernel.budget cimport Budget, spend
from gomory._kernel.chamber cimport BasicValues, Chamber
from gomory._kernel.integers cimport WIDE, Divisor, make_divisor
from gomory._kernel.machine cimport int128
from gomory._kernel.residues cimport Residues, residues_of
from gomory._kernel.storage cimport Storage, take_int64s, take_ints
from gomory._kernel.tableau cimport Tableau, is_fixed, row_of

cdef int64_t LARGEST_DETERMINANT = 1 << 26
cdef int64_t LARGEST_VALUE = <int64_t>1 << 60

cdef struct Path:
    int64_t cost  # UNUSABLE until the residue is reached.
    int64_t disturbance
    int column  # Of its last step.
    int visit  # The last column whose cycle went through it.


@cython.final
cdef class PhiTable:
    pass


cdef double table_work(Chamber chamber) noexcept nogil:
    """About what `build_table` costs."""
    cdef double each = 60 + 8 * chamber.tableau.columns + 4 * chamber.values.lanes
    return 8000 + each * chamber.tableau.denominator[0]


cdef int build_table(Chamber chamber, Budget budget) except -1 nogil:
    """Give a small chamber of a pure program its table, if there is memory for it."""
    cdef int64_t size = chamber.tableau.denominator[0]
    cdef int columns = chamber.tableau.columns
    cdef int rows = chamber.values.rows
    cdef size_t record_size = 8 * chamber.values.lanes + (4 * columns + 31) // 32 * 32
    cdef void *residues
    cdef int column
    if size > LARGEST_DETERMINANT:
        return 0
    for column in range(1, columns + 1):  # A path has fewer than D steps.
        if <int128>llabs(chamber.tableau.entries[column]) * size >= LARGEST_VALUE:
            return 0
    residues = residues_of(chamber, budget)
    cdef double overhead = 1500 + 8.0 * (columns + (rows + 2) * (rows + 2))
    if residues and chamber.allowance.admit(overhead + size * (record_size + sizeof(Path) + 4.0)):
        with gil:
            table = make_table(chamber, <Residues>residues, record_size, budget)
            chamber.keep(&chamber.table, table)
    return 0


cdef PhiTable make_table(Chamber chamber, Residues residues, size_t record_size, Budget budget):
    cdef PhiTable result = PhiTable()
    cdef Storage scratch = Storage()
    cdef Table *table = &result.table
    cdef int64_t size = chamber.tableau.denominator[0]
    cdef Path *paths = <Path *>scratch.take(size, sizeof(Path))
    result.storage = Storage()
    table.record_size = record_size
    table.records = <char *>result.storage.take(size, record_size)
    with nogil:
        describe_columns(table, chamber, result.storage)
        describe_digits(table, residues, result.storage)
        describe_faces(table, result.storage)
        find_paths(paths, size, chamber.tableau, residues, budget)
        write_records(table, paths, size, chamber.tableau, residues, scratch, budget)
    return result


cdef int describe_columns(Table *table, Chamber chamber, Storage storage) except -1 nogil:
    cdef Divisor divisor = make_divisor(chamber.tableau.denominator[0])
    cdef int column, place
    table.values, table.columns = chamber.values, chamber.tableau.columns
    table.shift, table.inverse = divisor.shift, divisor.inverse
    table.resting = take_int64s(storage, table.columns)
    table.basic_lane = take_ints(storage, 2 * table.values.rows)
    table.basic_column = table.basic_lane + table.values.rows
    for column in range(table.columns):
        place = chamber.tableau.place[column]
        if place < 0:
            table.resting[column] = chamber.tableau.resting[-place]
        else:
            table.basic_lane[table.basic_count] = place
            table.basic_column[table.basic_count] = column
            table.basic_count += 1
    return 0


cdef int describe_digits(Table *table, Residues residues, Storage storage) except -1 nogil:
    cdef int rows = table.values.rows
    cdef int64_t *form = take_int64s(storage, residues.count * (rows + 1))
    cdef int64_t order
    cdef int index
    table.digit_count = residues.count
    table.digits = <Digit *>storage.take(residues.count, sizeof(Digit))
    for index in range(residues.count):
        order = residues.factors[index].order
        memcpy(form, residues.factors[index].form, (rows + 1) * sizeof(int64_t))
        form[0] += WIDE // order * order
        table.values.reach = min(table.values.reach, LARGEST_VALUE // (order * rows))
        table.digits[index] = Digit(order, UINT64_MAX // <size_t>order, form)
        form += rows + 1
    return 0


cdef int describe_faces(Table *table, Storage storage) except -1 nogil:
    cdef BasicValues *values = &table.values
    cdef float *face = <float *>storage.take(2 * values.rows * (values.rows + 1), sizeof(float))
    cdef int row, index, side
    cdef int64_t bound
    cdef double scale
    table.faces = face
    for row in range(1, values.rows + 1):
        for side in range(-1, 2, 2):
            bound = values.least[row] if side > 0 else values.most[row]
            if llabs(bound) < WIDE:
                scale = side * values.steepness[row]
                face[0] = scale * (values.terms[row] - bound)
                for index in range(1, values.rows + 1):
                    face[index] = scale * values.terms[index * values.lanes + row]
                face += values.rows + 1
                table.face_count += 1
    return 0


cdef inline int64_t shifted(
    Residues residues, int64_t residue, int column, bint forwards
) noexcept nogil:
    """The residue one step of a column on, or back. The last factor is the lowest digit."""
    cdef int64_t result = 0, weight = 1
    cdef int64_t order, digit, step
    cdef int index
    for index in range(residues.count - 1, -1, -1):
        order, step = residues.factors[index].order, residues.factors[index].steps[column]
        if index:
            digit, residue = <int>residue % <int>order, <int>residue // <int>order
        else:
            digit = residue
        digit += step if forwards else order - step
        result += weight * (digit - order if digit >= order else digit)
        weight *= order
    return result


cdef int find_paths(
    Path *paths, int64_t size, Tableau tableau, Residues residues, Budget budget
) except -1 nogil:
    cdef int64_t residue
    cdef int column, row
    cdef double disturbance
    cdef Path step
    for residue in range(1, size):
        paths[residue].cost = UNUSABLE
    for column in range(1, tableau.columns + 1):
        if is_fixed(tableau, tableau.nonbasic[column]):
            continue
        disturbance = 1
        for row in range(1, tableau.rows + 1):
            if tableau.basic[row] < tableau.columns:
                disturbance += 4 * fabs(row_of(tableau, row)[column]) / size
        step = Path(tableau.entries[column], <int64_t>min(disturbance, 1e9), column, 0)
        if is_shorter(&step, &paths[shifted(residues, 0, column, True)]):
            add_column(paths, size, &step, residues, budget)
    return 0


cdef inline bint is_shorter(const Path *path, const Path *other) noexcept nogil:
    return path.cost < other.cost or (
        path.cost == other.cost and path.disturbance < other.disturbance
    )


cdef int add_column(
    Path *paths, int64_t size, const Path *step, Residues residues, Budget budget
) except -1 nogil:
    """Go once round each cycle of the column, and then on for as long as paths get shorter."""
    cdef int column = step.column
    cdef int64_t start, here, there
    cdef bint shortened
    cdef Path longer
    for start in range(size):
        here, shortened = start, False
        while shortened or paths[here].visit != column:
            paths[here].visit = column
            there = shifted(residues, here, column, True)
            longer = Path(
                paths[here].cost + step.cost,
                paths[here].disturbance + step.disturbance,
                column,
                paths[there].visit,
            )
            shortened = is_shorter(&longer, &paths[there]) and paths[here].cost != UNUSABLE
            if shortened:
                paths[there] = longer
            here = there
            spend(budget, 5)
    return 0


cdef int write_records(
    Table *table,
    Path *paths,
    int64_t size,
    Tableau tableau,
    Residues residues,
    Storage scratch,
    Budget budget,
) except -1 nogil:
    """Write each record as the one before it on its path, plus a step.

    Along a path the columns never decrease, so `visit` can count the steps in the last one.
    """
    cdef int *pending = take_ints(scratch, size)
    cdef int64_t residue, here, before
    cdef int count, column
    for residue in range(size):
        paths[residue].visit = 0
    for residue in range(1, size):
        if paths[residue].cost == UNUSABLE:
            record_of(table, residue)[0] = record_of(table, residue)[1] = UNUSABLE
        before, count = residue, 0
        while paths[before].column and not paths[before].visit:
            pending[count], count = before, count + 1
            before = shifted(residues, before, paths[before].column, False)
        while count:
            count -= 1
            here = pending[count]
            column = paths[here].column
            paths[here].visit = 1 + (paths[before].visit if paths[before].column == column else 0)
            memcpy(record_of(table, here), record_of(table, before), table.record_size)
            add_step(table, record_of(table, here), tableau, column, paths[here].visit)
            before = here
            spend(budget, 30 + table.record_size // 2)
    return 0


cdef inline int64_t *record_of(Table *table, int64_t residue) noexcept nogil:
    return <int64_t *>(table.records + residue * table.record_size)


cdef inline void add_step(
    Table *table, int64_t *record, Tableau tableau, int column, int steps
) noexcept nogil:
    """Add a column's step to a record, which then has `steps` of them."""
    cdef int variable = tableau.nonbasic[column]
    cdef int side = tableau.side[column]
    cdef int64_t far = tableau.upper[variable] if side > 0 else tableau.lower[variable]
    cdef bint fits = side * tableau.resting[column] + steps <= side * far
    cdef bint usable = fits and record[1] != UNUSABLE
    cdef int row
    record[0] += tableau.entries[column]
    if variable < tableau.columns:
        (<int32_t *>(record + table.values.lanes))[variable] += side
    for row in range(1, tableau.rows + 1):
        if usable:
            record[row] += row_of(tableau, row)[column]
            usable = llabs(record[row]) < LARGEST_VALUE
    if not usable:
        record[1] = UNUSABLE
