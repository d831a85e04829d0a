# Which of some linear forms each solution of a sweep meets exactly.

cdef int64_t SHORT = <int64_t>1 << 40  # Up to 2^22 products of these and int64s fit in 127 bits.


@cython.final
cdef class TightRows(Owner):
    """Each test is (pairs, values, factor), and asks whether `pairs . x == values * factor`.

    `pairs` has (column, coefficient), in ints. The other two are as for a row of a `Job`. A point
    gets one bit for each test, in `words` words.
    """

    cdef list tests
    cdef int count
    cdef readonly int words
    cdef int *start
    cdef int *index
    cdef num *values
    cdef Side *sides
    cdef bint short

    def __init__(self, list tests, Py_ssize_t points):
        cdef Py_ssize_t mark = pool_mark()
        cdef Py_ssize_t size = sum([len(each[0]) for each in tests])
        cdef int test
        cdef int entry = 0
        self.tests, self.count = tests, len(tests)
        self.words, self.short = self.count // 64 + 1, size < 1 << 22
        self.start = take_ints(self.storage, self.count + 1)
        self.index, self.values = take_ints(self.storage, size), self.storage.numbers(size)
        self.sides = <Side *>self.storage.take(self.count, sizeof(Side))
        for test, (pairs, values, factor) in enumerate(tests):
            self.sides[test] = read_side(values, factor, points, self.storage)
            for column, value in pairs:
                self.index[entry] = column
                store(&self.values[entry], from_python(value))
                self.short &= abs(value) < SHORT and is_narrow(self.values[entry])
                entry += 1
            self.start[test + 1] = entry
            pool_release(mark)

    def mark(self, x, denominators, Py_ssize_t first, bits):
        """Test consecutive points from `first` on, whose solutions are `x / denominators`."""
        cdef Py_ssize_t count = x.shape[0]
        cdef Py_ssize_t columns = x.shape[1]
        cdef const int64_t *tops = <int64_t *>address(x, 8, count * columns)
        cdef const int64_t *bottoms = <int64_t *>address(denominators, 8, count)
        cdef uint64_t *out = <uint64_t *>address(bits, 8, count * self.words)
        cdef Py_ssize_t point, mark
        with nogil:
            mark = pool_mark()
            for point in range(count):
                test_all(
                    self, tops + point * columns, bottoms[point], first + point,
                    out + point * self.words,
                )
                if point % 64 == 63 or point == count - 1:
                    pool_release(mark)

    def mark_long(self, points, lines, bits):
        """Test some points, each of whose lines has a denominator and then numerators, as ints."""
        cdef Storage storage = Storage()
        cdef num *x = storage.numbers(lines.shape[1])
        cdef uint64_t *out = <uint64_t *>address(bits, 8, len(bits) * self.words)
        cdef Py_ssize_t mark = pool_mark()
        cdef Py_ssize_t point, column
        cdef int test, entry
        cdef num total
        for point, line in zip(points.tolist(), lines.tolist()):
            for column, value in enumerate(line):
                store(&x[column], from_python(value))
            for test in range(self.words):
                out[point * self.words + test] = 0
            for test in range(self.count):
                total = 0
                for entry in range(self.start[test], self.start[test + 1]):
                    total = add_times(total, self.values[entry], x[1 + self.index[entry]])
                if not compare(total, mul(side_at(&self.sides[test], point), x[0])):
                    out[point * self.words + test // 64] |= <uint64_t>1 << test % 64
            pool_release(mark)


cdef inline int test_all(
    TightRows rows, const int64_t *x, int64_t denominator, int64_t point, uint64_t *out
) except -1 nogil:
    cdef int test, entry
    cdef int128 total
    cdef num side, exact
    cdef bint tight
    for test in range(rows.count):
        side = side_at(&rows.sides[test], point)
        if rows.short and is_narrow(side):
            total = 0
            for entry in range(rows.start[test], rows.start[test + 1]):
                total += <int128>rows.values[entry] * x[rows.index[entry]]
            tight = total == <int128>side * denominator
        else:
            exact = 0
            for entry in range(rows.start[test], rows.start[test + 1]):
                exact = add(exact, mul(rows.values[entry], from_machine(x[rows.index[entry]])))
            tight = not compare(exact, mul(side, from_machine(denominator)))
        out[test >> 6] |= <uint64_t>tight << (test & 63)
    return 0
