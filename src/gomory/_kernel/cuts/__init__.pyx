"""Cuts for a subproblem, in floating point with every rounding error allowed for.

May import `presolve`, `sparse` and `base`.
"""

cimport cython
from libc.math cimport INFINITY, fabs, floor, ilogb, ldexp, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from gomory._kernel.base cimport (
    BIG_M, COMMON_CUTS, COVERS, CUTS, FLOW_COVERS, PATH_CUTS, PROPAGATION, REDUNDANT_ROWS,
    ROUNDING_CUTS, name_of, note_use, sort_ranked, spend, take_chars, take_doubles, take_ints,
)
from gomory._kernel.lp cimport add_span, column_at, dot, entry_count, overflow, report_loss, row_at
from gomory._kernel.presolve cimport (
    FOLLOWER, Activity, holds_optimum, presolve, share_optimum, shrink_coefficients,
)
from gomory._kernel.proof cimport raised, rounding_error
from gomory._kernel.sparse cimport outward

include "knapsack.pxi"
include "yields.pxi"
include "covers.pxi"
include "cut_pool.pxi"
include "mir.pxi"
include "path_cuts.pxi"
include "separation.pxi"
include "common_cuts.pxi"
