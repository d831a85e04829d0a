"""The rows and columns of a model that is being read, and its ordinary numbers."""

cimport cython
from libc.stdint cimport int64_t

from fractions import Fraction

cdef enum:
    SHORT = 15  # Digits. A longer number may be a float with noise.
    LONGEST = 40  # Characters.
    LARGEST_POWER = 18
    MOST_KNOWN = 1 << 16

# digits * 10^power. The digits are right only if they are few, and a count of 0 is no number.
cdef struct Decimal:
    int64_t digits
    int count
    int power


@cython.final
@cython.no_gc
cdef class Row:
    """A constraint. Its name is None until the end if the file gives it none."""

    def __init__(self, name, Py_ssize_t line, str sense="="):
        self.name, self.line, self.sense, self.b, self.entries = name, line, sense, 0, {}


@cython.final
@cython.no_gc
cdef class Column:
    """A variable. A bound is None until the file gives it."""

    def __init__(self, index, Py_ssize_t line):
        self.index, self.line = index, line


def described(dict columns):
    """Return their lower bounds, upper bounds and flags, as a model takes them."""
    cdef list lower = [], upper = [], integer = []
    cdef Column column
    for column in columns.values():
        lower.append(None if type(column.lower) is float else column.lower or 0)
        upper.append(None if type(column.upper) is float else column.upper)
        integer.append(column.integer)
    return lower, upper, integer


def below_their_default(dict columns):
    """Return the names of those that have a negative upper bound, and no lower."""
    cdef Column column
    return [
        name
        for name, column in columns.items()
        if column.lower is None and column.upper is not None and top_of(column.upper) < 0
    ]


def with_large_sides(list rows, limit):
    """Return all the rows whose right-hand side reaches the limit in size, and perhaps more."""
    cdef Row row
    return [row for row in rows if not -limit < top_of(row.b) < limit]


def bound_plain_binaries(dict binaries, dict columns):
    """Bound those that are not bounded otherwise, and return the names of the rest."""
    cdef list rest = []
    cdef Column column
    for name in binaries:
        column = columns[name]
        if column.lower is None and (column.upper is None or column.upper == 1):
            column.lower, column.upper = 0, 1
        else:
            rest.append(name)
    return rest


cdef inline object top_of(value):
    return value.numerator if type(value) is Fraction else value


cdef Row new_row(name, Py_ssize_t line, str sense):
    cdef Row row = Row.__new__(Row)
    row.name, row.line, row.sense, row.b, row.entries = name, line, sense, 0, {}
    return row


cdef Column new_column(dict columns, str name, Py_ssize_t line):
    cdef Column column = Column.__new__(Column)
    column.index, column.line = len(columns), line
    columns[name] = column
    return column


@cython.final
cdef class Decimals:
    """`read_long(text, line)` reads those with many digits. Fractions are slow, so are kept."""

    def __init__(self, read_long):
        self.read_long, self.known, self.is_looking = read_long, {}, True

    cdef object read(
        self, str text, Py_ssize_t start, Py_ssize_t end, bint negate, Py_ssize_t line
    ):
        """The value of a decimal that is less than 10^18 in size; or None for any other text."""
        cdef Decimal found = scan(text, start, end)
        cdef int64_t scale = 1
        cdef int _
        if not found.count or found.power + found.count > LARGEST_POWER:
            return None
        if (
            found.count > (SHORT if self.is_looking else LARGEST_POWER)
            or found.power < -LARGEST_POWER
        ):
            key = text[start:end], negate
            if (value := self.known.get(key)) is not None:
                return value
            value = self.read_long(key[0], line)
            return self.remember(key, -value if negate else value)
        while found.power < 0 and not found.digits % 10:
            found.digits, found.power = found.digits // 10, found.power + 1
        found.digits = -found.digits if negate else found.digits
        for _ in range(abs(found.power)):
            scale *= 10
        if found.power >= 0:
            return found.digits * scale
        key = <object>found.digits * 32 - found.power
        if (value := self.known.get(key)) is not None:
            return value
        return self.remember(key, Fraction(found.digits, scale))

    cdef object remember(self, key, value):
        if len(self.known) == MOST_KNOWN:
            self.known.clear()
        self.known[key] = value
        return value


cdef Decimal scan(str text, Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef Decimal found = Decimal(0, 0, 0)
    cdef bint in_fraction = False
    cdef int sign = take_sign(text, &start, end)
    cdef int exponent = 0
    cdef Py_UCS4 letter
    while start < end <= start + LONGEST and letter_at(text, start) not in "eE":
        letter, start = letter_at(text, start), start + 1
        if "0" <= letter <= "9":
            if found.count < LARGEST_POWER:
                found.digits = 10 * found.digits + sign * (<int>letter - 48)
            found.count, found.power = found.count + 1, found.power - in_fraction
        elif letter == "." and not in_fraction:
            in_fraction = True
        else:
            return Decimal(0, 0, 0)
    if start < end:
        start += 1
        sign = take_sign(text, &start, end)
        if not 0 < end - start <= 3:
            return Decimal(0, 0, 0)
        while start < end:
            letter, start = letter_at(text, start), start + 1
            if not "0" <= letter <= "9":
                return Decimal(0, 0, 0)
            exponent = 10 * exponent + (<int>letter - 48)
    found.power += sign * exponent
    return found


cdef inline int take_sign(str text, Py_ssize_t *start, Py_ssize_t end) noexcept:
    if start[0] == end or letter_at(text, start[0]) not in "+-":
        return 1
    start[0] += 1
    return -1 if letter_at(text, start[0] - 1) == "-" else 1
