cimport cython
from libc.stdint cimport int64_t, uint64_t, uint8_t

from gomory._kernel.base cimport (
    FAILED, Allowance, Budget, Margin, Storage, approximate, from_machine, int128, is_handle,
    is_narrow, mul, mul_overflows, num, stays_narrow, store,
)
from gomory._kernel.branch_cut cimport BranchAndCut
from gomory._kernel.groups cimport Atlas, Chamber, ConeSearch, Lookup, ResidueSearch, Walker
from gomory._kernel.lp cimport ExactTableau, Incumbent, IndexedProgram, KnownOptimum, Program
from gomory._kernel.search cimport Board, LightSearch, Search
from gomory._kernel.sparse cimport ScaledProgram
from gomory._kernel.tree cimport SET_ASIDE, Hints, Piece, Point, SharedTree, Survey, Walk

include "forms.pxd"
include "job.pxd"
include "memo.pxd"
include "shift.pxd"
include "answers.pxd"
include "searches.pxd"
include "tree_route.pxd"
include "router.pxd"
include "ordering.pxd"
include "worker.pxd"
