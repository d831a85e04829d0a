cdef enum:
    CELL_BITS = 14
    CELLS = 1 << CELL_BITS


cdef struct Axis:
    double start
    double scale  # Steps for each unit.
    int steps
    int *codes  # For each step: its bits, spread out to their places in a cell's number.


cdef struct Cell:
    Piece *latest
    Piece *earlier


@cython.final
cdef class Hints:
    cdef Storage storage
    cdef Box box
    cdef int count  # Of the axes that are divided: the first ones.
    cdef Axis axes[CELL_BITS]
    cdef Cell *cells

    cdef void frame(self, Survey survey) noexcept


cdef inline int code_of(const Axis *axis, double value) noexcept nogil:
    """An axis's part of a cell's number. The grid repeats itself beyond its ends."""
    cdef double position = max(-1e18, min((value - axis.start) * axis.scale, 1e18))
    return axis.codes[<long long>position & (axis.steps - 1)]


cdef inline Cell *cell_at(Hints hints, const double *point) noexcept nogil:
    cdef int number = 0
    cdef int index
    for index in range(hints.count):
        number |= code_of(&hints.axes[index], point[index + 1])
    return hints.cells + number


cdef inline Cell read_cell(Cell *cell) noexcept nogil:
    return Cell(
        <Piece *>published(<void **>&cell.latest), <Piece *>published(<void **>&cell.earlier)
    )


cdef inline void note_winner(Cell *cell, Piece *piece) noexcept nogil:
    """Threads may overwrite one another's hints. Any piece of the tree is a sound one."""
    cdef void *latest = published(<void **>&cell.latest)
    if latest != piece:
        publish(<void **>&cell.earlier, latest)
        publish(<void **>&cell.latest, piece)
