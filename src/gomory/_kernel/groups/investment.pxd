# An engine that answers a point from something that is built for its chamber.
cdef class CacheEngine(Engine):
    cdef Walker walker
    cdef double hits
    cdef double tries

    cdef bint build(self, Chamber chamber, Budget budget) except -1 nogil
