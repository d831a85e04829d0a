# Right-hand sides on their way into the cutting-plane methods, and numbers on their way out.


@cython.final
cdef class CutPoint(Point):
    """A point with room for an answer."""

    def __init__(self, Program program):
        Point.__init__(self, program)
        self.objective = self.storage.numbers(1 + program.columns + program.rows)
        self.values = self.objective + 1

    cdef int shift(self, const uint8_t *pinched) except -1 nogil:
        """Set the activities' bounds from `b`."""
        self.take_bounds(pinched)
        return self.find_row_bounds()

    cdef bint is_feasible(self) except -1 nogil:
        """Whether the answer is within every bound."""
        cdef int variable
        for variable in range(self.program.columns + self.program.rows):
            if compare(self.values[variable], self.lower[variable]) < 0:
                return False
            if compare(self.values[variable], self.upper[variable]) > 0:
                return False
        return not self.is_crossed

    cdef num slack(self, int row) except? -1 nogil:
        cdef int variable = self.program.columns + row
        return slack_sign(self.program, variable) * sub(self.values[variable], self.b[row])


@cython.final
cdef class Batch:
    """Points as `IntegerForm.right_hand_sides` returns them."""

    def __init__(self, Program program, b, pinched=None):
        self.array = np.ascontiguousarray(b)
        self.count, self.rows = len(b), program.rows
        if self.array.shape != (self.count, self.rows):
            raise ValueError("the kernel needs one value for each point and row")
        if self.array.dtype != object:
            self.narrow = <int64_t *>address(self.array, 8, self.count * self.rows)
        if pinched is not None:
            self.flags = np.ascontiguousarray(pinched)
            self.pinched = <uint8_t *>address(self.flags, 1, self.count * self.rows)

    cdef int load(self, Py_ssize_t index, CutPoint point) except -1 nogil:
        cdef Py_ssize_t mark = pool_mark()
        cdef int row
        if self.narrow:
            for row in range(self.rows):
                store(&point.b[row], from_machine(self.narrow[index * self.rows + row]))
        else:
            with gil:
                for row in range(self.rows):
                    store(&point.b[row], from_python(int(self.array[index, row])))
        point.shift(self.pinched + index * self.rows if self.pinched else NULL)
        pool_release(mark)
        return 0


@cython.final
cdef class Output:
    """An array of zeros to fill with `put`. It stays int64 unless a number does not fit."""

    cdef object array
    cdef dict large
    cdef int64_t *data

    def __init__(self, *shape):
        self.array = np.zeros(shape, np.int64)
        self.data = <int64_t *>address(self.array, 8, self.array.size)
        self.large = {}

    cdef int put_wide(self, Py_ssize_t index, num value) except -1 nogil:
        with gil:
            number = to_python(value)
            if abs(number) <= INT64_MAX:
                self.data[index] = number
            else:
                self.large[index] = number
        return 0

    def finish(self):
        if not self.large:
            return self.array
        array = self.array.astype(object)
        array.put(list(self.large), np.array(list(self.large.values()), dtype=object))
        return array


cdef inline int put(Output output, Py_ssize_t index, num value) except -1 nogil:
    if not is_narrow(value):
        return output.put_wide(index, value)
    output.data[index] = value
    return 0


cdef inline int slack_sign(Program program, int variable) noexcept nogil:
    """-1 for an activity whose slack is b less itself; 1 for a `>=` row's and for a column."""
    return -1 if variable >= program.columns and program.upper[variable] == 0 else 1
