# The paper's phi function as a table: for each residue, the cheapest group solution that makes it
# up.
#
# Finding them is a shortest-path problem on the group. Columns are added one at a time, and each
# needs only two turns round each of its cycles. Ties go to the group solution that disturbs the
# basic variables least, which is the likeliest to keep them within their bounds.

cdef int64_t LARGEST_DETERMINANT = 1 << 26


cdef extern from "groups/lookup_simd.h" nogil:
    ctypedef struct Digit:
        uint64_t order
        uint64_t reciprocal
        const int64_t *form

    ctypedef struct Table:
        Digit digit
        Digit *more
        int more_count
        int shift
        int rows
        int columns
        int width
        int record_size
        int facet_count
        int64_t reach
        int64_t small_reach
        int small_constant
        uint64_t *terms
        int64_t *resting
        uint64_t *records
        int64_t *costs
        float *facets

    uint64_t residue_at(const Table *table, int rows, const int64_t *b)


cdef extern from *:
    const int64_t UNREACHED "((int64_t)3 << 61)"  # The cost of a residue with no group solution.


cdef struct Path:
    int64_t cost  # UNREACHED until the residue is reached.
    int64_t disturbance
    int column  # Of its last step.
    int visit  # The last column whose cycle went through it.


@cython.final
cdef class PhiTable(Owner):
    cdef Table table


cdef inline int width_of(ExactTableau tableau) noexcept nogil:
    return tableau.columns // 4 * 4 + 4


cdef inline int record_size(ExactTableau tableau) noexcept nogil:
    return tableau.rows + 1 + width_of(tableau) // 2


cdef double table_work(CriticalRegion region) noexcept nogil:
    """About what `build_table` costs."""
    return 8000 + (60.0 + 14 * record_size(region.tableau)) * region.tableau.denominator[0]


cdef int build_table(CriticalRegion region, Budget budget) except -1 nogil:
    """Give a small region of a pure program its table, if there is memory for it."""
    cdef int64_t size = region.tableau.denominator[0]
    cdef double words = record_size(region.tableau)
    cdef double memory = 1500 + 16 * words * (region.values.rows + 4)
    cdef void *residues
    if size > LARGEST_DETERMINANT or not paths_fit(region.tableau):
        return 0
    residues = residues_of(region, budget)
    if residues and region.allowance.admit(memory + size * (8 * words + 16 + sizeof(Path))):
        with gil:
            region.keep(&region.table, make_table(region, <Residues>residues, budget))
    return 0


cdef bint paths_fit(ExactTableau tableau) noexcept nogil:
    """A path has fewer than D steps. With them, every value must stay below 2^60 in size."""
    cdef int64_t largest = LARGEST_VALUE // tableau.denominator[0] - tableau.denominator[0]
    cdef int row, column
    for column in range(1, tableau.columns + 1):
        if llabs(tableau.resting[column]) >= largest:
            return False
        for row in range(tableau.rows + 1):
            if llabs(row_of(tableau, row)[column]) >= largest:
                return False
    return True


cdef PhiTable make_table(CriticalRegion region, Residues residues, Budget budget):
    cdef PhiTable result = PhiTable()
    cdef Storage scratch = Storage()
    cdef Table *table = &result.table
    cdef int64_t size = region.tableau.denominator[0]
    cdef Path *paths = <Path *>scratch.take(size, sizeof(Path))
    table.rows, table.columns = region.values.rows, region.tableau.columns
    table.width, table.record_size = width_of(region.tableau), record_size(region.tableau)
    table.reach = region.values.reach
    table.records = <uint64_t *>result.storage.take(size, 8 * table.record_size)
    table.costs = take_int64s(result.storage, size)
    with nogil:
        describe_values(table, region, result.storage)
        describe_digits(table, residues, result.storage)
        describe_facets(table, &region.values, result.storage)
        find_paths(paths, size, region.tableau, residues, budget)
        write_records(table, paths, region.tableau, residues, scratch, budget)
    return result


cdef int describe_values(Table *table, CriticalRegion region, Storage storage) except -1 nogil:
    """Fill in the terms, and the record of residue 0, which needs no solution."""
    cdef BasicValues *values = &region.values
    cdef uint64_t inverse = make_divisor(region.tableau.denominator[0]).inverse
    cdef int rows = table.rows
    cdef int index, row, variable
    cdef uint64_t *terms = <uint64_t *>take_int64s(storage, (rows + 1) * (rows + 3) + table.width)
    table.shift = make_divisor(region.tableau.denominator[0]).shift
    table.terms, table.resting = terms, <int64_t *>terms + (rows + 1) * (rows + 3)
    for row in range(rows + 1):
        table.records[row] = inverse * <uint64_t>values.terms[row]
        for index in range(rows):
            terms[index] = inverse * <uint64_t>values.terms[(index + 1) * values.lanes + row]
        if row:
            variable = region.tableau.basic[row]
            terms[rows] = shifted_bound(table, region.tableau.lower[variable])
            terms[rows + 1] = shifted_bound(table, region.tableau.upper[variable])
            terms[rows + 2] = min(variable, table.columns)
        terms += rows + 3
    for index in range(1, table.columns + 1):
        if region.tableau.nonbasic[index] < table.columns:
            table.resting[region.tableau.nonbasic[index]] = region.tableau.resting[index]
    return 0


cdef inline int64_t shifted_bound(const Table *table, int64_t bound) noexcept nogil:
    """A wide or missing bound is beyond the cut-off, as its handle is."""
    cdef int128 scaled = <int128>bound * (<int64_t>1 << table.shift)
    return <int64_t>max(-2 * LARGEST_VALUE, min(scaled, 2 * LARGEST_VALUE))


cdef int describe_digits(Table *table, Residues residues, Storage storage) except -1 nogil:
    cdef int64_t *form = take_int64s(storage, (residues.count + 1) * (table.rows + 1))
    cdef Digit *digits = <Digit *>storage.take(residues.count + 1, sizeof(Digit))
    cdef int64_t order
    cdef int index
    digits[0] = Digit(1, UINT64_MAX, form)  # For a group of one residue.
    for index in range(residues.count):
        order = residues.factors[index].order
        memcpy(form, residues.factors[index].form, (table.rows + 1) * sizeof(int64_t))
        form[0] += WIDE // order * order
        table.reach = min(table.reach, LARGEST_VALUE // (order * table.rows))
        digits[index] = Digit(order, UINT64_MAX // <uint64_t>order, form)
        form += table.rows + 1
    table.digit, table.more, table.more_count = digits[0], digits + 1, max(0, residues.count - 1)
    if residues.count <= 1:
        table.small_reach = (1 << 30) // (<int64_t>table.digit.order * (table.rows + 1))
        table.small_constant = table.digit.form[0] % <int64_t>table.digit.order
    return 0


cdef int describe_facets(Table *table, const BasicValues *values, Storage storage) except -1 nogil:
    cdef float *facet = <float *>storage.take(2 * values.rows * (values.rows + 1), sizeof(float))
    cdef int row, index, side
    cdef int64_t bound
    cdef double scale
    table.facets = facet
    for row in range(1, values.rows + 1):
        for side in range(-1, 2, 2):
            bound = values.least[row] if side > 0 else values.most[row]
            if llabs(bound) < WIDE:
                scale = side * values.steepness[row]
                facet[0] = scale * (values.terms[row] - bound)
                for index in range(1, values.rows + 1):
                    facet[index] = scale * values.terms[index * values.lanes + row]
                facet += values.rows + 1
                table.facet_count += 1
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
    Path *paths, int64_t size, ExactTableau tableau, Residues residues, Budget budget
) except -1 nogil:
    cdef int64_t residue
    cdef int column, row
    cdef double disturbance
    cdef Path step
    for residue in range(1, size):
        paths[residue].cost = UNREACHED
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
            shortened = is_shorter(&longer, &paths[there]) and paths[here].cost != UNREACHED
            if shortened:
                paths[there] = longer
            here = there
            spend(budget, 5)
    return 0


cdef int write_records(
    Table *table,
    Path *paths,
    ExactTableau tableau,
    Residues residues,
    Storage scratch,
    Budget budget,
) except -1 nogil:
    """Write each record as the one before it on its path, plus a step."""
    cdef int64_t size = tableau.denominator[0]
    cdef int *pending = take_ints(scratch, size)
    cdef uint64_t inverse = make_divisor(size).inverse
    cdef int64_t residue, here, before, far
    cdef uint64_t *record
    cdef int32_t *steps
    cdef int count, row, column, variable
    cdef int *moves = NULL  # By residue and row: the activity's steps, if any has two bounds.
    for variable in range(table.columns, table.columns + table.rows):
        if not moves and is_finite(tableau.lower[variable]) and is_finite(tableau.upper[variable]):
            moves = take_ints(scratch, size * table.rows)
    for residue in range(1, size):
        table.costs[residue] = paths[residue].cost
        if paths[residue].cost == UNREACHED:
            steps_in(table, residue)[table.columns] = -1
        before, count = residue, 0
        while paths[before].column:
            pending[count], count = before, count + 1
            before = shifted(residues, before, paths[before].column, False)
        while count:
            count -= 1
            here = pending[count]
            column, record = paths[here].column, table.records + here * table.record_size
            memcpy(record, table.records + before * table.record_size, 8 * table.record_size)
            for row in range(table.rows + 1):
                record[row] -= inverse * <uint64_t>row_of(tableau, row)[column]
            variable, steps = tableau.nonbasic[column], steps_in(table, here)
            if variable < table.columns:
                steps[variable] += tableau.side[column]
            if moves:
                memcpy(moves + here * table.rows, moves + before * table.rows, 4 * table.rows)
                if variable >= table.columns:
                    moves[here * table.rows + variable - table.columns] += 1
            paths[here].column = 0
            far = tableau.upper[variable] if tableau.side[column] > 0 else tableau.lower[variable]
            if is_narrow(far) and llabs(far - tableau.resting[column]) < (
                llabs(steps[variable])
                if variable < table.columns
                else moves[here * table.rows + variable - table.columns]
            ):
                steps[table.columns] = -1
            before = here
            spend(budget, 30 + 6 * table.record_size)
    return 0


cdef inline int32_t *steps_in(const Table *table, int64_t residue) noexcept nogil:
    return <int32_t *>(table.records + residue * table.record_size + table.rows + 1)
