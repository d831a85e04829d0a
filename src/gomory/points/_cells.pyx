"""Points as exact cells, read straight from the usual containers with no Python for each number.

A float means what it does everywhere else. Whatever would draw an error or a warning is declined,
and so is any rarer container: `blocks` then reads it, and says what is wrong.
"""

cimport cython
from cpython.buffer cimport PyBUF_RECORDS_RO, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int16_t, int32_t, int64_t, uint16_t

from gomory._kernel.base cimport (
    FloatMode, Storage, WideResults, add_times, approximate, bit_length, compare, compare_products,
    enter_default_mode, floor_div, from_machine, from_python, gcd, leave_default_mode, mod, mul,
    pool_mark, pool_release, store, take_int64s, to_python,
)
from gomory.numbers._decimals cimport shortest
from gomory.numbers._noise cimport Meaning, is_long, is_noise

from fractions import Fraction

import numpy as np

from gomory.errors import InputError
from gomory.numbers.exact import exact, infinity_sign

cdef enum:
    MOST_PLACES = 40
    SAMPLE = 64

cdef object ndarray = np.ndarray, float32 = np.float32
cdef Storage constants = Storage()
cdef num *TENS = constants.numbers(MOST_PLACES + 1)
with WideResults():
    for power in range(MOST_PLACES + 1):
        store(&TENS[power], from_python(10 ** <object>power))


class Declined(Exception):
    """The points are for `blocks` to read."""


@cython.final
cdef class Cells(Owner):
    def __init__(self, Py_ssize_t count, int width):
        self.count, self.width = count, width
        self.tops = self.storage.numbers(2 * count * width + width)
        self.bottoms = self.tops + count * width
        self.codes = self.bottoms + count * width

    def column_codes(self):
        return [self.codes[place] for place in range(self.width)]

    def column(self, int place):
        """Return its exact numbers, with a float infinity for a missing bound."""
        cdef Py_ssize_t at, first = range(self.width)[place]
        return [number_at(self, at) for at in range(first, self.count * self.width, self.width)]

    def surveys(self):
        """Return each column's common denominator, and its least and its most, as `column` does."""
        if self.surveyed is None:
            with WideResults():
                self.surveyed = survey(self)
        return self.surveyed

    def has_long_denominator(self, int64_t first_cost, int64_t first_entry, int64_t bits):
        """Whether the common one of some column, other than a cost's, has more bits."""
        cdef int place
        for place in range(self.width if self.count > 1 else 0):
            if not first_cost <= self.codes[place] < first_entry:
                if self.surveys()[place][0].bit_length() > bits:
                    return True
        return False

    def has_long_number(self, int64_t first_cost, int64_t first_entry, int64_t bits):
        """The same for the denominator of any one number."""
        cdef Py_ssize_t at
        for at in range(self.count * self.width):
            if bit_length(self.bottoms[at]) > bits:
                if not first_cost <= self.codes[at % self.width] < first_entry:
                    return True
        return False

    def kinds(self, int64_t first_bound, int64_t first_cost, int64_t first_entry):
        """Return 1 if it sets a bound, plus 2 for a cost, 4 for an entry and 8 for a parameter."""
        cdef int64_t code
        cdef int place, kinds = 0
        for place in range(self.width):
            code = self.codes[place]
            kinds |= 8 if code < 0 else (
                4 if code >= first_entry else 2 if code >= first_cost else code >= first_bound
            )
        return kinds

    def repeats(self, int64_t first_code):
        """Whether many of its lines seem to agree in all the columns from that code on."""
        cdef Py_ssize_t line, at, step = max(self.count // SAMPLE, 1)
        cdef double total
        cdef set totals = set()
        cdef int place
        for line in range(0, self.count, step):
            total = 0
            for place in range(self.width):
                at = line * self.width + place
                if self.codes[place] >= first_code:
                    total += (place + 0.618) ** 0.5 * approximate(self.tops[at], self.bottoms[at])
            totals.add(total)
        return 4 * len(totals) < 3 * len(range(0, self.count, step))

    def moved(self, list plan):
        """Return other cells. For each column, `plan` has (code, constant, [(place, weight)])."""
        cdef Cells result = Cells(self.count, len(plan))
        cdef Py_ssize_t line, at, source
        cdef num top, bottom
        cdef int place
        with WideResults():
            for place, (code, constant, terms) in enumerate(plan):
                result.codes[place] = code
                split_number(constant, &top, &bottom)
                for line in range(self.count):
                    set_cell(result, line * result.width + place, top, bottom)
                for source, weight in terms:
                    split_number(weight, &top, &bottom)
                    for line in range(self.count):
                        at = line * self.width + source
                        add_to_cell(
                            result, line * result.width + place, mul(self.tops[at], top),
                            mul(self.bottoms[at], bottom),
                        )
        return result


def cells_of(list codes, numbers):
    """Return one point, from exact numbers. A float infinity is a missing bound."""
    cdef Cells cells = Cells(1, len(codes))
    cdef num top, bottom
    cdef int place
    with WideResults():
        for place in range(cells.width):
            cells.codes[place] = codes[place]
            split_number(numbers[place], &top, &bottom)
            set_cell(cells, place, top, bottom)
    return cells


def cells_from(list codes, list columns, Py_ssize_t count):
    """Return many, from each column's tops and bottoms: arrays of int64 or of ints."""
    cdef Cells cells = Cells(count, len(codes))
    cdef int place
    for place, (tops, bottoms) in enumerate(columns):
        cells.codes[place] = codes[place]
        store_integers(cells, cells.tops + place, tops)
        store_integers(cells, cells.bottoms + place, bottoms)
    return cells


@cython.final
cdef class CellReader:
    """`code_of(name)` raises InputError for an unknown one, and `reader` is a `NumberReader`."""

    cdef int rows
    cdef int64_t first_cost
    cdef object code_of
    cdef object reader
    cdef dict codes
    cdef dict halves  # The numbers of the float16s that have been met, by their bits.

    def __init__(self, int rows, int64_t first_cost, code_of, reader):
        self.rows, self.first_cost, self.code_of, self.reader = rows, first_cost, code_of, reader
        self.codes, self.halves = {}, {}

    def point(self, b):
        """Read a dictionary of numbers, or a sequence with one for each row; or return None."""
        cdef Cells cells
        cdef Reading reading
        cdef int place = 0
        if type(b) is not dict and not (
            (type(b) in (list, tuple) or type(b) is ndarray and b.ndim == 1) and len(b) == self.rows
        ):
            return None
        cells = Cells(1, len(b))
        begin(&reading)
        try:
            if type(b) is dict:
                take_names(self, cells, b)
            else:
                for place in range(self.rows):
                    cells.codes[place] = place
            if type(b) is ndarray:
                read_array(self, &reading, cells, 0, b, False, NULL)
            else:
                for place, value in enumerate((<dict>b).values() if type(b) is dict else b):
                    read_value(self, &reading, cells, place, value)
            return finish(self, &reading, cells)
        except Declined:
            return None
        finally:
            end(&reading)

    def table(self, dict table, Py_ssize_t most_lines):
        """Read arrays, lists or single numbers by name, unless they are longer; or return None."""
        cdef Py_ssize_t line, count = -1
        cdef Reading reading
        cdef int place
        for values in table.values():
            if type(values) in (list, tuple) or type(values) is ndarray and values.ndim == 1:
                if count >= 0 and len(values) != count:
                    return None
                count = len(values)
        if not 0 < count <= most_lines:
            return None
        cdef Cells cells = Cells(count, len(table))
        begin(&reading)
        try:
            take_names(self, cells, table)
            for place, values in enumerate(table.values()):
                if type(values) is ndarray:
                    read_array(self, &reading, cells, place, values, True, NULL)
                elif type(values) in (list, tuple):
                    for line in range(count):
                        read_value(self, &reading, cells, line * cells.width + place, values[line])
                else:
                    for line in range(count):
                        read_value(self, &reading, cells, line * cells.width + place, values)
            return finish(self, &reading, cells)
        except Declined:
            return None
        finally:
            end(&reading)

    def matrices(self, list parts, Py_ssize_t count):
        """Read matrices of `count` lines, side by side; or return None.

        Each part is (matrix, first, step, chosen). Its column j has the code `first + step * j`.
        `chosen` is an array of the columns that are wanted, or None for all.
        """
        cdef const int64_t[::1] columns
        cdef Reading reading
        cdef int64_t first, step
        cdef int j, width, place = 0
        for matrix, _, _, chosen in parts:
            place += matrix.shape[1] if chosen is None else len(chosen)
        cdef Cells cells = Cells(count, place)
        begin(&reading)
        try:
            place = 0
            for matrix, first, step, chosen in parts:
                width = matrix.shape[1] if chosen is None else len(chosen)
                columns = None if chosen is None else chosen
                for j in range(width):
                    cells.codes[place + j] = first + step * (j if chosen is None else columns[j])
                reading.width = width
                if width:
                    read_array(
                        self, &reading, cells, place, matrix, True,
                        NULL if chosen is None else <int64_t *>&columns[0],
                    )
                place += width
            return finish(self, &reading, cells)
        except Declined:
            return None
        finally:
            end(&reading)


# One call's reading.
cdef struct Reading:
    FloatMode hosts
    Py_ssize_t mark
    int width  # Of the part of a matrix that is wanted.
    bint has_asked  # Of the reader, which happens at the first long float:
    bint tidies
    Py_ssize_t watched  # How many more are to be tested for noise,
    Py_ssize_t tested  # and how many have been, in all.
    double chance
    bint has_tidied


cdef inline void begin(Reading *reading) noexcept:
    enter_default_mode(&reading.hosts)
    reading.mark, reading.has_asked, reading.has_tidied = pool_mark(), False, False


cdef inline void end(Reading *reading) noexcept:
    pool_release(reading.mark)
    leave_default_mode(&reading.hosts)


cdef Cells finish(CellReader reader, Reading *reading, Cells cells):
    if reading.has_asked:
        reader.reader.note_watch(reading.tested, reading.has_tidied)
    return cells


cdef int take_names(CellReader reader, Cells cells, dict table) except -1:
    cdef int place
    cells.names = tuple(table)
    for place in range(cells.width):
        name = cells.names[place]
        if (code := reader.codes.get(name)) is None:
            try:
                code = reader.codes[name] = reader.code_of(name)
            except InputError:
                raise Declined from None
        cells.codes[place] = code
    return 0


cdef int read_array(
    CellReader reader, Reading *reading, Cells cells, int place, array, bint is_down,
    const int64_t *chosen,
) except -1:
    """A flat array runs down a column or along the first line. A matrix starts at `place`."""
    cdef Py_buffer view
    cdef Py_ssize_t line, j, at, lines, width, down, along
    cdef const char *item
    cdef char kind
    try:
        PyObject_GetBuffer(array, &view, PyBUF_RECORDS_RO)
    except (ValueError, BufferError):
        raise Declined from None
    try:
        kind = 0 if view.format[1] else view.format[0]
        if view.ndim == 2:
            lines, width = view.shape[0], reading.width
            down, along = view.strides[0], view.strides[1]
        elif view.ndim == 1:
            lines, width = view.shape[0] if is_down else 1, 1 if is_down else view.shape[0]
            down = along = view.strides[0]
        if not 1 <= view.ndim <= 2 or lines != cells.count or (view.ndim == 2 and cells.names):
            raise Declined
        for line in range(lines):
            for j in range(width):
                at, j = line * cells.width + place + j, chosen[j] if chosen else j
                item = <const char *>view.buf + line * down + j * along
                if not read_item(reader, reading, cells, at, kind, view.itemsize, item):
                    value = array[line, j] if view.ndim == 2 else array[line + j]
                    read_rare(reader, cells, at, value)
    finally:
        PyBuffer_Release(&view)
    return 0


cdef inline bint read_item(
    CellReader reader, Reading *reading, Cells cells, Py_ssize_t at, char kind, Py_ssize_t size,
    const char *item,
) except -1:
    """False if it needs Python. An item of one of these kinds is aligned."""
    cdef int64_t whole
    if kind == b"d":
        return read_float(reader, reading, cells, at, (<const double *>item)[0], 53)
    if kind == b"f":
        return read_float(reader, reading, cells, at, (<const float *>item)[0], 24)
    if kind in b"ilq":
        whole = (<const int64_t *>item)[0] if size == 8 else (<const int32_t *>item)[0]
        set_cell(cells, at, from_machine(whole), 1)
        return True
    if kind == b"e":
        bits = (<const uint16_t *>item)[0]
        if (number := reader.halves.get(bits)) is None:
            value = np.uint16(bits).view(np.float16)
            if not np.isfinite(value):
                return False
            number = reader.halves[bits] = exact(value, "").as_integer_ratio()
        set_cell(cells, at, from_python(number[0]), from_python(number[1]))
        return True
    return False


cdef inline int read_value(
    CellReader reader, Reading *reading, Cells cells, Py_ssize_t at, value
) except -1:
    if type(value) is int:
        return set_cell(cells, at, from_python(value), 1)
    if isinstance(value, float) and read_float(reader, reading, cells, at, value, 53):
        return 0
    if type(value) is float32 and read_float(reader, reading, cells, at, value, 24):
        return 0
    return read_rare(reader, cells, at, value)


cdef inline bint read_float(
    CellReader reader, Reading *reading, Cells cells, Py_ssize_t at, double value, int bits
) except -1:
    cdef int64_t digits
    cdef int16_t places
    cdef Meaning found
    if fabs(value) == INFINITY:
        return set_missing(reader, cells, at, 1 if value > 0 else -1) == 0
    if not shortest(value, bits, &digits, &places):
        return False
    if bits == 53 and is_long(digits, places):
        if not reading.has_asked:
            watch, reading.has_asked = reader.reader.watch_for(), True
            reading.tidies, reading.watched, reading.tested, reading.chance = watch
        if reading.tidies and is_noise(value, digits, places, 1, &found):
            reading.has_tidied = True
            set_cell(cells, at, from_machine(found.top), mul(found.bottom, TENS[found.places]))
            return True
        if reading.watched > 0:
            reading.watched, reading.tested = reading.watched - 1, reading.tested + 1
            if is_noise(value, digits, places, reading.chance / reading.tested, &found):
                raise Declined
    if places < 0:
        return set_cell(cells, at, mul(digits, TENS[-places]), 1) == 0
    return set_cell(cells, at, from_machine(digits), TENS[places]) == 0


cdef int read_rare(CellReader reader, Cells cells, Py_ssize_t at, value) except -1:
    cdef num top, bottom
    if type(value) in (list, tuple) or getattr(value, "ndim", 0):
        raise Declined
    if sign := infinity_sign(value):
        return set_missing(reader, cells, at, sign)
    if isinstance(value, float) and reader.reader.is_looking and 0 < abs(value) < 1:
        raise Declined  # It may be the noise of 0.
    try:
        split_number(exact(value, ""), &top, &bottom)
    except InputError:
        raise Declined from None
    return set_cell(cells, at, top, bottom)


cdef int set_missing(CellReader reader, Cells cells, Py_ssize_t at, int sign) except -1:
    cdef int64_t code = cells.codes[at % cells.width]
    if not reader.rows <= code < reader.first_cost or (code - reader.rows) % 2 != (sign > 0):
        raise Declined
    return set_cell(cells, at, sign, 0)


cdef inline int set_cell(Cells cells, Py_ssize_t at, num top, num bottom) except -1:
    store(&cells.tops[at], top)
    return store(&cells.bottoms[at], bottom)


cdef inline int add_to_cell(Cells cells, Py_ssize_t at, num top, num bottom) except -1:
    """A missing bound stays so."""
    cdef num own = cells.bottoms[at]
    if not bottom:
        return set_cell(cells, at, 1 if top > 0 else -1, 0)
    if not own:
        return 0
    cdef num common = gcd(own, bottom)
    own, bottom = floor_div(own, common), floor_div(bottom, common)
    top = add_times(mul(cells.tops[at], bottom), top, own)
    return set_cell(cells, at, top, mul(cells.bottoms[at], bottom))


cdef list survey(Cells cells):
    """Line by line, as the cells lie in memory. Most of a wide table repeats the line before."""
    cdef Storage storage = Storage()
    cdef int place, width = cells.width
    cdef num *commons = storage.numbers(width)
    cdef int64_t *least = take_int64s(storage, 2 * width)
    cdef int64_t *most = least + width
    cdef Py_ssize_t line, at, mark = pool_mark()
    cdef num top, bottom, common
    for place in range(width):
        commons[place], least[place], most[place] = 1, place, place
    for line in range(cells.count):
        for place in range(width):
            at = line * width + place
            top, bottom, common = cells.tops[at], cells.bottoms[at], commons[place]
            if line and top == cells.tops[at - width] and bottom == cells.bottoms[at - width]:
                continue
            if bottom and bottom != common and mod(mul(top, common), bottom):
                bottom = floor_div(bottom, gcd(bottom, top))
                store(&commons[place], mul(floor_div(common, gcd(common, bottom)), bottom))
            least[place] = at if is_less(cells, at, least[place]) else least[place]
            most[place] = at if is_less(cells, most[place], at) else most[place]
        pool_release(mark)
    return [
        (to_python(commons[place]), number_at(cells, least[place]), number_at(cells, most[place]))
        for place in range(width if cells.count else 0)
    ]


cdef inline object number_at(Cells cells, Py_ssize_t at):
    return exact_number(cells.tops[at], cells.bottoms[at])


cdef inline bint is_less(Cells cells, Py_ssize_t first, Py_ssize_t second) except -1:
    if cells.bottoms[first] == cells.bottoms[second]:
        return compare(cells.tops[first], cells.tops[second]) < 0
    return compare_products(
        cells.tops[first], cells.bottoms[second], cells.tops[second], cells.bottoms[first]
    ) < 0


cdef int store_integers(Cells cells, num *slots, values) except -1:
    """Down one column."""
    cdef const int64_t[:] short
    cdef Py_ssize_t line, mark = pool_mark()
    if len(values) != cells.count:
        raise ValueError("the columns differ in length")
    if values.dtype == object:
        for line, value in enumerate(values.tolist()):
            store(&slots[line * cells.width], from_python(value))
            pool_release(mark)
        return 0
    short = values
    for line in range(cells.count):
        store(&slots[line * cells.width], from_machine(short[line]))
    pool_release(mark)
    return 0


cdef int split_number(object number, num *top, num *bottom) except -1:
    """An exact number, or a float infinity. What it writes is borrowed from the pool."""
    if type(number) is int:
        top[0], bottom[0] = from_python(number), 1
    elif type(number) is float:
        top[0], bottom[0] = 1 if number > 0 else -1, 0
    else:
        above, below = number.as_integer_ratio()
        top[0], bottom[0] = from_python(above), from_python(below)
    return 0


cdef object exact_number(num top, num bottom):
    """The inverse. It leaves nothing in the pool."""
    if bottom == 1 or not top:
        return to_python(top)
    if not bottom:
        return top * INFINITY
    cdef Py_ssize_t mark = pool_mark()
    try:
        if mod(top, bottom):
            return Fraction(to_python(top), to_python(bottom))
        return to_python(floor_div(top, bottom))
    finally:
        pool_release(mark)
