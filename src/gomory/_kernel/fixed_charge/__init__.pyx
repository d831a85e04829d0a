"""A search at one point for models of on/off units that share a few rows."""

cimport cython
from libc.math cimport INFINITY, fabs, nextafter
from libc.stdint cimport int64_t

from gomory._kernel.base cimport (
    FIXED_CHARGE, Budget, Owner, Storage, add, approximate, compare, copy_numbers, floor_div,
    is_finite, is_narrow, note_use, num, pool_mark, settle_pool, spend, store, take_chars,
    take_doubles, take_ints, to_python,
)
from gomory._kernel.engine cimport SETTLED, UNDECIDED, Engine
from gomory._kernel.lp cimport (
    ENTRIES, LP_DUAL_INFEASIBLE, LP_OPTIMAL, Incumbent, KnownOptimum, Matrix, Point, Program,
    report_loss,
)
from gomory._kernel.presolve cimport Ranges
from gomory._kernel.proof cimport (
    DENOMINATOR, FIRST_COLUMN, LARGEST_SAFE, UNDERFLOW, ExactSimplex, raised,
)
from gomory._kernel.sparse cimport outward

include "units.pxi"
include "unit_box.pxi"
include "fixed_charge_engine.pxi"
