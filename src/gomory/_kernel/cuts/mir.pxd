cdef bint round_knapsack(Knapsack knapsack) noexcept nogil
