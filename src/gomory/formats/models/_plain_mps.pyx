"""The lines of an MPS file that leave nothing to decide or to warn of, at the speed of C.

It stops before any other line, with nothing changed. mps.py reads that, and defines the format.
"""

cimport cython

from gomory.formats.models._parts cimport Column, Decimals, Row, letter_at, new_column, new_row

from math import inf

cdef enum:
    MOST_WORDS = 5

# The columns that the fields of fixed MPS take, from the type to the second number.
cdef int[6] FIRST = [1, 4, 14, 24, 39, 49]
cdef int[6] LAST = [3, 12, 22, 36, 47, 61]


@cython.final
cdef class PlainLines:
    """It shares the reader's collections, and its owner keeps the public fields up to date."""

    cdef str text
    cdef bint fixed
    cdef list rows
    cdef dict rows_by_name
    cdef dict columns
    cdef Decimals decimals
    cdef public Py_ssize_t position  # Of the next line.
    cdef public Py_ssize_t line  # The number of the one before.
    cdef public str column_name
    cdef public bint in_marker
    # The line in hand.
    cdef Py_ssize_t following
    cdef int count
    cdef Py_ssize_t starts[MOST_WORDS]
    cdef Py_ssize_t ends[MOST_WORDS]

    def __init__(
        self, str text, Decimals decimals, bint fixed, list rows, dict rows_by_name, dict columns
    ):
        self.text, self.fixed, self.decimals = text, fixed, decimals
        self.rows, self.rows_by_name, self.columns = rows, rows_by_name, columns
        self.column_name = ""

    def take(self):
        """Return the next line, whatever it is, or None at the end."""
        cdef Py_ssize_t start = self.position
        if start >= len(self.text):
            return None
        cdef Py_ssize_t end = self.text.find("\n", start)
        end = len(self.text) if end < 0 else end
        self.position, self.line = end + 1, self.line + 1
        return self.text[start:end]

    def read_rows(self):
        while split(self, 0) and read_row(self):
            advance(self)

    def read_columns(self):
        while split(self, 1) and read_column(self):
            advance(self)

    def read_sides(self, str set_name, dict values):
        while split(self, 1) and is_word(self, 0, set_name) and read_side(self, values):
            advance(self)

    def read_bounds(self, str set_name):
        while split(self, 0) and is_word(self, 1, set_name) and read_bound(self):
            advance(self)


cdef inline void advance(PlainLines lines) noexcept:
    lines.position, lines.line = lines.following, lines.line + 1


cdef bint split(PlainLines lines, int field) except -1:
    """Find the words of the next line. In fixed form they must be the fields from this one on."""
    cdef str text = lines.text
    cdef Py_ssize_t place = lines.position
    cdef Py_ssize_t size = len(text)
    cdef bint in_word = False
    cdef Py_UCS4 letter
    cdef int index
    lines.count = 0
    while place < size:
        letter = letter_at(text, place)
        if letter == "\n":
            break
        if letter == " " or (letter == "\t" and not lines.fixed):
            in_word = False
        elif letter == "$" or letter < " " or (letter > "~" and letter.isspace()):
            return False
        else:
            if not in_word:
                if lines.count == MOST_WORDS:
                    return False
                lines.starts[lines.count], lines.count, in_word = place, lines.count + 1, True
            lines.ends[lines.count - 1] = place + 1
        place += 1
    lines.following = place + 1
    if lines.count < 2 or lines.starts[0] == lines.position or text[lines.starts[0]] == "*":
        return False
    for index in range(lines.count if lines.fixed else 0):
        place = lines.starts[index] - lines.position
        if not FIRST[field + index] <= place < LAST[field + index]:
            return False
        size = LAST[5] if field + index == 3 and index == lines.count - 1 else LAST[field + index]
        if lines.ends[index] - lines.position > size:
            return False
    return True


cdef inline str word(PlainLines lines, int index):
    return lines.text[lines.starts[index]:lines.ends[index]]


cdef inline bint is_word(PlainLines lines, int index, str expected) except -1:
    cdef Py_ssize_t start = lines.starts[index]
    cdef Py_ssize_t offset
    if lines.ends[index] - start != len(expected):
        return False
    for offset in range(len(expected)):
        if letter_at(lines.text, start + offset) != letter_at(expected, offset):
            return False
    return True


cdef inline object number(PlainLines lines, int index):
    cdef Py_ssize_t start = lines.starts[index]
    return lines.decimals.read(lines.text, start, lines.ends[index], False, lines.line + 1)


cdef bint read_row(PlainLines lines) except -1:
    cdef Py_UCS4 kind = lines.text[lines.starts[0]]
    name = word(lines, 1)
    if lines.count != 2 or lines.ends[0] != lines.starts[0] + 1 or kind not in "LGE":
        return False
    if name in lines.rows_by_name:
        return False
    row = new_row(name, lines.line + 1, "<=" if kind == "L" else ">=" if kind == "G" else "=")
    lines.rows.append(row)
    lines.rows_by_name[name] = row
    return True


cdef bint read_column(PlainLines lines) except -1:
    if lines.count != 3 and lines.count != 5:
        return False
    cdef Row first = lines.rows_by_name.get(word(lines, 1))
    cdef Row second = lines.rows_by_name.get(word(lines, 3)) if lines.count == 5 else first
    value = number(lines, 2)
    other = number(lines, 4) if lines.count == 5 else value
    if first is None or second is None or value is None or other is None:
        return False
    if lines.count == 5 and first is second:
        return False
    name = lines.column_name if is_word(lines, 0, lines.column_name) else word(lines, 0)
    cdef Column column = lines.columns.get(name)
    if column is None:
        column = new_column(lines.columns, name, lines.line + 1)
    elif column.index in first.entries or column.index in second.entries:
        return False
    lines.column_name, column.integer = name, column.integer or lines.in_marker
    first.entries[column.index] = value
    if lines.count == 5:
        second.entries[column.index] = other
    return True


cdef bint read_side(PlainLines lines, dict values) except -1:
    cdef Row row
    cdef int index
    if lines.count != 3 and lines.count != 5:
        return False
    found = {}
    for index in range(1, lines.count, 2):
        name, value = word(lines, index), number(lines, index + 1)
        row = lines.rows_by_name.get(name)
        if row is None or value is None or row.sense == "N" or name in values or name in found:
            return False
        found[name] = value
    values.update(found)
    return True


cdef bint read_bound(PlainLines lines) except -1:
    if lines.count != 3 and lines.count != 4:
        return False
    cdef Column column = lines.columns.get(word(lines, 2))
    kind, lower, upper = word(lines, 0), None, None
    value = number(lines, 3) if lines.count == 4 else None
    if kind in ("LO", "LI", "FX"):
        lower = value
    if kind in ("UP", "UI", "FX"):
        upper = value
    if lines.count == 3 and kind in ("FR", "MI", "BV"):
        lower = 0 if kind == "BV" else -inf
    if lines.count == 3 and kind in ("FR", "PL", "BV"):
        upper = 1 if kind == "BV" else inf
    if column is None or (lower is None and upper is None):
        return False
    if lower is not None and column.lower is not None:
        return False
    if upper is not None and column.upper is not None:
        return False
    column.lower = column.lower if lower is None else lower
    column.upper = column.upper if upper is None else upper
    column.line, column.integer = lines.line + 1, column.integer or kind in ("LI", "UI", "BV")
    return True
