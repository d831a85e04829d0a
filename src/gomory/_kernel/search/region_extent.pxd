from gomory._kernel.base.budget cimport Budget
from gomory._kernel.lp.incumbent cimport Ratio
from gomory._kernel.search.lattice cimport Directions
from gomory._kernel.search.relaxation cimport Relaxation


cdef Directions directions_at_root(Relaxation relaxation, const Ratio *least, Budget budget)
cdef bint has_open_ends(Relaxation relaxation) noexcept nogil
cdef int confine(Relaxation relaxation) except -1 nogil
