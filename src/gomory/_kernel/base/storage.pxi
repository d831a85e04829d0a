# Memory that lives as long as its owner, and the allowance that caches draw on.


cdef extern from *:
    """
    #include <sys/mman.h>
    static void prefer_huge_pages(void *start, size_t size) {
    #ifdef MADV_HUGEPAGE
        uintptr_t offset = -(uintptr_t)start % 4096;
        madvise((char *)start + offset, size - offset, MADV_HUGEPAGE);
    #endif
    }
    """
    void prefer_huge_pages(void *start, size_t size) nogil


cdef enum:
    ALIGNMENT = 64  # A cache line, and the widest vector.
    HUGE_PAGE = 1 << 21


cdef int64_t allocations_left = 0


def fail_allocation(int64_t count):
    """For tests: make the count-th allocation from now fail. Returns what was left of the last."""
    global allocations_left
    left, allocations_left = max(allocations_left, 0), count
    return left


cdef inline bint is_made_to_fail() noexcept nogil:
    return published_count(&allocations_left) > 0 and fetch_add(&allocations_left, -1) == 1


@cython.final
cdef class Storage:
    """Hands out zeroed, aligned arrays and frees them all together. `size` counts their bytes."""

    cdef void *take(self, Py_ssize_t count, Py_ssize_t item_size) except NULL nogil:
        cdef int64_t size
        cdef Allocation *allocation = NULL
        if not mul_overflows(count, item_size, &size) and 0 <= size < <int64_t>1 << 60:
            size += sizeof(Allocation) + ALIGNMENT
            allocation = NULL if is_made_to_fail() else <Allocation *>calloc(1, size)
        if not allocation:
            with gil:
                raise MemoryError(f"no memory for {count} items of {item_size} bytes")
        if size >= HUGE_PAGE:
            prefer_huge_pages(allocation, size)
        allocation.previous, self.last = self.last, allocation
        self.size += size
        return <void *>((<uintptr_t>(allocation + 1) + ALIGNMENT - 1) & -<uintptr_t>ALIGNMENT)

    cdef num *numbers(self, Py_ssize_t count) except NULL nogil:
        """Slots that own the wide numbers stored in them."""
        cdef num *slots = <num *>self.take(count, sizeof(num))
        self.last.slots, self.last.slot_count = slots, count
        return slots

    cdef void clear(self) noexcept nogil:
        cdef Allocation *allocation
        cdef Py_ssize_t place
        while self.last:
            allocation, self.last = self.last, self.last.previous
            for place in range(allocation.slot_count):
                if is_handle(allocation.slots[place]):
                    wide_drop(allocation.slots[place])
            free(allocation)
        self.size = 0

    def __dealloc__(self):
        self.clear()


cdef class Owner:
    """Whatever keeps arrays for as long as it lives."""

    def __cinit__(self):
        self.storage = Storage()


@cython.final
cdef class Allowance:
    """The bytes that caches may still take, shared by all threads."""

    def __init__(self, int64_t size):
        self.left = size

    cdef bint admit(self, double size) noexcept nogil:
        if size <= published_count(&self.left):
            if fetch_add(&self.left, -<int64_t>size) >= <int64_t>size:
                fetch_add(&self.grants, 1)
                return True
            fetch_add(&self.left, <int64_t>size)
        fetch_add(&self.refusals, 1)
        return False


cdef void *address(object array, Py_ssize_t item_size, Py_ssize_t count) except? NULL:
    """The data of a contiguous NumPy array of `count` items. The caller keeps the array alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void *data = view.buf
    cdef bint expected = view.itemsize == item_size and view.len == item_size * count
    PyBuffer_Release(&view)
    if not expected:
        raise ValueError(f"the kernel needs {count} items of {item_size} bytes")
    return data
