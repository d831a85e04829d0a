"""Branch and cut at one point, on a sparse program: for medium models, and hard mixed ones."""

cimport cython
from libc.math cimport INFINITY, ceil, fabs, floor, frexp, ldexp, rint
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from gomory._kernel.base cimport (
    ANY_CUTS, COVERS, EAGER, EXACT_CUTS, FIXED_COLUMNS, FLOW_COVERS, HEURISTICS, NO_BOUND, RECIPES,
    SPARSE, WARM_START, Budget, Mechanisms, Owner, WideResults, approximate, from_python, is_finite,
    limit_or_none, moved, note_use, num, pool_mark, pool_release, settle_pool, spend, store,
    store_list, take_doubles, take_ints, to_list, to_python,
)
from gomory._kernel.cuts cimport Separator, cuts_in_a_round
from gomory._kernel.engine cimport (
    GAVE_UP, SETTLED, UNDECIDED, Caches, Engine, Job, MethodTally, Pending, Survey, pick_method,
    record_method, rough_side_at,
)
from gomory._kernel.lp cimport (
    ENTRIES, LP_INFEASIBLE, LP_OPTIMAL, LP_UNFINISHED, OWN_PROGRAM, Incumbent, KnownOptimum, Matrix,
    Point, Program, Pseudocosts, Span, column_at, dot, entry_count, loss_of, note_loss, row_at,
)
from gomory._kernel.presolve cimport (
    CONTINUOUS, IMPLIED_INTEGER, INTEGER, RangePresolve, Subproblem, Tightening, bound_columns,
    check_bound, has_open_ranges, presolve, shrink_coefficients,
)
from gomory._kernel.proof cimport DENOMINATOR, FIRST_COLUMN, ExactSimplex
from gomory._kernel.relaxation cimport (
    BEYOND_FLOATS, CLOSED, LARGEST_WHOLE, LEAST_DISTANCE, OPEN, PERTURBATION, SPLIT, TIE, Arbiter,
    Chooser, NodeSolver, Split, arbiter_of, cutoff_above, is_fractional, load_exactly, lone_arbiter,
)
from gomory._kernel.sparse cimport (
    ScaledProgram, Snapshot, outward, pivot_limit, reoptimise, suggest_basis,
)

from gomory._kernel.base import DefaultFloatMode
from gomory._kernel.derivations.formulation import Formulation, Instance
from gomory._kernel.derivations.rules import Dominance, evaluated
from gomory._kernel.derivations.sketches import derivation_of
from gomory._kernel.derivations.tightening import simplify_row, tighten

include "open_nodes.pxi"
include "exchanges.pxi"
include "inspection.pxi"
include "diving.pxi"
include "root_node.pxi"
include "heuristics.pxi"
include "branch_and_cut.pxi"
include "tours.pxi"
include "warm_start.pxi"
include "starts.pxi"
include "exact_cuts.pxi"
include "certifier.pxi"
include "branch_cut_engine.pxi"
