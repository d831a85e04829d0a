from gomory._kernel.budget cimport Budget
from gomory._kernel.tableau cimport Tableau


cdef void anchor_priority(Tableau tableau) noexcept nogil
cdef int leaving_row(Tableau tableau, int *side) except -1 nogil
cdef int entering_column(Tableau tableau, int row, int side) except -1 nogil
cdef bint lexicographic_simplex(Tableau tableau, Budget budget) except -1 nogil
cdef bint dual_simplex(Tableau tableau, Budget budget) except -1 nogil
cdef bint make_dual_feasible(Tableau tableau, Budget budget) except -1 nogil
cdef int settle_basis(Tableau tableau, Budget budget) except -1 nogil
