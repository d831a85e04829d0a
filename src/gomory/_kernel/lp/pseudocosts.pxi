# What branching on each column has cost. It carries over to restarts and to later points.


@cython.final
cdef class Pseudocosts(Owner):
    def __init__(self, int columns):
        self.records = <Pseudocost *>self.storage.take(2 * columns, sizeof(Pseudocost))
