"""What the rows imply at one point: tighter bounds and coefficients, and a smaller problem."""

cimport cython
from libc.math cimport INFINITY, ceil, fabs, floor, fmod, ldexp
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from gomory._kernel.base cimport (
    BIG_M, FIXED_COLUMNS, PROPAGATION, REDUNDANT_ROWS, TABLEAU, is_finite, moved, note_use, num,
    spend, take_chars, take_doubles, take_ints,
)
from gomory._kernel.lp cimport (
    LP_DUAL_INFEASIBLE, LP_OPTIMAL, column_at, entry_count, report_loss, row_at,
)
from gomory._kernel.proof cimport raised, rounding_error
from gomory._kernel.sparse cimport outward, pivot_limit, stands_in

from fractions import Fraction

include "ranges.pxi"
include "scaled_optimum.pxi"
include "subproblem.pxi"
include "dominance.pxi"
include "extents.pxi"
include "reductions.pxi"
include "range_presolve.pxi"
