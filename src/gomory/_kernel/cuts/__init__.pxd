cimport cython

from gomory._kernel.base cimport Budget, Ranked, Storage
from gomory._kernel.lp cimport Matrix, Span
from gomory._kernel.presolve cimport CONTINUOUS, Subproblem

include "knapsack.pxd"
include "yields.pxd"
include "covers.pxd"
include "cut_pool.pxd"
include "mir.pxd"
include "path_cuts.pxd"
include "separation.pxd"
include "common_cuts.pxd"
