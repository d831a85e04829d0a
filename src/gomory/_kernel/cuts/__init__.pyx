"""Cuts for a subproblem, in floating point with every rounding error allowed for."""

cimport cython
from libc.math cimport INFINITY, fabs, floor, ilogb, ldexp, sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from gomory._kernel.base cimport (
    COVERS, CUTS, FLOW_COVERS, PATH_CUTS, RECIPES, ROUNDING_CUTS, Storage, moved, name_of, note_use,
    sort_ranked, spend, take_chars, take_doubles, take_ints,
)
from gomory._kernel.lp cimport add_span, column_at, dot, entry_count, overflow, report_loss, row_at
from gomory._kernel.presolve cimport (
    CONTINUOUS, Activity, Ranges, holds_optimum, holds_optimum_but_for_cuts, shrink_coefficients,
)
from gomory._kernel.proof cimport raised, rounding_error

from gomory._kernel.derivations.sketches import Sketch

include "knapsack.pxi"
include "yields.pxi"
include "covers.pxi"
include "cut_pool.pxi"
include "mir.pxi"
include "path_cuts.pxi"
include "sketching.pxi"
include "recipes.pxi"
include "separation.pxi"
