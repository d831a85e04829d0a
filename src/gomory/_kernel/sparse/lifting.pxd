cdef list solve_by_lifting(list rows, list sides, Budget budget)
