cdef struct Allocation:
    Allocation *previous
    num *slots
    Py_ssize_t slot_count


@cython.final
cdef class Storage:
    cdef Allocation *last
    cdef readonly int64_t size

    cdef void *take(self, Py_ssize_t count, Py_ssize_t item_size) except NULL nogil
    cdef num *numbers(self, Py_ssize_t count) except NULL nogil
    cdef void clear(self) noexcept nogil


cdef class Owner:
    cdef Storage storage


@cython.final
cdef class Allowance:
    cdef readonly int64_t left
    cdef int64_t grants
    cdef readonly int64_t refusals

    cdef bint admit(self, double size) noexcept nogil


cdef void *address(object array, Py_ssize_t item_size, Py_ssize_t count) except? NULL


cdef inline int *take_ints(Storage storage, Py_ssize_t count) except NULL nogil:
    return <int *>storage.take(count, sizeof(int))


cdef inline char *take_chars(Storage storage, Py_ssize_t count) except NULL nogil:
    return <char *>storage.take(count, 1)


cdef inline void *moved(
    Storage storage, const void *old, Py_ssize_t used, Py_ssize_t count, Py_ssize_t item_size
) except NULL nogil:
    """A larger array that starts with the items in use. The old one stays until all are freed."""
    cdef void *items = storage.take(count, item_size)
    if old:
        memcpy(items, old, used * item_size)
    return items


cdef inline int64_t *take_int64s(Storage storage, Py_ssize_t count) except NULL nogil:
    return <int64_t *>storage.take(count, sizeof(int64_t))


cdef inline double *take_doubles(Storage storage, Py_ssize_t count) except NULL nogil:
    return <double *>storage.take(count, sizeof(double))
