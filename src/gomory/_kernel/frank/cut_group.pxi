# All the cuts of a tableau, without listing them. See cut_group.pxd.


@cython.final
cdef class Group(Owner):
    """For tableaux of `columns` columns. `multipliers` is their number of rows, or 0."""

    def __init__(self, int columns, int multipliers=0):
        self.columns, self.multipliers = columns, multipliers
        self.width = 1 + columns + multipliers
        self.modulus = self.storage.numbers(1 + columns + self.width)
        self.orders, self.current = self.modulus + 1, self.modulus + 1 + columns
        self.leading = take_ints(self.storage, 2 * columns)
        self.waiting = self.leading + columns
        self.digits = take_int64s(self.storage, columns)

    cdef int build(self, CutSystem system, bint frank_order, Budget budget) except -1 nogil:
        """Find the basis, with the columns in Frank's order or else the rows' slacks first."""
        cdef Py_ssize_t mark = pool_mark()
        cdef int count = self.columns
        cdef int index, column
        cdef num remaining = system.tableau.denominator[0]
        cdef num order
        load_generators(self, system)
        for index in range(count):
            self.waiting[index] = index + 1
        while remaining != 1:
            column = next_column(self, system, count, frank_order)
            count -= 1
            order = clear_column(self, system.tableau.rows, column, remaining, budget)
            if order != 1:
                self.leading[self.rank], self.digits[self.rank] = column, 0
                store(&self.orders[self.rank], order)
                self.rank += 1
                remaining = floor_div(remaining, order)
        pool_release(mark)
        return 0

    cdef bint advance(self) except -1 nogil:
        """Move `current` on to a cut that it has not been; False after all D - 1 of them.

        The first is the last basis cut.
        """
        cdef int index
        for index in range(self.rank - 1, -1, -1):
            add_modulo(self.current, basis_cut(self, index), self.width, self.modulus[0])
            self.digits[index] += 1
            if self.digits[index] < machine_value(self.orders[index]):
                return True
            self.digits[index] = 0
        return False

    cdef int draw(self, uint64_t *state) except -1 nogil:
        """Make `current` a random cut other than zero."""
        cdef bint zero = True
        cdef int index, column
        cdef num multiple, value
        while zero:
            for index in range(self.rank):
                multiple = random_below(state, self.orders[index])
                zero &= multiple == 0
                for column in range(self.width):
                    value = basis_cut(self, index)[column]
                    value = combine_mod(
                        index > 0, self.current[column], multiple, value, self.modulus[0]
                    )
                    store(&self.current[column], value)
        return 0

    cdef bint offer(self, int64_t offered, int64_t most, uint64_t *state) except -1 nogil:
        """Make `current` the next of at most `most` cuts to compare; False after the last.

        They are all the cuts if that is few enough, or else the last basis cut and random ones.
        """
        if not offered or machine_value(self.modulus[0]) - 1 <= most:
            return self.advance()
        if offered < most:
            self.draw(state)
        return offered < most

    cdef num residue(self, const num *vector, num *parts) except FAILED nogil:
        """Number the class of a vector by columns, from 0 to D - 1.

        The slots `parts` get each basis cut's value at it, and these add as vectors do.
        """
        cdef int index
        cdef num part = 0
        for index in range(self.rank):
            divide_sum(0, basis_cut(self, index) + 1, vector, self.columns, self.modulus[0], &part)
            store(&parts[index], part)
        return self.index_of(parts)

    cdef num index_of(self, const num *parts) except FAILED nogil:
        # The later parts fix each part modulo its cut's first entry. The quotient is a new digit.
        cdef num number = 0
        cdef int index
        for index in range(self.rank):
            number = add(
                mul(number, self.orders[index]),
                floor_div(parts[index], basis_cut(self, index)[self.leading[index]]),
            )
        return number

    def form(self, CutSystem system, bint frank_order, Budget budget):
        """Build the basis, and return each cut's leading column, order and entries."""
        self.build(system, frank_order, budget)
        return [
            (self.leading[i], to_python(self.orders[i]), to_list(basis_cut(self, i), self.width))
            for i in range(self.rank)
        ]

    def next_cut(self):
        """The entries of the next cut, or None at the end."""
        with WideResults():
            return to_list(self.current, self.width) if self.advance() else None


cdef inline int add_modulo(num *cut, const num *step, int width, num modulus) except -1 nogil:
    """Add one cut to another. All their entries are from 0 to `modulus` - 1."""
    cdef num value
    cdef int column
    if is_narrow(modulus) and stays_narrow(modulus):
        for column in range(width):
            value = cut[column] + step[column] - modulus
            cut[column] = value + (modulus & (value >> 63))
        return 0
    for column in range(width):
        if step[column]:
            value = add(cut[column], step[column])
            store(&cut[column], value if compare(value, modulus) < 0 else sub(value, modulus))
    return 0


cdef int load_generators(Group group, CutSystem system) except -1 nogil:
    """Copy the tableau's rows, each as the paper has it: a slack, not an activity."""
    cdef int rows = system.tableau.rows
    cdef int row, column, variable, sign
    cdef num *generator
    # Each order is at least 2, which limits the rank.
    cdef int64_t needed = rows + min(group.columns, bit_length(system.tableau.denominator[0]))
    if needed > group.capacity:
        group.generators = group.storage.numbers(2 * needed * group.width)
        group.capacity = 2 * needed
    group.basis = group.generators + <Py_ssize_t>rows * group.width
    group.rank = 0
    store(group.modulus, system.tableau.denominator[0])
    clear_numbers(group.current, group.width)
    for row in range(rows):
        generator = group.generators + <Py_ssize_t>row * group.width
        copy_numbers(generator, row_of(system.tableau, row + 1), group.columns + 1)
        variable = system.tableau.basic[row + 1]
        sign = slack_sign(system.program, variable) if variable < system.originals else 1
        for column in range(group.multipliers):
            store(&generator[group.columns + 1 + column], sign * (column == row))
    return 0


cdef int next_column(Group group, CutSystem system, int count, bint frank_order) except -1 nogil:
    """Take the earliest of the `count` waiting columns. Few are needed, so they are not sorted."""
    cdef int *waiting = group.waiting
    cdef int *variables = system.tableau.nonbasic
    cdef int first = 0
    cdef int index, column
    for index in range(1, count):
        if (
            system.comes_before(waiting[index], waiting[first]) if frank_order
            else variables[waiting[index]] > variables[waiting[first]]
        ):
            first = index
    column = waiting[first]
    waiting[first] = waiting[count - 1]
    return column


cdef num clear_column(
    Group group, int rows, int column, num remaining, Budget budget
) except FAILED nogil:
    """Gather a column of the generators into the next basis cut, and return that cut's order.

    The cut starts as D in this column and 0 elsewhere. Each step is unimodular, so the generators
    go on spanning the cuts that are zero here. `remaining` is the size of what they span now.
    """
    cdef num modulus = group.modulus[0]
    cdef num *gathered = basis_cut(group, group.rank)
    cdef num common = modulus
    cdef num order = 1
    cdef num x = 0
    cdef num y = 0
    cdef num entry, divisor, keep, remove, old
    cdef num *generator
    cdef int row, index
    clear_numbers(gathered, group.width)
    for row in range(rows):
        generator = group.generators + <Py_ssize_t>row * group.width
        entry = mod(generator[column], modulus)
        if not entry:
            continue
        divisor = extended_gcd(common, entry, &x, &y)
        keep, remove = floor_div(common, divisor), -floor_div(entry, divisor)
        common, order = divisor, floor_div(modulus, divisor)
        for index in range(group.width):
            old = gathered[index]
            store(&gathered[index], combine_mod(x, old, y, generator[index], modulus))
            store(&generator[index], combine_mod(keep, generator[index], remove, old, modulus))
        spend(budget, group.width * (20 if is_narrow(modulus) else 1000 + bit_length(modulus)))
        if compare(order, remaining) == 0:
            break
    spend(budget, 10 * (rows + group.columns))
    return order


cdef inline num *basis_cut(Group group, int index) noexcept nogil:
    return group.basis + <Py_ssize_t>index * group.width
