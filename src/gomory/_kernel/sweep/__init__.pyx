"""The scheduler, which gives each point of a job to the engines, and the list of those engines."""

cimport cython
from libc.math cimport INFINITY, cbrt, fabs, sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport llabs
from libc.string cimport memcmp, memcpy, memset

from gomory._kernel.base cimport (
    ALL_SPARSE, CONE_SEARCH, EAGER, LIGHT_SEARCH, REGIONS, RESIDUE_SEARCH, REUSE, SHARED_TREE,
    SHARING, SHIFT, SPARSE, TABLES, Allowance, Budget, FloatMode, Margin, Owner, Storage,
    WideResults, add, add_times, address, approximate, bit_length, clear_numbers, clock, compare,
    copy_numbers, enter_default_mode, fetch_add, floor_div, from_machine, from_python, int128,
    is_finite, is_narrow, leave_default_mode, mul, note_use, num, pool_mark, pool_release, prefetch,
    published_count, spend, store, store_list, sub, take_int64s, take_ints, to_list,
)
from gomory._kernel.engine cimport (
    GAVE_UP, SETTLED, SOLVED, UNDECIDED, UNLIMITED, AnswerWriter, Caches, Engine, Forms, Job,
    Pending, Side, Task, load_point, read_side, side_at,
)
from gomory._kernel.groups cimport ConeSearch, ResidueSearch
from gomory._kernel.lp cimport (
    BOUNDS, COSTS, INFEASIBLE, LIMIT, OPTIMAL, UNBOUNDED, ExactTableau, Incumbent, KnownOptimum,
    Point, Program, Ratio, check_answer, compare_ratio, dual_simplex, known_optimum, objective_at,
    row_activity, set_ratio, side_broken,
)
from gomory._kernel.proof cimport raised
from gomory._kernel.sparse cimport ScaledProgram

from gomory._kernel.base import DefaultFloatMode, OutOfTime
from gomory._kernel.branch_cut import BranchCutEngine, SparseDuals
from gomory._kernel.groups import RegionEngine, ConeSearch, ResidueSearch, TableEngine
from gomory._kernel.lp import BadStep, Duals
from gomory._kernel.search import DenseEngine, LightEngine
from gomory._kernel.tree import TreeEngine

include "account.pxi"
include "router.pxi"
include "crossed_bounds.pxi"
include "reuse.pxi"
include "shift.pxi"
include "engines.pxi"
include "worker.pxi"
include "sweeper.pxi"
include "prices.pxi"
include "tight_rows.pxi"
