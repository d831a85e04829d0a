cimport cython

from gomory._kernel.base cimport Budget, Mechanisms, Owner, Ranked
from gomory._kernel.lp cimport Matrix, Span
from gomory._kernel.presolve cimport Subproblem

include "knapsack.pxd"
include "yields.pxd"
include "covers.pxd"
include "cut_pool.pxd"
include "path_cuts.pxd"
include "recipes.pxd"
include "separation.pxd"
