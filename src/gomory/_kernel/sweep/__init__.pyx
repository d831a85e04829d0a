"""The scheduler, which gives each point of a job to the engines, and the list of those engines."""

cimport cython
from libc.math cimport INFINITY, cbrt
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from gomory._kernel.base cimport (
    ALL_SPARSE, CONE_SEARCH, DIAGRAM, EAGER, LIGHT_SEARCH, REGIONS, RELAXATION, RESIDUE_SEARCH,
    REUSE, SHARED_TREE, SHARING, SHIFT, SPARSE, TABLES, Budget, FloatMode, Margin, Mechanisms,
    Owner, Storage, add, add_times, address, bit_length, clock, compare, enter_default_mode,
    fetch_add, from_machine, from_python, int128, is_narrow, leave_default_mode, mul, num,
    pool_mark, pool_release, prefetch, published_count, spend, store, take_ints,
)
from gomory._kernel.engine cimport (
    GAVE_UP, SETTLED, SOLVED, UNDECIDED, UNLIMITED, AnswerWriter, Caches, Engine, Forms, Job,
    Pending, PointTable, Side, Task, load_point, read_side, side_at,
)
from gomory._kernel.groups cimport ConeSearch, ResidueSearch
from gomory._kernel.lp cimport (
    INFEASIBLE, LIMIT, OPTIMAL, OWN_PROGRAM, UNBOUNDED, Program, check_answer, known_optimum,
)
from gomory._kernel.sparse cimport ScaledProgram

from gomory._kernel.base import DefaultFloatMode, OutOfTime
from gomory._kernel.lp import BadStep, Duals
from gomory._kernel.relaxation import SparseDuals

include "account.pxi"
include "router.pxi"
include "lineup.pxi"
include "engines.pxi"
include "worker.pxi"
include "sweeper.pxi"
include "prices.pxi"
include "tight_rows.pxi"
