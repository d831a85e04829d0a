from gomory._kernel.cuts.knapsack cimport Knapsack


cdef bint round_knapsack(Knapsack knapsack) noexcept nogil
