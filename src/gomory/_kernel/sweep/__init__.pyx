"""Many points: a job, each thread's worker, and the choice of a route for each point.

May import `tree` and all that it may.
"""

cimport cython
from cpython.buffer cimport PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport INFINITY, cbrt, fabs, ldexp, sqrt
from libc.stdlib cimport llabs, qsort
from libc.string cimport memcmp, memcpy, memset

from gomory._kernel.base cimport (
    ALL_SPARSE, CHAMBERS, COMMON_CUTS, CONE_SEARCH, EAGER, LIGHT_SEARCH, NO_BOUND, RESIDUE_SEARCH,
    REUSE, SHARED_TREE, SHIFT, SPARSE, TABLES, WIDE, add, address, bit_length, claim_flag, clock,
    compare, compare_products, copy_numbers, fetch_add, floor_div, from_python, is_finite,
    is_one_word, note_use, pool_mark, pool_release, prefetch, publish_count, publish_double,
    published, published_count, published_double, release_flag, settle_pool, sign_word, spend,
    store_list, sub, take_int64s, take_ints, to_list, to_python, words_for, write_words,
)
from gomory._kernel.branch_cut cimport FINISHED, GIVEN_UP, PAUSED, Arbiter, History
from gomory._kernel.cuts cimport CommonCuts
from gomory._kernel.groups cimport (
    BLOCK, INSIDE, NEARBY, NOWHERE, UNREACHED, Cached, ConeLists, CorrectionLists, PhiTable, Table,
    build_cone, build_lists, build_table, cone_work, lists_work, residue_at, table_work,
)
from gomory._kernel.lp cimport (
    LP_OPTIMAL, Ratio, bounds_at, check_answer, dual_simplex, known_optimum, make_dual_feasible,
    objective_at, row_activity, settle_basis,
)
from gomory._kernel.presolve cimport Subproblem
from gomory._kernel.proof cimport DENOMINATOR, FIRST_COLUMN, OBJECTIVE, ExactSimplex
from gomory._kernel.search cimport LeafProver, Share, suits_light_search
from gomory._kernel.sparse cimport DualSimplex, outward, pivot_limit, suggest_basis
from gomory._kernel.tree cimport CELL_BITS, Box, answer_in_words, code_of

from gomory._kernel.base import DefaultFloatMode
from gomory._kernel.base import OutOfTime
from gomory._kernel.lp import BadStep
from gomory._kernel.lp import Duals
import numpy as np

include "forms.pxi"
include "job.pxi"
include "memo.pxi"
include "shift.pxi"
include "answers.pxi"
include "searches.pxi"
include "sparse_duals.pxi"
include "tight_rows.pxi"
include "tree_route.pxi"
include "router.pxi"
include "ordering.pxi"
include "worker.pxi"
include "cost_engine.pxi"
