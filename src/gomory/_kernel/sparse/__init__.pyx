"""One sparse linear program, solved in floats. It proves nothing."""

cimport cython
from libc.math cimport INFINITY, fabs, log2, rint
from libc.stdlib cimport llabs
from libc.string cimport memcmp, memcpy, memset

from gomory._kernel.base cimport (
    EAGER, MOST_ORDERED, TABLEAU, Storage, approximate, bit_length, is_finite, leading_zeros,
    mark_entry, mod, moved, note_use, pool_mark, pool_release, shifted, spend, take_chars,
    take_doubles, take_int64s, take_ints, trailing_zeros,
)
from gomory._kernel.lp cimport (
    ENTRIES, LP_CUT_OFF, LP_DUAL_INFEASIBLE, LP_INFEASIBLE, LP_OPTIMAL, LP_UNFINISHED, Span,
    add_span, column_at, dot, entry_count, row_at,
)
from gomory._kernel.proof cimport SMALLEST_SAFE, raised

include "scans.pxi"
include "ratio_test.pxi"
include "factoring.pxi"
include "factor.pxi"
include "tableau.pxi"
include "pace.pxi"
include "representation.pxi"
include "scaled_program.pxi"
include "placing.pxi"
include "pivoting.pxi"
include "dual_simplex.pxi"
include "primal_simplex.pxi"
