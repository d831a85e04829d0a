cimport cython

from gomory._kernel.base cimport Budget, Storage
from gomory._kernel.presolve cimport CONTINUOUS, Subproblem
from gomory._kernel.sparse cimport Matrix, Span

include "knapsack.pxd"
include "yields.pxd"
include "covers.pxd"
include "cut_pool.pxd"
include "mir.pxd"
include "path_cuts.pxd"
include "separation.pxd"
include "common_cuts.pxd"
