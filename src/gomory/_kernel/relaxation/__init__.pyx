"""The linear relaxation of a larger model: solved in floats, and decided in exact numbers."""


cimport cython
from libc.math cimport INFINITY, ceil, copysign, fabs, floor, frexp, ldexp, rint
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport llabs
from libc.string cimport memcmp, memcpy, memmove, memset

from gomory._kernel.base cimport (
    FIXING, GUIDE, NO_BOUND, PROPAGATION, RELAXATION, Allowance, Budget, Owner, Storage,
    WideResults, add, approximate, bit_length, compare, compare_products, copy_numbers, fetch_add,
    floor_div, from_machine, is_finite, is_narrow, machine_value, mod, mul, note_use, num,
    pool_mark, power_of_two, scaled_quotient, settle_pool, sort_ranked, spend, store, store_list,
    take_chars, take_doubles, to_list, wide_floor,
)
from gomory._kernel.engine cimport SETTLED, SOLVED, UNDECIDED, Engine, Task, has_open_gain
from gomory._kernel.lp cimport (
    BOUNDS, COSTS, ENTRIES, LP_CUT_OFF, LP_DUAL_INFEASIBLE, LP_INFEASIBLE, LP_OPTIMAL,
    LP_UNFINISHED, OWN_PROGRAM, ROWS, Incumbent, Point, Program, Span, add_span, changed_at,
    changes_since, column_at, entry_count, loss_of, note_loss, report_loss, times_seen, usual_loss,
)
from gomory._kernel.presolve cimport (
    CONTINUOUS, IMPLIED_INTEGER, INTEGER, ScaledOptimum, Subproblem, check_bound, check_step,
    combine_prices, holds_optimum, wants_optimum,
)
from gomory._kernel.proof cimport (
    DENOMINATOR, FIRST_COLUMN, LARGEST_SAFE, UNDERFLOW, ExactBasis, ExactSimplex, Limits, hold_at,
    is_best_at, raised, rounding_error,
)
from gomory._kernel.sparse cimport (
    DualSimplex, ScaledProgram, improve, outward, pivot_limit, suggest_basis,
)

from gomory._kernel.base import DefaultFloatMode

include "arbiter.pxi"
include "rulings.pxi"
include "isolation.pxi"
include "node_solver.pxi"
include "choice.pxi"
include "guess.pxi"
include "kept_bases.pxi"
include "relaxation_engine.pxi"
include "unboundedness.pxi"
include "sparse_duals.pxi"
