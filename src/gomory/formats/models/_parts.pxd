cimport cython
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ


@cython.final
@cython.no_gc
cdef class Row:
    cdef public object name
    cdef public Py_ssize_t line
    cdef public str sense
    cdef public object b
    cdef public object width
    cdef public dict entries


@cython.final
@cython.no_gc
cdef class Column:
    cdef public object index
    cdef public Py_ssize_t line
    cdef public bint integer
    cdef public object lower
    cdef public object upper


@cython.final
cdef class Decimals:
    cdef object read_long
    cdef dict known
    cdef public bint is_looking  # For noise, which is then left to `read_long`.

    cdef object read(self, str text, Py_ssize_t start, Py_ssize_t end, bint negate, Py_ssize_t line)
    cdef object remember(self, key, value)


cdef Row new_row(name, Py_ssize_t line, str sense)
cdef Column new_column(dict columns, str name, Py_ssize_t line)


cdef inline Py_UCS4 letter_at(str text, Py_ssize_t place) noexcept:
    """The place must be in the text, or be its length, where there is a zero."""
    return PyUnicode_READ(PyUnicode_KIND(text), PyUnicode_DATA(text), place)
