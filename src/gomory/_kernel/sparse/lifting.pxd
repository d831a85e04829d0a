from gomory._kernel.base.budget cimport Budget


cdef list solve_by_lifting(list rows, list sides, Budget budget)
