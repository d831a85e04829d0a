cimport cython

from gomory._kernel.base.storage cimport Storage
from gomory._kernel.tree.box cimport Box, Point, Survey
from gomory._kernel.tree.pieces cimport Piece

cdef enum:
    CELL_BITS = 14
    COARSE_BITS = 6

cdef struct Axis:
    double start
    double scale  # Cells for each unit.
    int bits
    int coarse_bits


@cython.final
cdef class Hints:
    cdef Storage storage
    cdef Box box
    cdef int count  # Of the axes that are divided.
    cdef Axis axes[CELL_BITS]
    cdef Piece **cells
    cdef Piece **fine  # The point's own cell,
    cdef Piece **coarse  # and the larger one around it.

    cdef void frame(self, Survey survey) noexcept
    cdef void locate(self, const Point *point) noexcept nogil
