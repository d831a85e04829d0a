"""The piece that last won near a point. With it as the incumbent, a walk visits few nodes."""

cimport cython
from libc.stdint cimport int64_t

from gomory._kernel.base.storage cimport Storage
from gomory._kernel.tree.box cimport Box, Point, Survey
from gomory._kernel.tree.pieces cimport Piece


@cython.final
cdef class Hints:
    """A fine grid over the surveyed points, and a coarse one for while that is still empty."""

    def __init__(self, Box box):
        cdef int index
        self.storage = Storage()
        self.box = box
        self.count = min(box.width - 1, CELL_BITS)
        for index in range(CELL_BITS if self.count else 0):
            self.axes[index % self.count].bits += 1
            self.axes[index % self.count].coarse_bits += index < COARSE_BITS
        self.cells = <Piece **>self.storage.take(
            (1 << CELL_BITS) + (1 << COARSE_BITS), sizeof(Piece *)
        )

    cdef void frame(self, Survey survey) noexcept:
        """Stretch the grid along any axis on which the points have spread to twice its length."""
        cdef Axis *axis
        cdef double length
        cdef int index, row
        for index in range(self.count):
            axis, row = &self.axes[index], self.box.axis_rows[index + 1]
            length = survey.most[row] - survey.least[row] + 1
            if not axis.scale or length * axis.scale > 2 << axis.bits:
                axis.start, axis.scale = survey.least[row], (1 << axis.bits) / length

    cdef void locate(self, const Point *point) noexcept nogil:
        """Find the point's cells. The grid repeats itself beyond its ends."""
        cdef int64_t fine = 0
        cdef int64_t coarse = 0
        cdef int64_t step
        cdef double position
        cdef Axis *axis
        cdef int index
        for index in range(self.count):
            axis = &self.axes[index]
            position = (point.rough[index + 1] - axis.start) * axis.scale
            step = <int64_t>max(-1e18, min(position, 1e18)) & ((1 << axis.bits) - 1)
            fine = fine << axis.bits | step
            coarse = coarse << axis.coarse_bits | step >> (axis.bits - axis.coarse_bits)
        self.fine, self.coarse = self.cells + fine, self.cells + (1 << CELL_BITS) + coarse
