"""Branch and bound at one point: branching, cuts, lattices, and help between threads."""

cimport cython
from libc.math cimport (
    INFINITY, ceil, fabs, floor, frexp, ilogb, ldexp, log, nextafter, rint, sqrt,
)
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free, llabs
from libc.string cimport memcpy, memset

from gomory._kernel.base cimport (
    CUTS, EAGER, FIXING, GUIDE, HEURISTICS, LATTICE, LIGHT_SEARCH, NO_BOUND, PROPAGATION, SHARING,
    TARGETS, Allowance, Margin, Storage, add, add_times, approximate, bit_length, ceil_div, compare,
    copy_numbers, fetch_add, floor_div, from_machine, from_python, int128, is_finite, is_narrow,
    machine_value, mod, mul, note_use, pool_mark, pool_release, power_of_two, publish_count,
    published, published_count, scaled_quotient, settle_pool, shifted, spend, store, sub,
    take_chars, take_doubles, take_int64s, take_ints,
)
from gomory._kernel.engine cimport (
    FAIR_TRIAL, SETTLED, UNDECIDED, UNLIMITED, Engine, MethodTally, better_method, pick_method,
    record_method,
)
from gomory._kernel.groups cimport INSIDE, CriticalRegion, Walker, modulo, walker_of
from gomory._kernel.lp cimport (
    COSTS, ENTRIES, LP_CUT_OFF, LP_INFEASIBLE, LP_OPTIMAL, OWN_PROGRAM, ROWS, Change, Incumbent,
    IndexedProgram, KnownOptimum, Point, Program, Pseudocost, Ratio, Row, Variable,
    add_row_multiple, changes_since, check_answer, compare_ratio, convert, copy, dot_product,
    dual_simplex, fill_row, follow_bounds, is_fixed, is_integer, note_loss, padded, penalties,
    pseudocost, report_loss, reserve, row_activity, row_of, set_bounds, set_ratio, solve,
    steepest_cost, times_seen,
)
from gomory._kernel.proof cimport (
    DENOMINATOR, FIRST_COLUMN, ExactBasis, IntegerBound, Limits, Threshold, raised,
)

import threading

include "branching.pxi"
include "flips.pxi"
include "lattice.pxi"
include "light_box.pxi"
include "leaf_proof.pxi"
include "relaxation.pxi"
include "root_cuts.pxi"
include "region_extent.pxi"
include "sharing.pxi"
include "depth_first.pxi"
include "light_search.pxi"
include "share_search.pxi"
include "rounding.pxi"
include "search.pxi"
include "dense_engine.pxi"
