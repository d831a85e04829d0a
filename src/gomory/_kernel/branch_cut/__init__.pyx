"""Branch and cut at one point, on a sparse program: for medium models, and hard mixed ones.

May import `cuts`, `presolve`, `sparse`, `lp` and `base`.
"""

cimport cython
from libc.math cimport INFINITY, ceil, copysign, floor, fmod, frexp, ldexp
from libc.string cimport memcpy

from gomory._kernel.base cimport (
    ANY_CUTS, EAGER, FIXED_COLUMNS, FIXING, GUIDE, HEURISTICS, PROPAGATION, SPARSE, add,
    approximate, compare, floor_div, from_machine, from_python, is_finite, mod, moved, mul,
    note_use, pool_mark, pool_release, power_of_two, scaled_quotient, settle_pool, spend, store,
    take_doubles, take_ints, to_python,
)
from gomory._kernel.cuts cimport sort_ranked
from gomory._kernel.lp cimport bounds_at, report_loss, row_activity
from gomory._kernel.presolve cimport (
    CONTINUOUS, FOLLOWER, INTEGER, ScaledOptimum, Tightening, check_bound, check_step, find_extents,
    has_open_ranges, holds_optimum, presolve, wants_optimum,
)
from gomory._kernel.sparse cimport (
    BEST, EMPTY, LARGEST_SAFE, NO_POINT, OPTIMUM, ROUNDING, TOO_COSTLY, UNFINISHED, column_at, dot,
    entry_count, is_used, outward, pivot_limit, row_at,
)

from gomory._kernel.base import DefaultFloatMode

include "arbiter.pxi"
include "open_nodes.pxi"
include "exchanges.pxi"
include "guess.pxi"
include "inspection.pxi"
include "node_solver.pxi"
include "choice.pxi"
include "diving.pxi"
include "root_node.pxi"
include "scouting.pxi"
include "branch_and_cut.pxi"
