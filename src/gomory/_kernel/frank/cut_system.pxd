# A tableau that takes Gomory cuts, equation (8) of Frank's paper.
#
# Any integer combination of the rows, with each entry reduced modulo D, is a cut
#
#     D s = -eta[0] + eta[1] t_1 + ... + eta[n] t_n,    s >= 0 and whole at every integer point.
#
# A pivot on it in column p makes eta[p] the new denominator, and s the new t_p.
#
# Fixed variables, such as an equality's slack, cannot remove a fraction. A cut that has no other
# coefficient is a test of divisibility: unless eta[0] is 0, there is no integer point. Its slack is
# fixed too, and pivoting on it just takes that test out of the group, so D can always reach 1.


@cython.final
cdef class CutSystem(Owner):
    cdef readonly Program program
    cdef ExactTableau tableau
    cdef int originals  # The program's variables. Those after them are cuts' slacks, oldest first.
    cdef readonly int64_t made  # Cuts so far.
    cdef int64_t *serial  # By variable less `originals`: which cut it was, from 1.
    cdef num *cut  # The next cut.
    cdef int column  # Its pivot; 0 leaves that to the lexicographic ratio test.

    cdef bint start(
        self, Budget budget, bint with_objective, const bint *dropped, bint confine
    ) except -1
    cdef int load(self, CutSystem source) except -1 nogil
    cdef int place(self, CutPoint point, const bint *dropped) except -1 nogil
    cdef int tidy(self) except -1 nogil
    cdef int cut_from_row(self, int row, int sign) except -1 nogil
    cdef bint has_fraction(self, int row, int column) except -1 nogil
    cdef int take_row(self, int row) except -1 nogil
    cdef bint can_move(self) except -1 nogil
    cdef bint comes_before(self, int first, int second) except -1 nogil
    cdef int frank_column(self) except -1 nogil
    cdef int pivot_on_cut(self, Budget budget) except -1 nogil
    cdef int drop_basic_cuts(self) except -1 nogil
    cdef int64_t largest_bits(self) except -1 nogil
    cdef bint resolve(self, Budget budget) except -1 nogil


cdef inline bint is_whole(CutSystem system) noexcept nogil:
    """Whether the denominator is 1, so that no cut is left."""
    return system.tableau.denominator[0] == 1
