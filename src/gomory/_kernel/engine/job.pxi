# A batch of points and the arrays for their answers, which threads fill together.

cdef int64_t SURVEYED = 8192
cdef double ODD_SIZE = 65536  # Times the others.


@cython.final
cdef class PointTable(Owner):
    cdef int write(self, int64_t index, num *point) except -1 nogil:
        cdef int place
        copy_numbers(point, self.base, self.size)
        for place in range(self.width):
            store(&point[self.varying[place]], self.values[index * self.width + place])
        return 0

    def point(self, int64_t index):
        """Return one as a list of ints, with a float infinity for a missing bound."""
        cdef Storage storage = Storage()
        cdef num *point = storage.numbers(self.size)
        with WideResults():
            self.write(range(self.count)[index], point)
        return to_list(point, self.size)

    def borrow(self, int64_t count, dict columns):
        """For a job, become `count` points that differ from the first only at some places.

        Each of those has (values, factor), read where they lie. False if a row is pinched.
        """
        if not self.pinched:
            self.count, self.lent = count, columns
        return not self.pinched

    def units(self):
        """Where the points set costs, return the unit of each."""
        return [to_python(self.values[(line + 1) * self.width - 1]) for line in range(self.count)]


@cython.final
cdef class Job(Owner):
    """Each array has one entry or line for each point.

    `b` is a `PointTable`. Where only rows vary, it may be a matrix with a column for each row, or
    have (values, factor) for each. Those arrays are int64 or hold Python ints, and only values need
    not be contiguous. Values may also have a line of two words each, below 2^126, with a factor of
    1. The tables of pure programs are quick only with a matrix. `status` starts as LIMIT, and the
    others as zero.
    `pinched`, `denominator` and `x` may be None. `seconds` limits the search at each point.

    Set `cutoff` to want only better objectives, and `gap` to want only those that beat the best so
    far by that share of its size, with `offset` added. Answers that do not fit go to `long_answers`
    (see answers.pxi). `limits` gets (found, bound) for each point that has either and is not
    optimal. For the known-optimum check, set `optima` to an optimal x or None for each point.
    """

    def __init__(
        self, Program program, b, pinched, status, objective, denominator, x, seconds
    ):
        cdef int row
        self.arrays = (b, pinched, status, objective, denominator, x)
        self.count, self.rows, self.columns = len(status), program.rows, program.columns
        self.size, self.gap, self.offset = program.point_size, 0, 0
        self.long_answers, self.limits, self.threads = [], {}, 1
        self.point_seconds = INFINITY if seconds is None else seconds
        self.sides = <Side *>self.storage.take(self.size, sizeof(Side))
        self.varying = take_ints(self.storage, self.size)
        if type(b) is PointTable:
            read_table(self, b)
        else:
            read_arrays(self, b)
        for row in range(self.size):
            self.varying[self.width] = row
            self.width += self.sides[row].stride != 0
        self.status = <uint8_t *>address(status, 1, self.count)
        self.objective = <int64_t *>address(objective, 8, self.count)
        if pinched is not None:
            self.pinched = <uint8_t *>address(pinched, 1, self.count * program.rows)
        if denominator is not None:
            self.denominator = <int64_t *>address(denominator, 8, self.count)
        if x is not None:
            self.x = <int64_t *>address(x, 8, self.count * program.columns)

    cdef int show(self, Survey survey) except -1:
        """Give a survey the range of each of its numbers. There must be a point.

        A long job shows a sample. The tree's box is far wider than that, and the rare point that is
        outside it all the same is searched.
        """
        cdef int place
        with WideResults():
            for place in range(survey.size):
                show_place(self, survey, place)
        survey.count += self.count
        return 0


cdef int show_place(Job job, Survey survey, int place) except -1:
    """If a few points of the sample are far larger than the rest, they are shown apart."""
    cdef const Side *side = &job.sides[place]
    cdef int64_t count = min(job.count, SURVEYED) if side.stride else 1
    cdef int64_t[2] ends
    find_ends(side, job.count, count, INFINITY, ends)
    cdef num least = side_at(side, ends[0]), most = side_at(side, ends[1])
    cdef double size = max(-approximate(least, 1), approximate(most, 1))
    if count <= ODD_PART or not ODD_SIZE < size < INFINITY:
        return survey.widen(place, least, most, job.count)
    if not 0 < find_ends(side, job.count, count, size / ODD_SIZE, ends) * ODD_PART < count:
        return survey.widen(place, least, most, job.count)
    survey.widen(place, least, most, 1)
    return survey.widen(place, side_at(side, ends[0]), side_at(side, ends[1]), job.count)


cdef int64_t find_ends(
    const Side *side, int64_t total, int64_t count, double size, int64_t *ends
) except -1:
    """Find the least and the most of a sample and the last point, up to a size.

    Returns how many are larger. It stops once those are too many to be odd.
    """
    cdef int64_t index, point, larger = 0, gap = total // count
    ends[0] = ends[1] = -1
    for index in range(count + 1):
        point = sampled(index, gap, count, total) if index < count else total - 1
        if size < INFINITY and fabs(rough_side_at(side, point)) >= size:
            larger += 1
            if larger * ODD_PART >= count:
                break
        elif ends[0] < 0:
            ends[0] = ends[1] = point
        else:
            ends[0] = point if is_less(side, point, ends[0]) else ends[0]
            ends[1] = point if is_less(side, ends[1], point) else ends[1]
    return larger


cdef int read_table(Job job, PointTable table) except -1:
    cdef int place, stride = table.width if table.lent is None else 0
    if table.size != job.size or table.count != job.count:
        raise ValueError("the points are not those of this program and these arrays")
    job.pinched = table.pinched
    for place in range(job.size):
        job.sides[place] = Side(table.base + place, 0, 1, 1, True, False)
    for place in range(table.width):
        job.sides[table.varying[place]] = Side(table.values + place, stride, 1, 1, True, False)
    for place, (values, factor) in (table.lent or {}).items():
        job.sides[<int>range(job.size)[place]] = read_side(values, factor, job.count, job.storage)
    return 0


cdef int read_arrays(Job job, b) except -1:
    cdef int row
    if not isinstance(b, list):
        if b.dtype != object:
            job.matrix = <int64_t *>address(b, 8, job.count * job.rows)
        b = [(values, 1) for values in b.T]
    if not len(b) == job.size == job.rows:
        raise ValueError(f"the kernel needs {job.size} numbers for each point")
    for row in range(job.rows):
        job.sides[row] = read_side(b[row][0], b[row][1], job.count, job.storage)
    return 0


cdef inline bint is_less(const Side *side, int64_t first, int64_t second) except -1:
    if side.tagged:
        return compare(side.values[first * side.stride], side.values[second * side.stride]) < 0
    return untagged_at(side, first) < untagged_at(side, second)


cdef inline int64_t sampled(int64_t index, int64_t gap, int64_t count, int64_t total) noexcept:
    """One of `count` points, spread unevenly so that a grid's periods cannot hide a row."""
    cdef uint64_t jitter = <uint64_t>index * 0x9E3779B97F4A7C15ULL >> 32
    return index * gap + index * (total - gap * count) // count + jitter % gap


cdef Side read_side(values, factor, Py_ssize_t count, Storage storage) except *:
    cdef Side side = Side(NULL, 1, read_numbers([factor], storage)[0], 0, values.dtype == object, 0)
    cdef Py_buffer view
    cdef bint plain = values.dtype == "int64" and values.flags.aligned
    side.paired = plain and values.shape == (count, 2) and values.flags.c_contiguous and factor == 1
    if not (side.paired or values.shape == (count,) and (side.tagged or plain)) or factor < 1:
        raise ValueError(f"the kernel needs {count} aligned integers and a positive factor")
    side.rough_factor = approximate(side.factor, 1)
    side.stride = values.strides[0] // 8
    if side.tagged:
        side.stride = side.stride != 0
        side.values = read_numbers((values if side.stride else values[:1]).tolist(), storage)
    else:
        PyObject_GetBuffer(values, &view, PyBUF_STRIDES)
        side.values = <const int64_t *>view.buf
        PyBuffer_Release(&view)
    return side


cdef num *read_numbers(list values, Storage storage) except NULL:
    cdef num *numbers = storage.numbers(len(values))
    store_list(numbers, values)
    return numbers
