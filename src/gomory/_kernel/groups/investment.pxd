# An engine that answers a point from something that is built for its region.
cdef class CacheEngine(Engine):
    cdef Walker walker
    cdef double hits
    cdef double tries

    cdef bint build(self, CriticalRegion region, Budget budget) except -1 nogil
