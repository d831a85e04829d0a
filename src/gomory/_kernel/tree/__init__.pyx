"""One branch-and-bound tree for all points: bounds at its nodes, exact pieces at its leaves."""

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, ceil, copysign, fabs, floor, ilogb, ldexp, rint, sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from gomory._kernel.base cimport (
    ALL_SPARSE, EAGER, SHARED_TREE, TABLEAU, Allowance, Budget, Margin, Mechanisms, Owner, Storage,
    WideResults, add, add_product, add_times, approximate, bit_length, claim_flag, clear_numbers,
    compare, compare_products, copy_numbers, fetch_add, from_machine, int128, is_finite, is_handle,
    is_narrow, mul, note_use, num, pool_mark, pool_release, publish, publish_double, publish_first,
    published, release_flag, settle_pool, spend, store, take_doubles, take_ints, words_for,
    write_words,
)
from gomory._kernel.engine cimport (
    SOLVED, UNDECIDED, AnswerWriter, Caches, Engine, Forms, Job, Pending, Side, Survey, Task,
    rough_side_at,
)
from gomory._kernel.lp cimport (
    LP_INFEASIBLE, LP_OPTIMAL, LP_UNFINISHED, Domain, ExactTableau, FloatTableau, Incumbent,
    IndexedProgram, KnownOptimum, Matrix, Program, Pseudocosts, Row, Span, Variable, adopt_basis,
    convert, copy, entry_count, float_row, report_loss, reseat, reserve, row_activity, row_at,
    scale_of, side_broken, solve,
)
from gomory._kernel.presolve cimport Ranges
from gomory._kernel.proof cimport (
    DENOMINATOR, FIRST_COLUMN, LARGEST_SAFE, OBJECTIVE, SMALLEST_SAFE, UNDERFLOW, ExactBasis,
    FloatBound, Limits, add_limit, form_of, has_slope, hold_at, is_in_safe_range, raised,
    rounding_error,
)
from gomory._kernel.relaxation cimport Arbiter, Chooser, NodeSolver, Split, lone_arbiter, solve_base
from gomory._kernel.search cimport Branch, Brancher
from gomory._kernel.sparse cimport DualSimplex, ScaledProgram, State

include "box.pxi"
include "nodes.pxi"
include "frontier.pxi"
include "node_lp.pxi"
include "dense_lp.pxi"
include "sparse_lp.pxi"
include "bounds.pxi"
include "pieces.pxi"
include "hints.pxi"
include "best_piece.pxi"
include "walk_check.pxi"
include "growth.pxi"
include "walk.pxi"
include "tree_engine.pxi"
