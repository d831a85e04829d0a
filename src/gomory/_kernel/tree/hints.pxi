# The pieces that last won near a point. With one as the incumbent, a walk visits few nodes.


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
cdef class Hints(Owner):
    """A grid over the surveyed points. The axes' bits take turns in a cell's number, so that cells
    with close numbers are mostly neighbours.
    """

    cdef Box box
    cdef int count  # Of the axes that are divided: the first ones.
    cdef Axis axes[CELL_BITS]
    cdef Cell *cells

    def __init__(self, Box box):
        cdef int index, bits, bit, step
        cdef Axis *axis
        self.box = box
        self.count = min(box.width - 1, CELL_BITS)
        self.cells = <Cell *>self.storage.take(CELLS, sizeof(Cell))
        for index in range(self.count):
            axis, bits = &self.axes[index], (CELL_BITS - 1 - index) // self.count + 1
            axis.steps, axis.codes = 1 << bits, take_ints(self.storage, 1 << bits)
            for bit in range(bits):
                for step in range(1 << bit):
                    axis.codes[step | 1 << bit] = axis.codes[step] | 1 << (
                        CELL_BITS - 1 - index - (bits - 1 - bit) * self.count
                    )

    cdef void frame(self, Survey survey) noexcept:
        """Stretch the grid along any axis on which the points have spread to twice its length."""
        cdef Axis *axis
        cdef double length
        cdef int index, row
        for index in range(self.count):
            axis, row = &self.axes[index], self.box.axes[index + 1]
            length = survey.most[row] - survey.least[row] + 1
            if not axis.scale or length * axis.scale > 2 * axis.steps:
                axis.start, axis.scale = survey.least[row], axis.steps / length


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
