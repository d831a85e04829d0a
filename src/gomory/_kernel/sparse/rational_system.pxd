from gomory._kernel.base.budget cimport Budget


cdef tuple solve_system(list rows, list sides, Budget budget)
