cdef tuple solve_system(list rows, list sides, Budget budget)
