cdef struct Pseudocost:
    double total  # Of the objective lost for each unit moved.
    double count


@cython.final
cdef class Pseudocosts(Owner):
    cdef Pseudocost *records  # Down and up for each column.
    cdef Pseudocost overall


cdef inline Pseudocost *pseudocost(Pseudocosts costs, int column, int side) noexcept nogil:
    return &costs.records[2 * column + (side > 0)]


cdef inline void note_loss(
    Pseudocosts costs, int column, int side, double loss, double distance
) noexcept nogil:
    cdef Pseudocost *own = pseudocost(costs, column, side)
    loss = max(loss, 0.0) / distance
    own.total, own.count = own.total + loss, own.count + 1
    costs.overall = Pseudocost(costs.overall.total + loss, costs.overall.count + 1)


cdef inline double times_seen(Pseudocosts costs, int column) noexcept nogil:
    return min(pseudocost(costs, column, -1).count, pseudocost(costs, column, 1).count)


cdef inline double usual_loss(Pseudocosts costs) noexcept nogil:
    return costs.overall.total / costs.overall.count if costs.overall.total else 1


cdef inline double loss_of(Pseudocosts costs, int column, int side) noexcept nogil:
    cdef const Pseudocost *own = pseudocost(costs, column, side)
    return own.total / own.count if own.count else usual_loss(costs)
