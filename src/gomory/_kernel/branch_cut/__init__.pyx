"""Branch and cut at one point, on a sparse program: for medium models, and hard mixed ones.

May import `cuts`, `presolve`, `sparse`, `lp` and `base`.
"""

cimport cython
from libc.math cimport INFINITY, ceil, copysign, floor, fmod, frexp, ldexp
from libc.stdlib cimport llabs
from libc.string cimport memcpy

from gomory._kernel.base cimport (
    ANY_CUTS, COMMON_CUTS, EAGER, FIXED_COLUMNS, FIXING, GUIDE, HEURISTICS, PROPAGATION, SPARSE,
    add, approximate, compare, copy_numbers, floor_div, from_machine, is_finite, machine_value, mod,
    moved, mul, note_use, pool_mark, pool_release, power_of_two, scaled_quotient, settle_pool,
    sort_ranked, spend, store, store_list, take_doubles, take_ints, wide_floor,
)
from gomory._kernel.engine cimport GAVE_UP, SETTLED, UNDECIDED, Engine, Survey
from gomory._kernel.lp cimport (
    LP_CUT_OFF, LP_DUAL_INFEASIBLE, LP_INFEASIBLE, LP_OPTIMAL, LP_UNFINISHED, column_at, dot,
    entry_count, report_loss, row_at,
)
from gomory._kernel.presolve cimport (
    CONTINUOUS, FOLLOWER, INTEGER, ScaledOptimum, Tightening, check_bound, check_step,
    combine_prices, find_extents, has_open_ranges, holds_optimum, presolve, wants_optimum,
)
from gomory._kernel.proof cimport (
    DENOMINATOR, FIRST_COLUMN, LARGEST_SAFE, UNDERFLOW, is_used, raised, rounding_error,
)
from gomory._kernel.sparse cimport outward, pivot_limit, suggest_basis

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
include "branch_cut_engine.pxi"
