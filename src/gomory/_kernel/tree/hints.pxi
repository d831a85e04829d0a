# The pieces that last won near a point. With one as the incumbent, a walk visits few nodes.


@cython.final
cdef class Hints:
    """A grid over the surveyed points. The axes' bits take turns in a cell's number, so that cells
    with close numbers are mostly neighbours.
    """

    def __init__(self, Box box):
        cdef int index, bits, bit, step
        cdef Axis *axis
        self.storage = Storage()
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
