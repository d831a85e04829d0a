"""The statements of an LP file that leave nothing to decide or to warn of, at the speed of C.

Each method starts at the beginning of a line, and reads such statements for as long as each ends a
line. It stops before any other, with nothing changed. lp.py reads that, and defines the format.
"""

cimport cython

from gomory.formats.models._parts cimport Column, Decimals, Row, letter_at, new_column, new_row

from math import inf

cdef enum:
    END = 0  # In place of a character, past the end.
    LONGEST_KEYWORD = 11


@cython.final
cdef class PlainStatements:
    """It shares the reader's collections. `reserved` has the words that may not be plain names."""

    cdef str text
    cdef Py_ssize_t size
    cdef list rows
    cdef dict columns
    cdef set labels
    cdef frozenset reserved
    cdef Decimals decimals
    cdef public Py_ssize_t position  # Of the line where the next statement starts,
    cdef public Py_ssize_t line  # and its number.
    cdef readonly Py_ssize_t last_line  # Of the last token that was read.
    cdef readonly bint indented  # The last line of a list was.
    # In a statement.
    cdef Py_ssize_t place
    cdef Py_ssize_t place_line
    cdef Py_ssize_t token_line

    def __init__(
        self, str text, Decimals decimals, list rows, dict columns, set labels, frozenset reserved
    ):
        self.text, self.size, self.rows, self.columns = text, len(text), rows, columns
        self.labels, self.reserved, self.decimals = labels, reserved, decimals

    def read_objective(self, Row objective):
        """With no constant, and up to a line that starts with a name."""
        cdef Py_ssize_t count = len(self.columns)
        cdef dict entries = {}
        start(self)
        read_label(self)
        if read_terms(self, entries) and ends_line(self) and is_name_start(peek(self)):
            objective.entries = entries
            return finish(self)
        return forget_columns(self, count)

    def read_rows(self):
        cdef Py_ssize_t count = len(self.columns)
        while read_row(self):
            count = len(self.columns)
        forget_columns(self, count)

    def read_bounds(self):
        while read_bound(self):
            pass

    def read_list(self, dict binaries):
        """Those that are binary also go into `binaries`, unless that is None."""
        while read_listed_line(self, binaries):
            pass


cdef inline void start(PlainStatements reader) noexcept:
    reader.place, reader.place_line, reader.token_line = reader.position, reader.line, 0


cdef bint finish(PlainStatements reader) except -1:
    """After `ends_line`: take the statement."""
    cdef Py_ssize_t place = reader.place
    while place > 0 and at(reader, place - 1) != "\n":
        place -= 1
    reader.position, reader.line, reader.last_line = place, reader.place_line, reader.token_line
    return True


cdef bint forget_columns(PlainStatements reader, Py_ssize_t count) except -1:
    while len(reader.columns) > count:
        reader.columns.popitem()
    return False


cdef inline Py_UCS4 at(PlainStatements reader, Py_ssize_t place) noexcept:
    return letter_at(reader.text, min(place, reader.size))


cdef Py_UCS4 peek(PlainStatements reader) noexcept:
    """Go on to the next token, and return its first character."""
    cdef Py_UCS4 letter = at(reader, reader.place)
    while letter in " \t\n\\":
        if letter == "\\":
            while at(reader, reader.place + 1) != "\n" and reader.place + 1 < reader.size:
                reader.place += 1
        reader.place_line += letter == "\n"
        reader.place += 1
        letter = at(reader, reader.place)
    return letter


cdef inline void pass_to(PlainStatements reader, Py_ssize_t end) noexcept:
    reader.place, reader.token_line = end, reader.place_line


cdef inline bint ends_line(PlainStatements reader) noexcept:
    """Whether the next token starts a line, and is not a colon that would make a label."""
    return peek(reader) != ":" and reader.place_line > reader.token_line


cdef inline bint is_name_start(Py_UCS4 letter) noexcept:
    if letter > "~":
        return letter.isalpha()
    return "a" <= letter <= "z" or "A" <= letter <= "Z" or letter in "_!\"#$%&?@`'{}|~"


cdef inline bint is_digit(Py_UCS4 letter) noexcept:
    return "0" <= letter <= "9"


cdef str read_name(PlainStatements reader, bint is_label):
    """A name whose brackets are closed and hold no sign or space, with its colon; or None."""
    cdef Py_UCS4 letter = peek(reader)
    cdef Py_ssize_t end = reader.place
    cdef bint has_digit = False
    cdef bint in_round = False
    cdef bint in_square = False
    if not (is_name_start(letter) or (is_label and is_digit(letter))):
        return None
    while is_name_start(letter) or is_digit(letter) or letter in ".,/()[]":
        if letter in "[]":
            if in_round or in_square != (letter == "]"):
                return None
            in_square = not in_square
        elif letter in "()":
            if in_square:
                return None
            in_round = letter == "("
        end, has_digit = end + 1, has_digit or is_digit(letter)
        letter = at(reader, end)
    if in_round or in_square:
        return None
    if is_label:
        if letter != ":" or at(reader, end + 1) not in " \t\n":
            return None
    elif letter not in " \t\n+-<>=":
        return None
    name = reader.text[reader.place:end]
    if len(name) <= LONGEST_KEYWORD and not has_digit and name.lower() in reader.reserved:
        return None
    pass_to(reader, end + is_label)
    return name


cdef inline str read_label(PlainStatements reader):
    return read_name(reader, True)


cdef int read_sign(PlainStatements reader) noexcept:
    """1 or -1, or 0 if there is none."""
    cdef Py_UCS4 letter = peek(reader)
    if letter not in "+-":
        return 0
    pass_to(reader, reader.place + 1)
    return 1 if letter == "+" else -1


cdef object read_number(PlainStatements reader, int sign):
    """One with no sign of its own, that a space or a comparison follows; or None."""
    cdef Py_UCS4 letter = peek(reader)
    cdef Py_ssize_t end = reader.place
    if not (is_digit(letter) or letter == "."):
        return None
    while letter != END and letter not in " \t\n<>=":
        end += 1
        letter = at(reader, end)
    value = reader.decimals.read(reader.text, reader.place, end, sign < 0, reader.place_line)
    if value is not None:
        pass_to(reader, end)
    return value


cdef str read_comparison(PlainStatements reader):
    cdef Py_UCS4 letter = peek(reader)
    cdef Py_ssize_t end = reader.place + 1 + (letter != "=")
    if letter not in "<>=" or at(reader, end - 1) != "=" or at(reader, end) in "<>=":
        return None
    pass_to(reader, end)
    return "<=" if letter == "<" else ">=" if letter == ">" else "="


cdef bint read_terms(PlainStatements reader, dict entries) except -1:
    """At least one, and each with a variable of its own."""
    cdef int sign = read_sign(reader) or 1
    cdef Column column
    cdef Py_ssize_t count
    while sign:
        value = read_number(reader, sign)
        name = read_name(reader, False)
        if name is None:
            return False
        column = reader.columns.get(name)
        if column is None:
            column = new_column(reader.columns, name, reader.token_line)
        count = len(entries)
        entries[column.index] = sign if value is None else value
        if len(entries) == count:
            return False
        sign = read_sign(reader)
    return True


cdef bint read_row(PlainStatements reader) except -1:
    start(reader)
    peek(reader)
    cdef Row row = new_row(None, reader.place_line, "=")
    row.name = read_label(reader)
    if row.name is not None:
        row.line = reader.token_line
    if row.name in reader.labels or not read_terms(reader, row.entries):
        return False
    row.sense = read_comparison(reader)
    row.b = read_number(reader, read_sign(reader))
    if row.sense is None or row.b is None or not ends_line(reader):
        return False
    if row.name is not None:
        reader.labels.add(row.name)
    reader.rows.append(row)
    return finish(reader)


cdef bint is_word(PlainStatements reader, str word) except -1:
    """Take a word in any case, if it is next."""
    peek(reader)
    cdef Py_ssize_t end = reader.place + len(word)
    if at(reader, end) not in " \t\n" or reader.text[reader.place:end].lower() != word:
        return False
    pass_to(reader, end)
    return True


cdef object read_limit(PlainStatements reader):
    cdef int sign = read_sign(reader) or 1
    value = read_number(reader, sign)
    if value is None and (is_word(reader, "inf") or is_word(reader, "infinity")):
        return sign * inf
    return value


cdef bint read_bound(PlainStatements reader) except -1:
    """On one line, for a known variable that has none yet."""
    start(reader)
    lower = upper = None
    cdef bint has_lower = not is_name_start(peek(reader))
    cdef Py_ssize_t line = reader.place_line
    if has_lower:
        lower = read_limit(reader)
        if lower is None or read_comparison(reader) != "<=":
            return False
    cdef Column column = reader.columns.get(read_name(reader, False))
    if column is None or column.lower is not None or column.upper is not None:
        return False
    if peek(reader) in "<>=":
        sense, value = read_comparison(reader), read_limit(reader)
        if sense is None or value is None or (has_lower and sense != "<="):
            return False
        lower, upper = lower if sense == "<=" else value, None if sense == ">=" else value
    elif not has_lower:
        if not is_word(reader, "free"):
            return False
        lower, upper = -inf, inf
    if (type(lower) is float and lower > 0) or (type(upper) is float and upper < 0):
        return False
    if reader.token_line != line or not ends_line(reader):
        return False
    column.lower, column.upper, column.line = lower, upper, line
    return finish(reader)


cdef bint read_listed_line(PlainStatements reader, dict binaries) except -1:
    cdef list names = []
    start(reader)
    peek(reader)
    cdef bint indented = at(reader, max(reader.place - 1, 0)) in " \t"
    while not names or not ends_line(reader):
        name = read_name(reader, False)
        if name not in reader.columns:
            return False
        names.append(name)
    for name in names:
        (<Column>reader.columns[name]).integer = True
        if binaries is not None:
            binaries[name] = reader.token_line
    reader.indented = indented
    return finish(reader)
