cimport cython
from libc.stdint cimport int64_t, uint64_t

from gomory._kernel.base cimport Budget, Mechanisms, Owner, PivotOrder, num
from gomory._kernel.lp cimport Matrix, Program
from gomory._kernel.proof cimport ExactSimplex, is_in_safe_range

include "ratio_test.pxd"
include "factor_state.pxd"
include "tableau.pxd"
include "scaled_program.pxd"
include "simplex_state.pxd"
include "primal_simplex.pxd"
